"""A solve, as the Plan and Compare pages set it up and show it."""

from pathlib import Path

STYLE = Path(__file__).with_name("results.css")
