"""Turn a scenario's JSON form into entities, and word every problem in it for a planner."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from solver.model.entities import CLOSED, FORMAT_2_TABLES, ROAD_TABLES, TABLES, Settings, parse_row
from solver.model.errors import Fault, InputError, Warn
from solver.model.references import References, Row, Tables, row_label, suggest
from solver.model.row_checks import filled

FORMATS = (1, 2)
MAX_ROWS = {
    "hospitals": 5_000,
    "dcs": 200,
    "batches": 10_000,
    "teams": 1_000,
    "travel_times": 1_000_000,
    "shifts": 1_001,
    "skills": 30_000,
    "orders": 100_000,
    "contents": 100_000,
    "closures": 10_000,
    "roads": 1,
    "blocks": 500,
}
MAX_FAULTS = 1_000
# Cells that only format 2 may leave empty, and what an empty one means there.
OPTIONAL_IN_FORMAT_2 = {
    "hospitals": {"demand": "it needs only named items", "due": "it has no due time"},
    "batches": {"quantity": "it holds only named items"},
}


def format_of(data: Row) -> int | None:
    """The format that a file states, or 1 if it states none. None if this version lacks it."""
    stated = data.get("format", 1)
    return next((known for known in FORMATS if stated in (known, str(known))), None)


def parse_fields(data: object, warn: Warn | None = None) -> dict[str, Any]:
    """Return the arguments of `Scenario`, or raise `InputError`.

    Format 1 has no tables of rules. They are passed over if there is a `warn` to say so.
    """
    if not isinstance(data, Mapping):
        raise InputError([Fault("This is not a scenario.", "It must be one JSON object.")])
    old, unread = format_of(data) == 1, []
    if old:
        mend = 'To switch it on, put "format": 2 at the top of the file.'
        unread = [
            Fault("Format 1 has no such table.", mend, t) for t in FORMAT_2_TABLES if data.get(t)
        ]
        data = {key: value for key, value in data.items() if key not in FORMAT_2_TABLES}
    while warn and unread:
        warn(str(replace(unread.pop(0), problem="It was not read, as the file is in format 1.")))
    if fatal := list(_shape_faults(data)):
        raise InputError(fatal)

    faults = [*unread, *_top_level_faults(data)]
    fields = {key: str(data[key]) for key in ("name", "description") if data.get(key) is not None}
    settings = _numbered(Settings, filled(data.get("settings") or {}), None, faults)
    given = {table: data.get(table) or () for table in TABLES}
    parsed = {
        table: [
            _numbered(TABLES[table], row, number, faults, table if old else None)
            for number, row in enumerate(rows, 1)
            if len(faults) <= MAX_FAULTS
        ]
        for table, rows in given.items()
    }
    if faults:
        # References are read from the raw rows, so that one bad cell hides no other problem.
        tables = {table: list(map(filled, rows)) for table, rows in given.items()}
        raise InputError(capped([*faults, *reference_faults(tables)]))
    return {**fields, "settings": settings, **parsed}


def _numbered(
    kind: type, row: Row, number: int | None, faults: list[Fault], old_table: str | None = None
) -> Any:
    if old_table in ("hospitals", "batches", "travel_times"):
        faults += _format_1_faults(old_table, row, number)
    try:
        return parse_row(kind, row)
    except InputError as error:
        faults += [replace(fault, row=number) for fault in error.faults]
        return None


def _format_1_faults(table: str, row: Row, number: int | None) -> Iterator[Fault]:
    for column, meaning in OPTIONAL_IN_FORMAT_2.get(table, {}).items():
        if row.get(column) in (None, "", math.inf):
            mend = f"Fill it in. If {meaning}, set the format to 2."
            yield Fault("It is empty.", mend, table, number, row_label(row), column)
    hours = row.get("hours") if table == "travel_times" else None
    if hours == math.inf or (isinstance(hours, str) and hours.strip().lower() == CLOSED):
        mend = "Enter its hours, or set the format to 2."
        yield Fault("Format 1 has no closed trips.", mend, table, number, row_label(row), "hours")


def reference_faults(tables: Tables) -> list[Fault]:
    """Problems between rows: sizes, repeated or unknown names, mixed coordinates."""
    return list(size_faults(tables)) or capped(References(tables).faults())


def capped(faults: Iterable[Fault]) -> list[Fault]:
    kept = list(islice(faults, MAX_FAULTS + 1))
    if len(kept) > MAX_FAULTS:
        kept[-1] = Fault(f"There are more than {MAX_FAULTS:,} problems.", "Mend these first.")
    return kept


def _shape_faults(data: Row) -> Iterator[Fault]:
    if format_of(data) is None:
        yield Fault(
            f"The file has format {data['format']}, and this version reads formats 1 and 2.",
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
            mend = "Split the network into smaller scenarios."
            yield Fault(problem, "Remove some." if table in ROAD_TABLES else mend, table)


def _top_level_faults(data: Row) -> Iterator[Fault]:
    known = ["format", "name", "description", "settings", *TABLES]
    for key in data:
        if key not in known:
            mend = suggest(str(key), known, 0.7) or f"A scenario has: {', '.join(known)}."
            yield Fault(f'"{key}" is not a part of a scenario.', mend)
        elif key in ("name", "description") and isinstance(data[key], Mapping | list):
            yield Fault(f"The scenario's {key} is not text.", "Write it in quotes.")
