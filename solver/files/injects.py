"""Injects as a table: CSV, a workbook sheet or JSON, in our columns or those of an HSEEP MSEL."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from solver.files.archives import is_archive
from solver.files.cells import CellError, as_text, csv_text, quoted, speller, usable
from solver.files.decoding import decode
from solver.files.grids import HEAD_ROWS, Grid, column_letter, split_text
from solver.files.headings import fold, meaning, unit_of, words
from solver.files.json_text import parse_json
from solver.files.numbers import decimal_mark, decimal_marks, read_number
from solver.files.positions import read_degrees
from solver.files.scenario_sheets import is_tag_row
from solver.files.storage import check_size
from solver.files.table_reader import Origin, read_flag
from solver.files.tables import TEXTS, own_columns
from solver.files.times import clock_mender, is_clock, read_duration, read_hour
from solver.model.entities import MAX_HOURS, MAX_UNITS
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.references import suggest
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped, filled
from solver.replanning.injects import ADDS, KINDS, MESSAGE, Inject

MAX_INJECTS = 1_000
TABLE = "injects"
_NAMES = {
    "time": "time, designated scenario time, scenario time, inject time",
    "date": "date, scenario date",
    "type": "type, inject type",
    "target": "target",
    "value": "value",
    "message": "message, event description, event synopsis",
    "to": "to",
    "number": "number, event number, event no, inject number",
    "from": "from, sender",
    "recipient": "recipient",
    "expected": "expected, expected participant response, expected player response, "
    "expected action, expected response",
}
_COLUMNS = {fold(name): key for key, names in _NAMES.items() for name in names.split(",")}
_TYPES = {fold(name): name for name in KINDS} | {"ordercanceled": "order_cancelled"}
_ADDED = {
    kind: own_columns(table)
    for kind, table in zip(ADDS, ("batches", "hospitals", "teams"), strict=True)
}
_ADDED_COLUMNS = frozenset().union(*_ADDED.values())
_WORDS = {*TEXTS, *_NAMES} - {"time", "value"}

Row = Mapping[str, Any]


def parse_injects(
    data: bytes, scenario: Scenario, *, encoding: str | None = None, warn: Warn = ignore
) -> list[Inject]:
    """Read a file's bytes. `InputError` has every problem. The scenario gives the clock's start."""
    check_size(len(data))
    if is_archive(data):
        return _from_grid(_sheet(data, warn), scenario, warn)
    text = decode(data, warn, encoding)
    if not text.lstrip().startswith(("{", "[")):
        return _from_grid(split_text(text, TABLE, MAX_INJECTS), scenario, warn)
    faults: list[Fault] = []
    content = parse_json(text, faults)
    if faults:
        raise InputError(capped(faults))
    return read_rows(content.get(TABLE) if isinstance(content, dict) else content, scenario, warn)


def read_rows(
    rows: Any, scenario: Scenario, warn: Warn = ignore, origin: Origin | None = None
) -> list[Inject]:
    """Injects from rows by heading. Cells may be text as people type it."""
    if not isinstance(rows, list) or not all(isinstance(row, Mapping) for row in rows):
        raise refusal("This is not a list of injects.", 'Write [{"time": 2, ...}, ...].', TABLE)
    if len(rows) > MAX_INJECTS:
        raise refusal(f"It has more than {MAX_INJECTS:,} rows.", "Keep fewer.", TABLE)
    origin = origin or Origin()
    numbered = zip(origin.rows or range(1, len(rows) + 1), map(filled, rows), strict=True)
    return _Reader([pair for pair in numbered if pair[1]], scenario, origin, warn).injects()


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
    return filled(row | {"team": inject.team, "stop": inject.stop})


def injects_csv(injects: Iterable[Inject]) -> bytes:
    rows, usual = list(map(inject_row, injects)), ("time", "type", "target", "value", "message")
    headings = list(dict.fromkeys([*usual, *(key for row in rows for key in row)]))
    return csv_text([headings, *(map(row.get, headings) for row in rows)]).encode("utf-8-sig")


def _column(heading: str) -> str | None:
    key = "message" if fold(heading) == "event" else _COLUMNS.get(fold(heading))
    if not key and _COLUMNS.get("".join(words(heading)[:-1])) == "time":
        key = "time" if meaning(f"due {words(heading)[-1]}")[0] else None
    known = meaning(heading)[0]
    return key or (known if known in _ADDED_COLUMNS else None)


def _sheet(data: bytes, warn: Warn) -> Grid:
    from solver.files.xlsx_reader import Workbook

    book = Workbook(data)
    named = [name for name in book.names if fold(name) in (TABLE, "msel")]
    grids = [book.grid(name, MAX_INJECTS) for name in named or book.names]
    found = [grid for grid in grids if _heading_row(grid) is not None] or grids
    if len(found) > 1:
        warn(f'Only the sheet "{found[0].name}" was read. Name another "injects" to read that.')
    return found[0]


def _heading_row(grid: Grid) -> int | None:
    keys = [{_column(as_text(cell)) for cell in row} - {None} for _, row in grid.rows[:HEAD_ROWS]]
    return next((at for at, found in enumerate(keys) if "time" in found and len(found) > 1), None)


def _from_grid(grid: Grid, scenario: Scenario, warn: Warn) -> list[Inject]:
    if (at := _heading_row(grid)) is None:
        mend = "Put a row above the data with: time, type, target, value, message."
        raise refusal("It has no row of headings with a time.", mend, TABLE)
    top, cells = grid.rows[at]
    headings = [as_text(cell) for cell in cells]
    body = [
        (number, row) for number, row in grid.rows[at + 1 :] if row != cells and not is_tag_row(row)
    ]
    faults = [
        Fault(f'Two columns are headed "{heading}".', "Keep one.", TABLE, top)
        for heading in dict.fromkeys(headings)
        if heading and headings.count(heading) > 1
    ]
    mend = "Add a heading, or put quotes around a cell that holds the separator."
    faults += [
        Fault(f"{quoted(c)} is in column {column_letter(i)}, with no heading.", mend, TABLE, number)
        for number, row in body
        for i, c in enumerate(row)
        if c is not None and not any(headings[i : i + 1])
    ]
    if faults:
        raise InputError(capped(faults))
    rows = [dict(zip(headings, row, strict=False)) for _, row in body]
    return read_rows(rows, scenario, warn, Origin([number for number, _ in body], grid.delimiter))


def _dated(time: object, day: object) -> object:
    """A time of day, joined to the date in its row."""
    return f"{as_text(day.date() if isinstance(day, datetime) else day)} {as_text(time)}"


class _Reader:
    def __init__(
        self, rows: Sequence[tuple[int, Row]], scenario: Scenario, origin: Origin, warn: Warn
    ) -> None:
        self.rows, self.start, self.warn = rows, scenario.settings.start, warn
        self.faults: list[Fault] = []
        self.keys = {heading: _column(str(heading)) for _, row in rows for heading in row}
        if "to" in self.keys:
            # Beside the road's `to`, an MSEL's "To" is whom the message is for.
            self.keys |= {h: "recipient" for h, key in self.keys.items() if key == "to" != h}
        if list(self.keys.values()).count("message") > 1:
            # Beside another column of messages, "Event" is the event's number.
            self.keys |= {h: "number" for h in self.keys if fold(str(h)) == "event"}
        self.clock = clock_mender(
            c for _, r in rows for h, c in r.items() if self.keys[h] == "time"
        )
        self.units = {key: unit_of(str(heading)) for heading, key in self.keys.items()}
        cells = [
            c for _, row in rows for h, c in row.items() if self.keys[h] not in {*_WORDS, None}
        ]
        self.mark = decimal_mark(decimal_marks(cells), origin.delimiter)
        named = [c for _, r in rows for h, c in r.items() if self.keys[h] == "name"]
        names = {*scenario.sites, *(batch.name for batch in scenario.batches), *map(as_text, named)}
        self.spell = speller(names)

    def injects(self) -> list[Inject]:
        absent = [
            key
            for key in (*_NAMES, *sorted(_ADDED_COLUMNS))
            if key not in {*self.keys.values(), "date"}
        ]
        for heading in (heading for heading, key in self.keys.items() if key is None):
            if hint := suggest(str(heading).partition("(")[0], absent, cutoff=0.75):
                self.faults.append(Fault("This column is not known.", hint, TABLE, column=heading))
            else:
                self.warn(f"The injects' column {quoted(heading)} is not used.")
        injects = [self._inject(number, row) for number, row in self.rows]
        if self.faults:
            raise InputError(capped(self.faults))
        return injects

    def _inject(self, number: int, given: Row) -> Inject:
        row: dict[str, Any] = {}

        def fault(column: str | None, problem: str, mend: str) -> None:
            name = as_text(row.get("target")) or None
            self.faults.append(Fault(problem, mend, TABLE, number, name, column))

        for heading, cell in given.items():
            if (key := self.keys[heading]) in row:
                fault(key, "It is given in two columns.", "Keep one.")
            elif isinstance(cell, list | Mapping):
                fault(heading, "This is neither text nor a number.", "Change or remove it.")
            elif key:
                row[key] = cell
        kind = _TYPES.get(fold(as_text(row.get("type"))) or MESSAGE)
        if kind is None:
            mend = suggest(as_text(row["type"]), KINDS) or f"Use one of: {', '.join(KINDS)}."
            fault("type", f"{quoted(row['type'])} is not a type of inject.", mend)
            return Inject(0)

        found = len(self.faults)
        if "time" in row:
            row["time"] = self.clock(row["time"])
        if "date" in row and is_clock(row.get("time")):
            row["time"] = _dated(row["time"], row.pop("date"))
        elif "date" in row:
            remark = "It is not used, as the time is no time of day."
            self.warn(str(Fault(remark, "", TABLE, number, column="date")))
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
        if kind != "road_slowed" and "to" in row:
            row["recipient"] = ", ".join(filter(None, [row.pop("to"), row.get("recipient")]))
        needs = {"time": True, "target": KINDS[kind].target, "value": KINDS[kind].value}
        for key, needed in (needs | {"to": kind == "road_slowed"}).items():
            if needed and key not in row:
                fault(key, "It is empty.", f"Give {needed}." if key == "value" else "Fill it in.")
        unused = row.keys() & (_ADDED_COLUMNS | {"value"}) - _ADDED.get(kind, frozenset())
        for key in sorted(unused - ({"value"} if KINDS[kind].value else set())):
            mend = "Clear it, or " + (
                "give the row a type." if kind == MESSAGE else "change the type."
            )
            fault(key, f"A row of type {kind} does not use it.", mend)
        if len(self.faults) > found:
            return Inject(0)

        target, added = self.spell(row.get("target", "")), None
        if kind == "road_slowed" and target == self.spell(row["to"]):
            fault("to", "The road ends where it starts.", "Name its other end.")
        if kind in ADDS:
            fields = {key: row[key] for key in row.keys() & _ADDED[kind] - {"team", "stop"}}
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
        )

    def _cell(self, kind: str, key: str, cell: Any, number: int) -> Any:
        def warn(warning: str) -> None:
            self.warn(str(Fault(warning, "", TABLE, number, column=key)))

        if key in _WORDS:
            return self.spell(as_text(cell)) if key == "dc" else as_text(cell)
        if key in ("lat", "lon"):
            return read_degrees(cell, key)
        if key == "locked":
            return read_flag(cell)
        unit, least, most = self.units.get(key, 1.0), 0.0, MAX_HOURS
        if key == "due" or (key == "value" and kind == "due_changed"):
            value, least = read_hour(cell, self.start, self.mark, unit, warn), -MAX_HOURS
        elif key in ("time", "arrival", "release"):
            value = read_hour(cell, self.start, self.mark, unit, warn)
        elif key == "service_time" or (key == "value" and KINDS[kind].value.startswith("hours")):
            value = read_duration(cell, self.mark, unit)
        else:
            value, most = read_number(cell, self.mark), MAX_UNITS
            least = -most if key in ("x", "y") else 0.0
        if not least <= value <= most:
            raise CellError(
                f"{quoted(cell)} is out of range.", f"Enter {least:,.0f} to {most:,.0f}."
            )
        return value
