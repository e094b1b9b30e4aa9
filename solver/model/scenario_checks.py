"""Turn a scenario's JSON form into entities, and word every problem in it for a planner."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from solver.model.entities import TABLES, Settings, parse_row
from solver.model.errors import Fault, InputError
from solver.model.references import References, Row, Tables, suggest
from solver.model.row_checks import filled

FORMAT = 1
MAX_ROWS = {
    "hospitals": 5_000,
    "dcs": 200,
    "batches": 10_000,
    "teams": 1_000,
    "travel_times": 1_000_000,
}
MAX_FAULTS = 1_000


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
