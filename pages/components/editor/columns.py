"""The tables as the planner sees them: headings with units, and a row's cells."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from solver import Fault, Scenario
from solver.files.numbers import read_number
from solver.files.positions import read_degrees
from solver.files.times import read_duration, read_hour
from solver.model.edits import row_key

Cells = dict[str, Any]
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
    kind: Literal["text", "flag", "choice", "list", "number", "duration", "time", "degrees"] = (
        "number"
    )
    help: str | None = None
    default: Any = None
    choices: str | None = None

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "duration", "time", "degrees")

    def show(self, value: Any) -> Any:
        """Numbers are shown and typed as text, because the grid would read 2,5 as 25."""
        if self.numeric and isinstance(value, float):
            return f"{value:.12g}"
        return str(value) if value is not None and (self.numeric or self.kind == "text") else value

    def read(self, key: str, text: Any, start: datetime | None) -> Any:
        """The value of a typed cell, or `CellError`."""
        if not self.numeric or text is None:
            return text
        if not text.strip():
            return None
        if self.kind == "degrees":
            value = read_degrees(text, key)
        elif self.kind == "time":
            value = read_hour(text, start)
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
        "demand": Column("Demand (units)", help="Supplies needed before work can start."),
        "service_time": Column("Service time (h)", "duration", "How long the team works here."),
        "due": Column("Due (h)", "time", f"When the work should be finished. {_HOURS}"),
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
        "hours": Column("Travel time (h)", "duration"),
    },
}


def columns_of(scenario: Scenario, table: str) -> dict[str, Column]:
    """Our columns, then the planner's own, which the model keeps but does not use."""
    if table == "travel_times":
        return _OWN[table]
    columns = dict(_OWN[table])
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


def rows_of(scenario: Scenario, table: str, origin: str | None = None) -> dict[str, Cells]:
    """The rows by key. With `origin`, only the travel times from that site."""
    rows: list[Cells]
    if table == "travel_times":
        trips = (trip for trip in scenario.travel_times if origin in (None, trip.origin))
        rows = [{"from": t.origin, "to": t.destination, "hours": t.hours} for t in trips]
    else:
        rows = [row.model_dump(mode="json", exclude_none=True) for row in getattr(scenario, table)]
    if table == "hospitals":
        teams = {stop: team.name for team in scenario.teams for stop in team.route}
        rows = [row | {"team": teams.get(row["name"])} for row in rows]
    return {row_key(table, row): row for row in rows}


def in_headings(fault: Fault) -> Fault:
    """The same fault, with its table and column named as on the screen."""
    column = (_NAME | _GLOBE | _OWN.get(fault.table or "", {})).get(fault.column or "")
    return replace(
        fault,
        mend=fault.mend.replace("lat and lon", "latitude and longitude"),
        table=TITLES.get(fault.table or "", fault.table),
        column=column.heading if column else fault.column,
    )
