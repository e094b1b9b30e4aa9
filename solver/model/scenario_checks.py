"""Turn a scenario's JSON form into entities, and word every problem in it for a planner."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from solver.model.entities import (
    DC,
    POSITION_KEYS,
    POSITION_KINDS,
    Batch,
    Entity,
    Hospital,
    Settings,
    Team,
    TravelTime,
)
from solver.model.errors import Fault, InputError
from solver.model.references import SITE_TABLES, References, Row, Tables, row_label, suggest

FORMAT = 1
TABLES: dict[str, type] = {
    "hospitals": Hospital,
    "dcs": DC,
    "batches": Batch,
    "teams": Team,
    "travel_times": TravelTime,
}
MAX_ROWS = {
    "hospitals": 5_000,
    "dcs": 200,
    "batches": 10_000,
    "teams": 1_000,
    "travel_times": 1_000_000,
}
MAX_FAULTS = 1_000

_TRIP = TypeAdapter(TravelTime)
_TABLE_OF = {kind: table for table, kind in TABLES.items()}


def parse_fields(data: object) -> dict[str, Any]:
    """Return the arguments of `Scenario`, or raise `InputError`."""
    if not isinstance(data, Mapping):
        raise InputError([Fault("This is not a scenario.", "It must be one JSON object.")])
    if fatal := list(_shape_faults(data)):
        raise InputError(fatal)

    faults = list(_top_level_faults(data))
    fields = {key: str(data[key]) for key in ("name", "description") if data.get(key) is not None}
    settings = _numbered(Settings, filled(data.get("settings") or {}), None, faults)
    tables = {table: [filled(row) for row in data.get(table) or ()] for table in TABLES}
    parsed = {
        table: [
            _numbered(TABLES[table], row, number, faults)
            for number, row in enumerate(rows, 1)
            if len(faults) <= MAX_FAULTS
        ]
        for table, rows in tables.items()
    }
    if faults:
        # References are read from the raw rows, so that one bad cell hides no other problem.
        raise InputError(capped([*faults, *reference_faults(tables)]))
    return {**fields, "settings": settings, **parsed}


def parse_row(kind: type, row: Row) -> Any:
    """One row as an entity, or `InputError`."""
    return check_row(kind, row, _TRIP.validate_python) if kind is TravelTime else kind(**row)


def check_row(kind: type, row: Row, build: Callable[[Row], Any]) -> Any:
    """`build` a row of filled cells, or raise `InputError` with every problem in them."""
    table = _TABLE_OF.get(kind, "settings")
    entity, found = None, []
    try:
        entity = build(row)
    except ValidationError as error:
        found = [wording(detail) for detail in error.errors()]
    if issubclass(kind, Entity):
        found += _column_problems(kind, row)
    if table in SITE_TABLES and row.keys() & POSITION_KEYS not in POSITION_KINDS:
        keys = " and ".join(key for key in POSITION_KEYS if key in row)
        problem = f"The position is given as {keys}." if keys else "It has no position."
        found.append((None, problem, "Give lat and lon, or x and y."))
    if found:
        name = row_label(row)
        raise InputError(Fault(what, mend, table, None, name, key) for key, what, mend in found)
    return entity


def _numbered(kind: type, row: Row, number: int | None, faults: list[Fault]) -> Any:
    try:
        return parse_row(kind, row)
    except InputError as error:
        faults += [replace(fault, row=number) for fault in error.faults]
        return None


def reference_faults(tables: Tables) -> list[Fault]:
    """Problems between rows: sizes, repeated or unknown names, mixed coordinates."""
    return list(size_faults(tables)) or capped(References(tables).faults())


def capped(faults: Iterable[Fault]) -> list[Fault]:
    kept = list(islice(faults, MAX_FAULTS + 1))
    if len(kept) > MAX_FAULTS:
        kept[-1] = Fault(f"There are more than {MAX_FAULTS:,} problems.", "Mend these first.")
    return kept


def filled(row: Row) -> dict[str, Any]:
    return {str(key): value for key, value in row.items() if value is not None and value != ""}


def _shape_faults(data: Row) -> Iterator[Fault]:
    version = data.get("format", FORMAT)
    if version not in (FORMAT, str(FORMAT)):
        yield Fault(
            f"The file has format {version}, and this version reads format {FORMAT}.",
            "Update Relief Planner, or correct the format number.",
        )
    if "visits" in data and "hospitals" not in data:
        yield Fault("This is a plan, not a scenario.", "Open the scenario that it was made for.")
    if not isinstance(data.get("settings") or {}, Mapping):
        yield Fault("This is not a set of named values.", 'Write {"speed": 40}.', "settings")
    tables = {}
    for table in TABLES:
        rows = data.get(table) or ()
        if isinstance(rows, list | tuple) and all(isinstance(row, Mapping) for row in rows):
            tables[table] = rows
        else:
            yield Fault("This is not a list of rows.", "Write [{...}, {...}].", table)
    yield from size_faults(tables)


def size_faults(tables: Tables) -> Iterator[Fault]:
    for table, rows in tables.items():
        if len(rows) > MAX_ROWS[table]:
            problem = f"It has {len(rows):,} rows, and the limit is {MAX_ROWS[table]:,}."
            yield Fault(problem, "Split the network into smaller scenarios.", table)


def _top_level_faults(data: Row) -> Iterator[Fault]:
    known = ["format", "name", "description", "settings", *TABLES]
    for key in data:
        if key not in known:
            mend = suggest(str(key), known) or f"A scenario has: {', '.join(known)}."
            yield Fault(f'"{key}" is not a part of a scenario.', mend)
        elif key in ("name", "description") and isinstance(data[key], Mapping | list):
            yield Fault(f"The scenario's {key} is not text.", "Write it in quotes.")


def _column_problems(kind: type[Entity], row: Row) -> Iterator[tuple[str, str, str]]:
    """Other columns are kept, but a misspelt one would silently leave a default in force."""
    placed = row.keys() & POSITION_KEYS in POSITION_KINDS
    absent = tuple(
        field
        for field in kind.model_fields
        if field not in row and not (placed and field in POSITION_KEYS)
    )
    for column, value in row.items():
        if column in kind.model_fields:
            continue
        if hint := _misspelling(column, absent):
            yield column, "This column is not known.", hint
        elif kind is Hospital and column in ("team", "stop"):
            yield column, "In JSON, routes belong to teams.", "List it in its team's route."
        elif kind is Settings and column in ("name", "description", "format"):
            yield column, "This is not a setting.", "Put it at the top level of the file."
        elif not column:
            yield column, "An extra column has no name.", "Name it, or remove it."
        elif not isinstance(value, str | int | float) or not _is_storable(value):
            yield column, "An extra column holds only text or a number.", "Change or remove it."


@lru_cache(maxsize=4096)
def _misspelling(column: str, absent: tuple[str, ...]) -> str:
    # "release (weeks)" is meant as `release`, too.
    return suggest(column.partition("(")[0], absent, cutoff=0.8)


def _is_storable(value: str | float) -> bool:
    return isinstance(value, str) or abs(value) < (1e30 if isinstance(value, int) else math.inf)


def wording(error: ErrorDetails) -> tuple[str | None, str, str]:
    column = str(error["loc"][0]) if error["loc"] else None
    kind, limits = error["type"], error.get("ctx", {})
    value = f'"{str(error["input"])[:60]}"'
    if kind == "missing":
        return column, "It is empty.", "Fill it in."
    if column == "start":
        return column, f"{value} is not a date and time.", "Write it like 2026-03-11T15:00."
    if kind in ("float_parsing", "float_type", "finite_number"):
        return column, f"{value} is not a number.", "Enter a plain number, such as 2.5."
    if kind == "greater_than":
        return column, f"{value} is too small.", f"Enter more than {limits['gt']:g}."
    if kind == "greater_than_equal":
        return column, f"{value} is too small.", f"Enter {limits['ge']:,.10g} or more."
    if kind == "less_than_equal":
        swapped = " Are lat and lon swapped?" if column == "lat" else ""
        return column, f"{value} is too large.", f"Enter {limits['le']:,.10g} or less.{swapped}"
    if kind == "literal_error":
        return column, f"{value} is not a choice.", f"Enter {limits['expected']}."
    if kind.startswith("bool"):
        return column, f"{value} is not a yes or no.", "Enter true or false."
    if kind == "tuple_type":
        return column, f"{value} is not a list.", 'Write ["First hospital", "Second hospital"].'
    if kind == "unexpected_keyword_argument":
        return column, "This column is not known.", "Keep only from, to and hours."
    return column, f"{value} cannot be used: {error['msg']}.", "Change it."
