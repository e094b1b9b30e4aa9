import sys
from typing import Annotated

import typer

from solver.cli.console import SCENARIO_HELP, Encoding, printable, tell, warn
from solver.cli.lists import Column, find
from solver.files.cells import csv_text
from solver.files.event_lists import open_event_lists
from solver.files.headings import hours_in
from solver.files.injects import Reading, first_list, injects_table, read_injects
from solver.files.scenarios import read_scenario
from solver.files.storage import read_bytes
from solver.model.errors import InputError, refusal
from solver.model.scenario_checks import capped
from solver.model.wording import counted
from solver.replanning.injects import name_faults


def injects(
    path: Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    file: Annotated[str, typer.Argument(metavar="FILE", help="CSV, a workbook or JSON.")],
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet to read.")] = None,
    time: Column = None,
    date: Column = None,
    message: Column = None,
    unit: Annotated[
        str | None, typer.Option(metavar="h|min", help="The unit of times such as 5 or T+5.")
    ] = None,
    move_dates: Annotated[
        bool, typer.Option("--move-dates", help="Put the first clock time at the scenario's start.")
    ] = False,
    encoding: Encoding = None,
) -> None:
    """Print the injects in an events list as CSV, with times in hours."""
    if unit and not hours_in(unit):
        raise refusal(f'"{unit}" is not a unit of time.', "Give h or min.")
    scenario = read_scenario(path, encoding=encoding, warn=warn)
    lists = open_event_lists(read_bytes(file), encoding=encoding, warn=warn)
    by_name = {events.name: events for events in lists}
    events = by_name[find(sheet, list(by_name), "sheet")] if sheet else first_list(lists, warn)
    given = {"time": time, "date": date, "message": message}
    chosen = {find(h, list(events.headings), "column"): key for key, h in given.items() if h}
    columns = {h: None if given.get(key or "") else key for h, key in events.columns.items()}
    reading = Reading(columns | chosen if chosen else None, hours_in(unit or ""), move_dates)
    read = read_injects(events, scenario, reading, warn)
    if faults := capped(name_faults(scenario, read)):
        raise InputError(faults)

    used = [f'{key} from "{heading}"' for heading, key in (columns | chosen).items() if key]
    tell(f"Read {counted(len(read), 'inject')}: {', '.join(used)}.")
    rows = [[_safe(cell) for cell in row] for row in injects_table(read)]
    sys.stdout.write(csv_text(rows, "\n"))
    sys.stdout.flush()


def _safe(cell: object) -> object:
    return "\n".join(map(printable, cell.splitlines())) if isinstance(cell, str) else cell
