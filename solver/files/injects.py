"""Injects as a table: CSV, a workbook sheet or JSON, in our columns or an events list's own."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from solver.files.cells import CellError, Unreadable, as_text, csv_text, quoted, speller, usable
from solver.files.event_lists import (
    ADDED,
    ADDED_COLUMNS,
    NOTE,
    ROLES,
    TABLE,
    TYPES,
    Columns,
    EventList,
    Row,
    is_event_list,
    open_event_lists,
)
from solver.files.event_times import TimeColumn, day_in, is_timed
from solver.files.headings import fold, meaning, unit_of
from solver.files.inject_cells import RULE_COLUMNS, read_rule_cell, rule_cells_of
from solver.files.numbers import decimal_mark, decimal_marks, read_number
from solver.files.positions import read_degrees
from solver.files.table_reader import read_flag
from solver.files.tables import TEXTS
from solver.files.times import read_duration, read_hour
from solver.model.entities import MAX_HOURS, MAX_UNITS
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.references import suggest
from solver.model.row_checks import filled
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped
from solver.model.wording import counted, some_names
from solver.replanning.injects import ADDS, KINDS, MESSAGE, Inject

_GENERAL = {"demand", "quantity"}
_WORDS = {*TEXTS, *ROLES, *RULE_COLUMNS} - {"time", "value"}


@dataclass(frozen=True)
class Reading:
    """How to read a list, where the guess is not right.

    `unit` is the hours in one unit of a time that is a bare number. With `move`, the list's
    first clock time becomes the scenario's start, and the others keep their distances from it.
    """

    columns: Columns | None = None
    unit: float | None = None
    move: bool = False


def parse_injects(
    data: bytes, scenario: Scenario, *, encoding: str | None = None, warn: Warn = ignore
) -> list[Inject]:
    """Read a file's bytes. `InputError` has every problem. The scenario gives the clock's start."""
    lists = open_event_lists(data, encoding=encoding, warn=warn)
    return read_injects(first_list(lists, warn), scenario, Reading(), warn)


def first_list(lists: list[EventList], warn: Warn) -> EventList:
    if others := [f'"{events.name}"' for events in lists[1:] if is_event_list(events)]:
        warn(f'Only the sheet "{lists[0].name}" was read, and not {some_names(others)}.')
    return lists[0]


def read_injects(
    events: EventList, scenario: Scenario, reading: Reading, warn: Warn = ignore
) -> list[Inject]:
    """A file's rows. Section titles and spare rows are left out, with a warning."""
    reader = _Reader(events, scenario, reading, warn)
    reader.check_columns()
    return reader.injects(reader.without_spare_rows())


def read_rows(rows: Any, scenario: Scenario, warn: Warn = ignore) -> list[Inject]:
    """Injects from rows by heading, each of which must be one. Cells may be text as typed."""
    reader = _Reader(EventList.of_rows(rows), scenario, Reading(), warn)
    return reader.injects({})


def inject_row(inject: Inject) -> dict[str, Any]:
    """`read_rows` gives an equal inject back."""
    row = {
        "number": inject.number,
        "time": inject.time,
        "type": inject.type,
        "target": inject.target,
        "value": inject.value if KINDS[inject.type].value else None,
        "to": inject.to,
        "message": inject.message,
        "from": inject.sender,
        "recipient": inject.recipient,
        "expected": inject.expected,
    }
    if inject.added:
        row |= inject.added.model_dump(exclude={"name", "route"}, exclude_defaults=True)
        if not inject.items:
            row |= dict.fromkeys(ADDED[inject.type] & _GENERAL - {*row}, 0)
    row |= {"team": inject.team, "stop": inject.stop} | rule_cells_of(inject)
    return filled(row | {NOTE + heading: text for heading, text in inject.extra})


def injects_table(injects: Iterable[Inject]) -> list[list[Any]]:
    """Headings, then a row for each."""
    rows, usual = list(map(inject_row, injects)), ("time", "type", "target", "value", "message")
    headings = list(dict.fromkeys([*usual, *(key for row in rows for key in row)]))
    return [headings, *(list(map(row.get, headings)) for row in rows)]


def injects_csv(injects: Iterable[Inject]) -> bytes:
    return csv_text(injects_table(injects)).encode("utf-8-sig")


class _Reader:
    def __init__(self, events: EventList, scenario: Scenario, reading: Reading, warn: Warn) -> None:
        self.events, self.reading, self.warn = events, reading, warn
        self.start, self.faults = scenario.settings.start, list[Fault]()
        self.keys = events.columns if reading.columns is None else reading.columns
        self.headings = {key: heading for heading, key in self.keys.items() if key}
        # Only a list that changes the scenario is held to our own rules for columns.
        self.plain = self.headings.keys().isdisjoint(("type", "value"))
        numeric = [heading for key, heading in self.headings.items() if key not in _WORDS]
        cells = [cell for heading in numeric for cell in events.cells(heading)]
        self.mark = decimal_mark(decimal_marks(cells), events.delimiter)
        named = map(as_text, events.cells(self.headings.get("name")))
        self.spell = speller({*scenario.sites, *(b.name for b in scenario.batches), *named})

    def check_columns(self) -> None:
        for needed, what in (({"time"}, "times"), ({"message", "type"}, "messages")):
            if self.events.headings and needed.isdisjoint(self.headings):
                mend = (
                    f"Choose it, or head it {min(needed)}. "
                    f"The headings found are {some_names([*map(quoted, self.events.headings)])}."
                )
                raise refusal(f"No column of {what} was found.", mend, TABLE)
        if self.events.flaws and not self.plain:
            raise InputError(capped(self.events.flaws))

    def without_spare_rows(self) -> dict[int, object]:
        """The rows that are no injects, each with the day that it gives the rows below it."""
        spare: dict[int, object] = {}
        untimed, empty = list[str](), list[str]()
        for number, row in self.events.rows:
            said = {self.keys[heading]: cell for heading, cell in row.items()}
            if "type" in said and len(row) > 1 and fold(as_text(said["type"])) != MESSAGE:
                continue
            if not is_timed(said.get("time")):
                untimed.append(str(number))
            elif said.keys().isdisjoint(("message", "subject", "value", "target", "type")):
                empty.append(str(number))
            else:
                continue
            spare[number] = day_in(next(iter(row.values()))) if len(row) == 1 else said.get("date")
        for rows, what in ((untimed, "time"), (empty, "message")):
            if rows:
                count = counted(len(rows), "row")
                self.warn(f"Left out, for want of a {what}: {count} ({some_names(rows, 30)}).")
        if spare and len(spare) == len(self.events.rows):
            raise refusal("No row has both a time and a message.", "Check the columns.", TABLE)
        return spare

    def injects(self, spare: Mapping[int, object]) -> list[Inject]:
        self._check_kept_columns()
        time, date = self.headings.get("time", ""), self.headings.get("date", "")
        self.times = TimeColumn(
            {
                n: (None, spare[n]) if n in spare else (row.get(time), row.get(date))
                for n, row in self.events.rows
            },
            time,
            self.start,
            plain=self.plain,
            move=self.reading.move,
            unit=self.reading.unit,
            warn=self._remark,
        )
        injects = [self._inject(n, row) for n, row in self.events.rows if n not in spare]
        if self.faults:
            raise InputError(capped(self.faults))
        return injects

    def _remark(self, number: int, column: str, remark: str) -> None:
        self.warn(str(Fault(remark, "", TABLE, number, column=column)))

    def _check_kept_columns(self) -> None:
        """Where rows change the scenario, a misspelt or repeated column must not pass as a note."""
        if self.plain or self.reading.columns is not None:
            return
        absent = sorted({*ROLES, *ADDED_COLUMNS} - {*self.headings, "date", "subject"})
        for heading in (h for h, key in self.keys.items() if not key and not h.startswith(NOTE)):
            if (key := meaning(heading)[0]) in ADDED_COLUMNS and fold(heading) != "priority":
                mend = f"Keep one of it and {quoted(self.headings[key])}."
                self.faults.append(Fault("It is given twice.", mend, TABLE, column=heading))
            elif hint := suggest(heading.partition("(")[0], absent, cutoff=0.75):
                self.faults.append(Fault("This column is not known.", hint, TABLE, column=heading))
            else:
                self.warn(f"The injects' column {quoted(heading)} is kept as a note.")

    def _inject(self, number: int, given: Row) -> Inject:
        row: dict[str, Any] = {}
        extra: dict[str, str] = {}

        def fault(column: str | None, problem: str, mend: str) -> None:
            name = as_text(row.get("target")) or None
            self.faults.append(Fault(problem, mend, TABLE, number, name, column))

        kind = TYPES.get(fold(as_text(given.get(self.headings.get("type", "")))) or MESSAGE)
        for heading, cell in given.items():
            key = self.keys[heading]
            if key == "subject" and self.headings.get("message") not in given:
                key = "message"
            # An events list's Priority is the inject's own, unless the row adds a hospital.
            elif key == "subject" or (fold(heading) == "priority" and kind != "hospital_added"):
                key = None
            if isinstance(cell, list) and key in RULE_COLUMNS:
                cell = json.dumps(cell)
            elif isinstance(cell, Unreadable) and key in (
                "number",
                "from",
                "recipient",
                "expected",
            ):
                self._remark(number, heading, f"{cell.problem} It is left empty.")
                continue
            if isinstance(cell, list | Mapping):
                fault(heading, "This is neither text nor a number.", "Change or remove it.")
            elif key:
                row[key] = cell
            else:
                extra[heading.removeprefix(NOTE)] = as_text(cell)
        if kind is None:
            mend = suggest(as_text(row["type"]), KINDS) or f"Use one of: {', '.join(KINDS)}."
            fault("type", f"{quoted(row['type'])} is not a type of inject.", mend)
            return Inject(0)

        found = len(self.faults)
        for key, cell in row.items():
            try:
                row[key] = self._cell(kind, key, usable(cell), number)
            except CellError as error:
                fault(key, error.problem, error.mend)
        if kind in ADDS and "name" in row:
            name = row.pop("name")
            if row.setdefault("target", name) != name:
                fault("name", "It differs from the target.", "Give the new name once.")
        if "stop" in row and "team" not in row:
            fault("team", "It has a stop but no team.", "Name its team, or clear the stop.")
        about = KINDS[kind]
        if "to" not in about.columns and "to" in row:
            row["recipient"] = ", ".join(filter(None, [row.pop("to"), row.get("recipient")]))
        needs = {"time": True, "target": KINDS[kind].target, "value": KINDS[kind].value}
        needs |= {"to": "to" in about.columns, "shift": about.columns == ("shift",)}
        for key, needed in needs.items():
            if needed and key not in row:
                fault(key, "It is empty.", f"Give {needed}." if key == "value" else "Fill it in.")
        unused = row.keys() & {*ADDED_COLUMNS, *RULE_COLUMNS, "value"} - {
            *ADDED.get(kind, ()),
            *about.columns,
        }
        for key in sorted(unused - ({"value"} if KINDS[kind].value else set())):
            mend = "Clear it, or " + (
                "give the row a type." if kind == MESSAGE else "change the type."
            )
            fault(key, f"A row of type {kind} does not use it.", mend)
        if len(self.faults) > found:
            return Inject(0)

        target, added = self.spell(row.get("target", "")), None
        if "to" in about.columns and target == self.spell(row["to"]):
            fault("to", "The road ends where it starts.", "Name its other end.")
        if kind in ADDS:
            fields = {key: row[key] for key in row.keys() & ADDED[kind] - {"team", "stop"}}
            # With no named items, a general supply left out is more likely a slip than none.
            for key in sorted(ADDED[kind] & _GENERAL - {*row}) * ("items" not in row):
                fault(key, "It is empty.", "Fill it in, or give items.")
            try:
                added = ADDS[kind](name=target, **fields)
            except InputError as error:
                for each in error.faults:
                    fault(each.column, each.problem, each.mend)
        return Inject(
            time=row["time"],
            type=kind,
            target=target,
            value=row.get("value", 0.0),
            message=row.get("message", ""),
            to=self.spell(row.get("to", "")),
            added=added,
            number=row.get("number", ""),
            sender=row.get("from", ""),
            recipient=row.get("recipient", ""),
            expected=row.get("expected", ""),
            team=self.spell(row.get("team", "")),
            stop=row.get("stop"),
            row=number,
            extra=tuple(sorted(extra.items())),
            **{key: row[key] for key in RULE_COLUMNS if key in row},
        )

    def _cell(self, kind: str, key: str, cell: Any, number: int) -> Any:
        if key in RULE_COLUMNS:
            return read_rule_cell(key, cell, self.mark)
        if key in _WORDS:
            return self.spell(as_text(cell)) if key == "dc" else as_text(cell)
        if key in ("lat", "lon"):
            return read_degrees(cell, key)
        if key == "locked":
            return read_flag(cell)
        unit, least, most = unit_of(self.headings[key]), 0.0, MAX_HOURS
        start, warn = self.times.start, partial(self._remark, number, key)
        if key == "time":
            value = self.times.hour(number, self.mark)
        elif key == "due" or (key == "value" and kind == "due_changed"):
            value, least = read_hour(cell, start, self.mark, unit, warn), -MAX_HOURS
        elif key in ("arrival", "release") or (key == "value" and KINDS[kind].unit == "moment"):
            value = read_hour(cell, start, self.mark, unit, warn)
        elif key == "service_time" or (key == "value" and KINDS[kind].unit == "hours"):
            value = read_duration(cell, self.mark, unit)
        else:
            value, most = read_number(cell, self.mark), MAX_UNITS
            least = -most if key in ("x", "y") else 0.0
        if not least <= value <= most:
            raise CellError(
                f"{quoted(cell)} is out of range.", f"Enter {least:,.0f} to {most:,.0f}."
            )
        return value
