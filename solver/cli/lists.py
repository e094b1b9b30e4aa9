"""What the commands that read a list share."""

from typing import Annotated

import typer

from solver.cli.console import tell, warn
from solver.files.lists.combine import best_listing
from solver.files.lists.listing import Listing
from solver.files.lists.reading import read_list
from solver.files.lists.sites import Skipped
from solver.files.lists.towns import Match, option_label
from solver.model.errors import refusal
from solver.model.references import suggest

SKIPPED_SHOWN = 200
Column = Annotated[str | None, typer.Option(metavar="COLUMN", help="Its heading, if not guessed.")]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="The one sheet, layer or zipped file to read.")
]
System = Annotated[
    str | None,
    typer.Option(metavar="SYSTEM", help='The coordinate system, such as EPSG:27700 or "UTM 45N".'),
]
Country = Annotated[str | None, typer.Option(metavar="NAME", help="The country of the towns.")]
Choose = Annotated[
    list[str] | None,
    typer.Option(metavar="TOWN=N", help="Take option N for a doubtful town, or 0 for none."),
]


def open_listing(path: str, sheet: str | None, encoding: str | None) -> Listing:
    listings = read_list(path, encoding=encoding, warn=warn)
    if sheet is None:
        return best_listing(listings, warn)
    by_name = {listing.name: listing for listing in listings}
    return by_name[find(sheet, list(by_name), "sheet")]


def find(wanted: str, choices: list[str], kind: str = "column") -> str:
    for choice in sorted(choices, key=lambda choice: choice != wanted):
        if choice.casefold() == wanted.casefold():
            return choice
    mend = suggest(wanted, choices) or f"There are: {', '.join(choices[:60])}."
    raise refusal(f'There is no {kind} "{wanted}".', mend)


def town_choices(given: list[str] | None) -> tuple[tuple[str, int], ...]:
    pairs = [choice.rpartition("=") for choice in given or ()]
    if not all(town and number.strip().isdecimal() for town, _, number in pairs):
        raise refusal("--choose needs a town and a number.", 'Write --choose "Springfield=2".')
    return tuple((town.strip(), int(number)) for town, _, number in pairs)


def tell_questions(questions: list[Match]) -> None:
    for match in questions[:SKIPPED_SHOWN]:
        warn(f'"{match.text}": {match.doubt}. Settle it with --choose "{match.text}=N".')
        for number, town in enumerate(match.options, 1):
            tell(f"  {number}. {option_label(town)}{'  <- taken' * (town == match.chosen)}")


def tell_skipped(skipped: list[Skipped]) -> None:
    for entry in skipped[:SKIPPED_SHOWN]:
        tell(f"  Skipped {entry}")
    if rest := skipped[SKIPPED_SHOWN:]:
        tell(f"  Also skipped: {', '.join(entry.place for entry in rest)}")
