"""A site's or batch's rules as cells of its own row, which is how an editor shows them.

A hospital has `SKILLS`, `CLOSED_UNTIL` and a cell for each item. A team has `SKILLS` and `SHIFT`,
a DC has `CLOSED_UNTIL`, and a batch has a cell for each item. An empty cell means no rule.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver.model.clocks import time_of_day
from solver.model.entities import FORMAT_2_TABLES, Shift, parse_row
from solver.model.errors import Fault, InputError, refusal
from solver.model.references import OWNERS
from solver.model.scenario import Scenario

Cells = dict[str, Any]
_RULE = "rule:"
SKILLS, SHIFT, CLOSED_UNTIL, ITEM = (
    f"{_RULE}{key}" for key in ("skills", "shift", "until", "item:")
)
ROUND_THE_CLOCK = "round the clock"
_TABLES = {SKILLS: "skills", SHIFT: "shifts", CLOSED_UNTIL: "closures"}
_ITEM_TABLES = {"hospitals": "orders", "batches": "contents"}


def rule_cells(scenario: Scenario, table: str) -> Mapping[str, Cells]:
    """The filled cells of a table's rows, by the row's name."""
    cells: defaultdict[str, Cells] = defaultdict(dict)
    names = {row.name for row in getattr(scenario, table)}
    if table in _ITEM_TABLES:
        amounts = scenario.needs if table == "hospitals" else scenario.holds
        for name in names:
            cells[name] = {ITEM + item: units for item, units in amounts(name).items() if item}
    if table != "batches":
        for name in names:
            if skills := scenario.skills_of(name):
                cells[name][SKILLS] = sorted(skills)
            if until := scenario.closed_until(name):
                cells[name][CLOSED_UNTIL] = until
        for shift in scenario.shifts:
            if shift.team and shift.team in names:
                cells[shift.team][SHIFT] = shift_text(shift)
    return cells


def shift_text(shift: Shift) -> str:
    """As in "07:00–19:00"."""
    if shift.opens == shift.closes:
        return ROUND_THE_CLOCK
    return f"{time_of_day(shift.opens)}–{time_of_day(shift.closes)}"


def common_shift(scenario: Scenario) -> str | None:
    """The shift of the teams that have none of their own."""
    return next((shift_text(shift) for shift in scenario.shifts if not shift.team), None)


def shift_times(text: str) -> Cells:
    """`from` and `to`, out of "07:00-19:00", "7 to 19" or "round the clock"."""
    if text.strip().casefold() in (ROUND_THE_CLOCK, "24 h", "24h", "24/7"):
        return {"from": "00:00", "to": "00:00"}
    times = dict(zip(("from", "to"), re.split("[-–—]|to", text, maxsplit=1), strict=False))
    try:
        shift = parse_row(Shift, times)
    except InputError:
        mend = f'Write it like 07:00-19:00, or "{ROUND_THE_CLOCK}".'
        raise refusal(f'"{text[:60]}" is not a shift.', mend) from None
    return {"from": time_of_day(shift.opens), "to": time_of_day(shift.closes)}


def plain_cells(cells: Mapping[str, Any]) -> Cells:
    return {key: value for key, value in cells.items() if not is_rule(key)}


def is_rule(key: str) -> bool:
    return key in _TABLES or key.startswith(ITEM)


def with_common_shift(rows: Sequence[Cells], text: str | None) -> list[Cells]:
    old = next((row for row in rows if not row.get("team")), {})
    times = shift_times(text) if text and text.strip() else None
    new = [old | times] if times and times["from"] != times["to"] else []
    return [*new, *(row for row in rows if row.get("team"))]


def set_rules(
    tables: dict[str, Any], table: str, typed: Sequence[Mapping[str, Any]]
) -> list[Fault]:
    """Carry the cells `typed` in each row of `table` into the JSON tables of rules."""
    faults: list[Fault] = []
    changed: defaultdict[str, dict[tuple[str, str | None], list[Cells]]] = defaultdict(dict)
    for number, (row, cells) in enumerate(zip(tables[table], typed, strict=True), 1):
        for key in filter(is_rule, cells):
            rules, name = _TABLES.get(key) or _ITEM_TABLES[table], str(row.get("name") or "")
            item = key.removeprefix(ITEM) if key.startswith(ITEM) else None
            try:
                rows = _rows(key, item, cells[key])
                for rule in rows:
                    parse_row(FORMAT_2_TABLES[rules], rule | {OWNERS[rules][0]: "any"})
            except InputError as error:
                place: Cells = {"table": table, "row": number, "name": name or None, "column": key}
                faults += [replace(fault, **place) for fault in error.faults]
            else:
                if name.strip():
                    changed[rules][name, item] = rows
    for rules, new in changed.items():
        tables[rules] = _merged(tables[rules], rules, new)
    return faults


def _rows(key: str, item: str | None, value: Any) -> list[Cells]:
    """A cell's rows in its table of rules, without their owner."""
    if not value or (isinstance(value, str) and not value.strip()):
        return []
    if key == SKILLS:
        return [{"skill": skill} for skill in dict.fromkeys(skill.strip() for skill in value)]
    if key == SHIFT:
        return [shift_times(value)]
    return [{"until": value} if key == CLOSED_UNTIL else {"item": item, "quantity": value}]


def _merged(
    rows: Sequence[Cells], rules: str, new: Mapping[tuple[str, str | None], list[Cells]]
) -> list[Cells]:
    """A changed row keeps its place and the planner's own columns."""
    column = OWNERS[rules][0]

    def skill(row: Cells) -> str | None:
        return row["skill"] if rules == "skills" else None

    waiting = {(cell, skill(row)): {column: cell[0]} | row for cell in new for row in new[cell]}
    merged = []
    for row in rows:
        cell = row.get(column, ""), row["item"] if rules in _ITEM_TABLES.values() else None
        if cell not in new:
            merged.append(row)
        elif changed := waiting.pop((cell, skill(row)), None):
            merged.append(row | changed)
    return [*merged, *waiting.values()]
