import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from solver.cli.console import Encoding, printable, tell, warn
from solver.files.cells import csv_text
from solver.files.lists.guess import Place, best_listing, guess_columns
from solver.files.lists.listing import Listing
from solver.files.lists.reading import open_list
from solver.files.lists.sites import read_sites
from solver.files.storage import read_bytes
from solver.model.errors import refusal
from solver.model.references import suggest

SKIPPED_SHOWN = 200
Column = Annotated[str | None, typer.Option(metavar="COLUMN", help="Its heading, if not guessed.")]


def sites(
    path: Annotated[
        str, typer.Argument(metavar="FILE", help="CSV, TSV, .xlsx, GeoJSON, KML or KMZ.")
    ],
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet to read.")] = None,
    name: Column = None,
    lat: Column = None,
    lon: Column = None,
    position: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="A column that holds both coordinates.")
    ] = None,
    swap: Annotated[bool, typer.Option("--swap", help="Exchange latitude and longitude.")] = False,
    encoding: Encoding = None,
) -> None:
    """Print the sites in a facility list as CSV: name,lat,lon."""
    if (lat is None) != (lon is None):
        raise refusal("Only one of --lat and --lon is given.", "Give both.")
    listings = open_list(read_bytes(path), Path(path).name, encoding=encoding, warn=warn)
    if sheet is None:
        listing = best_listing(listings, warn)
    else:
        by_name = {listing.name: listing for listing in listings}
        listing = by_name[_find(sheet, list(by_name), "sheet")]

    columns = replace(guess_columns(listing), swapped=swap)
    if name:
        columns = replace(columns, name=_find(name, listing.headings, "column"), name_known=True)
    if chosen := _places(listing, lat, lon, position):
        columns = replace(columns, places=chosen)
    found = read_sites(listing, columns)

    for warning in found.warnings:
        warn(warning)
    places = ", else ".join(map(str, columns.places))
    names = f'"{columns.name}"' if columns.name else "no column"
    tell(
        f"Read {len(found.sites):,} of {len(listing.rows):,} {listing.row_word}s, and skipped "
        f"{len(found.skipped):,}. Names from {names}; positions from {places}.",
        *(f"  Skipped {skipped}" for skipped in found.skipped[:SKIPPED_SHOWN]),
    )
    if rest := found.skipped[SKIPPED_SHOWN:]:
        tell(f"  Also skipped: {listing.row_word}s {', '.join(str(s.row) for s in rest)}")

    rows = ((printable(site.name), site.lat, site.lon) for site in found.sites)
    sys.stdout.write(csv_text([("name", "lat", "lon"), *rows], "\n"))
    sys.stdout.flush()


def _places(
    listing: Listing, lat: str | None, lon: str | None, position: str | None
) -> tuple[Place, ...]:
    given = [[column for column in group if column] for group in ((lat, lon), (position,))]
    found = (tuple(_find(c, listing.headings, "column") for c in group) for group in given)
    return tuple(Place(columns) for columns in found if columns)


def _find(wanted: str, choices: list[str], kind: str) -> str:
    for choice in sorted(choices, key=lambda choice: choice != wanted):
        if choice.casefold() == wanted.casefold():
            return choice
    mend = suggest(wanted, choices) or f"There are: {', '.join(choices[:60])}."
    raise refusal(f'There is no {kind} "{wanted}".', mend)
