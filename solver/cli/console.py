"""What the commands share: safe output, and common options."""

import io
import re
import sys
from typing import Annotated

import typer

from solver.model.scenario import Scenario
from solver.model.wording import counted

Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Encoding of text files, such as cp1252. Guessed if absent."),
]
SCENARIO_HELP = "JSON, .xlsx, or a folder or zip of CSV tables."
_CONTROLS = re.compile(r"[\0-\x1f\x7f-\x9f]")


def use_utf8() -> None:
    """Redirected output on Windows would otherwise fail on names outside the local code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return _CONTROLS.sub(" ", text)


def say(*lines: str) -> None:
    """Print results, to standard output."""
    print("\n".join(map(printable, lines)), flush=True)


def tell(*lines: str) -> None:
    """Print remarks, to standard error."""
    print("\n".join(map(printable, lines)), file=sys.stderr, flush=True)


def warn(warning: str) -> None:
    tell(f"Warning: {warning}")


def contents(scenario: Scenario) -> str:
    counts = (
        counted(len(scenario.hospitals), "hospital"),
        counted(len(scenario.dcs), "DC"),
        counted(len(scenario.batches), "batch", "batches"),
        counted(len(scenario.teams), "team"),
    )
    return ", ".join(counts)
