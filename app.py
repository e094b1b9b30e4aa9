"""The start page: open a sample, a file or an empty map."""

from pages.components.frame import frame
from pages.components.sample_cards import sample_cards

frame("Start")
sample_cards()
