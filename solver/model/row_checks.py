"""Word the problems of one row for a planner."""

import math
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from solver.model.errors import Fault, InputError
from solver.model.references import SITE_TABLES, Row, row_label, suggest

POSITION_KEYS = ("lat", "lon", "x", "y")
POSITION_KINDS = ({"lat", "lon"}, {"x", "y"})


def filled(row: Row) -> dict[str, Any]:
    return {str(key): value for key, value in row.items() if value is not None and value != ""}


def check_row(table: str, known: Collection[str], row: Row, build: Callable[[Row], Any]) -> Any:
    """`build` a row of filled cells, or raise `InputError`. Columns not `known` are extras."""
    entity, found = None, []
    try:
        entity = build(row)
    except ValidationError as error:
        found = [wording(detail) for detail in error.errors()]
    if known:
        found += _column_problems(table, known, row)
    if table in SITE_TABLES and row.keys() & POSITION_KEYS not in POSITION_KINDS:
        keys = " and ".join(key for key in POSITION_KEYS if key in row)
        problem = f"The position is given as {keys}." if keys else "It has no position."
        found.append((None, problem, "Give lat and lon, or x and y."))
    if table == "blocks" and row.keys() & {"lat", "lon", "area"} not in ({"lat", "lon"}, {"area"}):
        found.append((None, "It is neither a point nor an area.", "Give lat and lon, or an area."))
    if found:
        name = row_label(row, table)
        raise InputError(Fault(what, mend, table, None, name, key) for key, what, mend in found)
    return entity


def _column_problems(
    table: str, known: Collection[str], row: Row
) -> Iterator[tuple[str, str, str]]:
    """Other columns are kept, but a misspelt one would silently leave a default in force."""
    placed = row.keys() & POSITION_KEYS in POSITION_KINDS
    absent = tuple(f for f in known if f not in row and not (placed and f in POSITION_KEYS))
    for column, value in row.items():
        if column in known:
            continue
        if hint := _misspelling(column, absent):
            yield column, "This column is not known.", hint
        elif table == "hospitals" and column in ("team", "stop"):
            yield column, "In JSON, routes belong to teams.", "List it in its team's route."
        elif table == "settings" and column in ("name", "description", "format"):
            yield column, "This is not a setting.", "Put it at the top level of the file."
        elif table == "shifts" and column in ("opens", "closes"):
            yield column, "A shift's times are its from and to.", "Rename or remove this column."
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
    if kind == "worded":
        return column, limits["problem"], limits["mend"]
    if kind == "time_of_day":
        return column, f"{value} is not a time of day.", "Write it like 07:00."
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
