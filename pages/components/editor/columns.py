"""The tables as the planner sees them: headings with units, and a row's cells."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from solver import Fault, Scenario
from solver.files.numbers import read_number
from solver.files.positions import read_degrees
from solver.files.times import read_duration, read_hour, read_trip
from solver.model.edits import row_key
from solver.model.entities import CLOSED
from solver.model.errors import Warn, ignore
from solver.model.rule_cells import CLOSED_UNTIL, ITEM, SHIFT, SKILLS, rule_cells

Cells = dict[str, Any]
Kind = Literal["text", "flag", "choice", "list", "number", "duration", "trip", "time", "degrees"]
# The grid holds a cell for each hospital and item. Past this many, the map's forms have the rest.
MOST_ITEM_COLUMNS = 40
TITLES = {
    "hospitals": "Hospitals",
    "dcs": "DCs",
    "batches": "Batches",
    "teams": "Teams",
    "travel_times": "Travel times",
    "settings": "Settings",
}


@dataclass(frozen=True)
class Column:
    """`choices` names the scenario's table that a choice or a list is taken from."""

    heading: str
    kind: Kind = "number"
    help: str | None = None
    default: Any = None
    choices: str | None = None

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "duration", "trip", "time", "degrees")

    def show(self, value: Any) -> Any:
        """Numbers are shown and typed as text, because the grid would read 2,5 as 25."""
        if value == math.inf:
            return CLOSED if self.kind == "trip" else None
        if self.numeric and isinstance(value, float):
            return f"{value:.12g}"
        return str(value) if value is not None and (self.numeric or self.kind == "text") else value

    def read(self, key: str, text: Any, start: datetime | None, warn: Warn = ignore) -> Any:
        """The value of a typed cell, or `CellError`."""
        if not self.numeric or text is None:
            return text
        if not text.strip():
            return None
        if self.kind == "degrees":
            value = read_degrees(text, key)
        elif self.kind == "time":
            value = read_hour(text, start, warn=warn)
        elif self.kind == "trip":
            return read_trip(text)
        else:
            value = read_duration(text) if self.kind == "duration" else read_number(text)
        # A whole number stays whole, in a fault's words and in the planner's own columns.
        return int(value) if value.is_integer() else value


_HOURS = "Hours from the start, or a clock time if Settings has one for hour 0."
_NAME = {"name": Column("Name", "text")}
_GLOBE = {
    "lat": Column("Latitude (° N)", "degrees", "Decimal degrees. South is negative."),
    "lon": Column("Longitude (° E)", "degrees", "Decimal degrees. West is negative."),
}
_PLANE = {"x": Column("x"), "y": Column("y")}
_OWN: dict[str, dict[str, Column]] = {
    "hospitals": {
        "demand": Column("Demand (units)", help="General supplies needed before work can start."),
        "service_time": Column("Service time (h)", "duration", "How long the team works here."),
        "due": Column(
            "Due (h)", "time", f"When work should end. Empty if it is never late. {_HOURS}"
        ),
        "weight": Column("Priority", help="What an hour of lateness counts for here.", default="1"),
        "dc": Column("Only from DC", "choice", "Leave empty for any DC.", choices="dcs"),
        "team": Column("Team", "choice", "Leave empty for the solver to choose.", choices="teams"),
        "locked": Column("Locked", "flag", "The solver keeps it with its team.", False),
    },
    "dcs": {},
    "batches": {
        **_NAME,
        "dc": Column("DC", "choice", "Where it arrives.", choices="dcs"),
        "arrival": Column("Arrival (h)", "time", f"{_HOURS} Stock on hand arrives at 0."),
        "quantity": Column("Quantity (units)"),
    },
    "teams": {
        "release": Column("Ready to leave (h)", "time", _HOURS, "0"),
        "locked": Column("Locked", "flag", "The solver leaves this route as it is.", False),
        "route": Column("Route", "list", "Hospitals in order. Optional.", choices="hospitals"),
    },
    "travel_times": {
        "from": Column("From", "choice", choices="sites"),
        "to": Column("To", "choice", choices="sites"),
        "hours": Column("Travel time (h)", "trip", f'Hours, or "{CLOSED}" if it is never made.'),
    },
}
# Columns that are shown only once they are used or asked for.
RULES: dict[str, dict[str, Column]] = {
    "hospitals": {
        SKILLS: Column("Skills needed", "list", "Its team must have them all.", choices="skills"),
        CLOSED_UNTIL: Column("Closed until (h)", "time", f"No work starts before. {_HOURS}"),
    },
    "dcs": {CLOSED_UNTIL: Column("Closed until (h)", "time", f"Nothing leaves before. {_HOURS}")},
    "batches": {},
    "teams": {
        SHIFT: Column("Shift", "text", "When it travels and works each day, such as 07:00-19:00."),
        SKILLS: Column("Skills", "list", "Choose them, or type a new one.", choices="skills"),
    },
}
# The column of the general supply, which named items follow.
GENERAL = {"hospitals": "demand", "batches": "quantity"}


def columns_of(scenario: Scenario, table: str, wanted: Collection[str] = ()) -> dict[str, Column]:
    """Ours, with the rules that are used or `wanted`, and then the planner's own."""
    if table == "travel_times":
        return _OWN[table]
    columns = _with_rules(scenario, table, wanted)
    if table != "batches":
        columns = _NAME | columns | (_GLOBE if scenario.geographic else _PLANE)
    extras: dict[str, bool] = {}
    for row in getattr(scenario, table):
        for key, value in row.extra.items():
            extras[key] = extras.get(key, True) and type(value) in (int, float)
    own = "Your own column. It is kept, and has no effect on plans."
    return columns | {
        key: Column(key, "number" if numeric else "text", own) for key, numeric in extras.items()
    }


def _with_rules(scenario: Scenario, table: str, wanted: Collection[str]) -> dict[str, Column]:
    shown = {*wanted, *(key for cells in rule_cells(scenario, table).values() for key in cells)}
    # What one side has, the other needs a column for.
    shown |= {SKILLS} if scenario.skills else set()
    shown |= {SHIFT} if scenario.shifts else set()
    rules = {key: column for key, column in RULES[table].items() if key in shown}
    items = [ITEM + item for item in scenario.items if item][:MOST_ITEM_COLUMNS]
    items += [key for key in wanted if key.startswith(ITEM)]
    columns = {}
    for key, column in _OWN[table].items():
        columns[key] = column
        if key == GENERAL.get(table):
            columns |= {item: _item_column(item) for item in items}
        elif key in ("weight", "release"):
            columns |= rules
    return columns | rules


def _item_column(key: str) -> Column:
    return Column(f"{key.removeprefix(ITEM)} (units)", help="A named item. Leave empty for none.")


def rows_of(scenario: Scenario, table: str, origin: str | None = None) -> dict[str, Cells]:
    """The rows by key. With `origin`, only the travel times from that site."""
    rows: list[Cells]
    if table == "travel_times":
        trips = (trip for trip in scenario.travel_times if origin in (None, trip.origin))
        rows = [{"from": t.origin, "to": t.destination, "hours": t.hours} for t in trips]
    else:
        rules = rule_cells(scenario, table)
        rows = [
            row.model_dump(exclude_none=True) | rules.get(row.name, {})
            for row in getattr(scenario, table)
        ]
    if table == "teams":
        rows = [row | {"route": list(row["route"])} for row in rows]
    if table == "hospitals":
        teams = {stop: team.name for team in scenario.teams for stop in team.route}
        rows = [row | {"team": teams.get(row["name"])} for row in rows]
    return {row_key(table, row): row for row in rows}


def in_headings(fault: Fault) -> Fault:
    """The same fault, with its table and column named as on the screen."""
    table, key = fault.table or "", fault.column or ""
    known = _NAME | _GLOBE | _OWN.get(table, {}) | RULES.get(table, {})
    column = _item_column(key) if key.startswith(ITEM) else known.get(key)
    return replace(
        fault,
        mend=fault.mend.replace("lat and lon", "latitude and longitude"),
        table=TITLES.get(table, fault.table),
        column=column.heading if column else fault.column,
    )
