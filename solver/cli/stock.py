from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Annotated

import typer

from solver.cli import lists
from solver.cli.console import SCENARIO_HELP, Encoding, contents, say, tell, warn
from solver.cli.lists import Column, Country, Sheet, System, find
from solver.files.cells import CellError
from solver.files.lists.sites import ListedSite
from solver.files.lists.stock import guess_stock, read_stock
from solver.files.lists.stock_merge import Home, NewWarehouse, add_stock, new_warehouses
from solver.files.positions import read_pair
from solver.files.scenarios import read_scenario, write_scenario
from solver.model.errors import Fault, InputError, refusal
from solver.model.references import suggest
from solver.model.scenario import Scenario


def stock(
    source: Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    path: Annotated[
        str, typer.Argument(metavar="FILE", help="One row for each warehouse and item.")
    ],
    out: Annotated[str, typer.Option(metavar="SCENARIO", help="Where to write the result.")],
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="WAREHOUSE=PLACE", help="A DC's name, LAT,LON, or none to leave out."),
    ] = None,
    replacing: Annotated[
        bool, typer.Option("--replace", help="Remove the scenario's other batches.")
    ] = False,
    general: Annotated[
        bool, typer.Option("--general", help="Count every item as general supply.")
    ] = False,
    sheet: Sheet = None,
    warehouse: Column = None,
    item: Column = None,
    quantity: Column = None,
    arrival: Column = None,
    crs: System = None,
    country: Country = None,
    encoding: Encoding = None,
) -> None:
    """Add a stock sheet to a scenario, as batches."""
    scenario = read_scenario(source, warn=warn)
    listing = lists.open_listing(path, sheet, encoding)
    given = {"dc": warehouse, "item": item, "quantity": quantity, "arrival": arrival}
    chosen = {key: find(column, listing.headings) for key, column in given.items() if column}
    columns = replace(guess_stock(listing), **chosen)
    found = read_stock(listing, replace(columns, item=None) if general else columns, scenario)
    if not (columns.item or general):
        warn("No column of items was found, so everything counts as general supply.")
    for warning in found.warnings:
        warn(warning)
    used = (f'{key} from "{column}"' for key, column in asdict(columns).items() if column)
    tell(f"Read {len(found.lines):,} of {len(listing.rows):,} rows, with {', '.join(used)}.")
    lists.tell_skipped(found.skipped)

    homes = _given_homes(scenario, {line.warehouse for line in found.lines}, at or [])
    rest = replace(found, lines=[line for line in found.lines if line.warehouse not in homes])
    new = new_warehouses(scenario, listing, rest, system=crs, country=country, warn=warn)
    if faults := [
        _homeless(scenario, name, where) for name, where in new.items() if not where.sure
    ]:
        raise InputError(faults)
    homes |= {name: where.sites[0] for name, where in new.items()}
    edited = add_stock(scenario, found, homes, replacing=replacing, warn=warn)
    write_scenario(edited, out)
    say(f"Wrote {out}: {contents(edited)}.")


def _given_homes(scenario: Scenario, names: Iterable[str], given: list[str]) -> dict[str, Home]:
    homes: dict[str, Home] = {}
    for entry in given:
        written, _, place = (part.strip() for part in entry.rpartition("="))
        if not written:
            raise refusal(
                "--at needs a warehouse and a place.", 'Write --at "North store=Airport".'
            )
        name, dcs = find(written, sorted(names), "warehouse"), [dc.name for dc in scenario.dcs]
        try:
            pair = read_pair(place)
            homes[name] = ListedSite(0, name, pair.lat, pair.lon, [])
        except CellError:
            homes[name] = None if place == "none" else find(place, dcs, "DC")
    return homes


def _homeless(scenario: Scenario, name: str, where: NewWarehouse) -> Fault:
    hint = suggest(name, (dc.name for dc in scenario.dcs))
    if not hint and where.sites:
        site = where.sites[0]
        hint = f"{site.town} is at {site.lat},{site.lon}."
    problem = f'"{name}" is not a DC of the scenario, and the sheet does not settle where it is.'
    return Fault(problem, f'{hint} Give --at "{name}=DC" or --at "{name}=LAT,LON".'.strip())
