import sys
from dataclasses import replace
from typing import Annotated

import typer

from solver.cli import lists
from solver.cli.console import Encoding, printable, tell, warn
from solver.cli.lists import Choose, Column, Country, Sheet, System, find
from solver.files.cells import csv_text
from solver.files.lists.guess import Place, guess_columns
from solver.files.lists.listing import Listing
from solver.files.lists.merge import site_row
from solver.files.lists.sites import read_sites
from solver.model.edits import APPROXIMATE
from solver.model.errors import refusal


def sites(
    path: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="CSV, a workbook, GeoJSON, KML, GPX, GeoPackage, a zipped shapefile or .osm.pbf.",
        ),
    ],
    sheet: Sheet = None,
    name: Column = None,
    lat: Column = None,
    lon: Column = None,
    position: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="A column that holds both coordinates.")
    ] = None,
    swap: Annotated[bool, typer.Option("--swap", help="Exchange latitude and longitude.")] = False,
    crs: System = None,
    town: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Towns, for the rows with no position.")
    ] = None,
    country: Country = None,
    choose: Choose = None,
    encoding: Encoding = None,
) -> None:
    """Print the sites in a facility list as CSV: name,lat,lon."""
    if (lat is None) != (lon is None):
        raise refusal("Only one of --lat and --lon is given.", "Give both.")
    listing = lists.open_listing(path, sheet, encoding)
    columns = replace(
        guess_columns(listing),
        swapped=swap,
        system=crs,
        country=country,
        choices=lists.town_choices(choose),
    )
    if name:
        columns = replace(columns, name=find(name, listing.headings), name_known=True)
    if chosen := _places(listing, lat, lon, position):
        columns = replace(columns, places=chosen, town=None)
    if town:
        # Two columns of fractions, with no heading for them, are a worse guess than the towns.
        named = tuple(place for place in columns.places if place.labelled)
        columns = replace(columns, places=named, town=find(town, listing.headings), town_known=True)
    found = read_sites(listing, columns)

    for warning in found.warnings:
        warn(warning)
    lists.tell_questions(found.questions)
    towns = [f'the towns in "{columns.town}"'] if columns.town else []
    places = ", else ".join([*map(str, columns.places), *towns])
    names = f'"{columns.name}"' if columns.name else "no column"
    tell(
        f"Read {len(found.sites):,} of {len(listing.rows):,} {listing.row_word}s, and skipped "
        f"{len(found.skipped):,}. Names from {names}; positions from {places}."
    )
    lists.tell_skipped(found.skipped)
    if not found.sites:
        raise refusal("No site could be placed without a choice.", "Settle the towns above.")

    keys = ("name", "lat", "lon", *[APPROXIMATE] * any(site.town for site in found.sites))
    rows = (map(site_row(printable(site.name), site).get, keys) for site in found.sites)
    sys.stdout.write(csv_text([keys, *rows], "\n"))
    sys.stdout.flush()


def _places(
    listing: Listing, lat: str | None, lon: str | None, position: str | None
) -> tuple[Place, ...]:
    given = [[column for column in group if column] for group in ((lat, lon), (position,))]
    found = (tuple(find(column, listing.headings) for column in group) for group in given)
    return tuple(Place(columns) for columns in found if columns)
