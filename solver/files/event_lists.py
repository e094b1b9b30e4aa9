"""An events list as its file has it: which sheet holds it, and what each column is for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

from solver.files.archives import is_archive
from solver.files.cells import as_text, quoted
from solver.files.decoding import decode
from solver.files.grids import HEAD_ROWS, Grid, column_letter, split_text
from solver.files.headings import fold, hours_in, meaning, words
from solver.files.inject_cells import RULE_COLUMNS
from solver.files.json_text import parse_json
from solver.files.scenario_sheets import is_tag_row
from solver.files.sheets import is_workbook, open_sheets, refuse_markup
from solver.files.storage import check_size
from solver.files.tables import own_columns
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.references import suggest
from solver.model.row_checks import filled
from solver.model.scenario_checks import capped
from solver.replanning.injects import ADDS, KINDS, MESSAGE

MAX_INJECTS = 1_000
TABLE = "injects"
# Our own files mark a kept column, whatever its heading may look like.
NOTE = "note: "
TYPES = {fold(name): name for name in KINDS} | {"ordercanceled": "order_cancelled"}
ADDED = {
    kind: own_columns(table)
    for kind, table in zip(ADDS, ("batches", "hospitals", "teams"), strict=True)
}
ADDED_COLUMNS = frozenset().union(*ADDED.values())
# What each column is called, the surest name first. A star stands for any other words.
_NAMES = {
    "time": "time, designated scenario time, scenario time, inject time, event time,"
    " exercise time, scheduled time, planned time, sim time, simulated time, date time, datetime,"
    " * dtg *, t, h, e, elapsed, offset,"
    " startex, hour, when, hora, heure, uhrzeit, zeit, * time *, timing, timestamp",
    "date": "date, scenario date, * date, day, * day, fecha, datum, jour",
    "type": "type, * type, kind",
    "target": "target",
    "value": "value",
    "message": "message, event description, description, * message, message text, inject text,"
    " * description *, script, * script, event synopsis, * summary, * synopsis, * narrative,"
    " * details, * detail, * text, * content, mensaje, nachricht, meldung, event, inject,"
    " situation, scenario, * subject, * title, event name, inject name",
    "to": "to",
    "number": "number, event number, event no, inject number, no, nr, id, serial, ser, seq, ref,"
    " * number, * no, * id, * serial, msel, event, inject",
    "from": "from, sender, * from *, source, * source, originator, sent by, de, von",
    "recipient": "recipient, * recipient *, * recipients *, to, send to *, sent to *, inject to,"
    " deliver to, receiver, addressee, * audience, player, players, target, target *, * player",
    "expected": "expected, expected participant response, expected *, anticipated *, desired *,"
    " * expected *, player action, player actions, player response",
}
ROLES = (*_NAMES, "subject")
_PATTERNS = {
    key: [
        re.compile(name.strip().replace("* ", "(?:.+ )?").replace(" *", "(?: .+)?"))
        for name in names.split(",")
    ]
    for key, names in _NAMES.items()
}
# The time at which an inject was really sent is second to the time planned for it.
_ACTUAL = {"actual", "real", "delivered", "sent", "completed", "end", "response"}
_OTHER_UNITS = {"week", "weeks", "month", "months", "year", "years", "ms"}
_SENTENCE = 25

Row = Mapping[str, Any]
# For each heading, what its column is for. With None, it is only kept.
Columns = Mapping[str, str | None]


@dataclass(frozen=True)
class EventList:
    """Rows by heading, each with its number in the file.

    `flaws` are faults of the layout, which matter only where rows change the scenario.
    """

    name: str
    rows: Sequence[tuple[int, Row]]
    headings: Sequence[str]
    delimiter: str = ""
    flaws: Sequence[Fault] = ()

    @classmethod
    def of_rows(cls, rows: Any) -> Self:
        if not isinstance(rows, list) or not all(isinstance(row, Mapping) for row in rows):
            raise refusal("This is not a list of injects.", 'Write [{"time": 2, ...}, ...].', TABLE)
        if len(rows) > MAX_INJECTS:
            raise refusal(f"It has more than {MAX_INJECTS:,} rows.", "Keep fewer.", TABLE)
        numbered = [(number, row) for number, row in enumerate(map(filled, rows), 1) if row]
        return cls(TABLE, numbered, list(dict.fromkeys(key for _, row in numbered for key in row)))

    @classmethod
    def of_grid(cls, grid: Grid) -> Self:
        at = _heading_row(grid) or 0
        top, cells = grid.rows[at]
        body = [(n, row) for n, row in grid.rows[at + 1 :] if row != cells and not is_tag_row(row)]
        given = [" ".join(as_text(cell).split()) for cell in cells]
        given += [""] * (max((len(row) for _, row in body), default=0) - len(given))
        flaws = [
            Fault(f'Two columns are headed "{heading}".', "Keep one.", TABLE, top)
            for heading in dict.fromkeys(given)
            if heading and given.count(heading) > 1
        ]
        mend = "Add a heading, or put quotes around a cell that holds the separator."
        flaws += [
            Fault(f"{quoted(c)} is in column {column_letter(i)}, with no heading.", mend, TABLE, n)
            for n, row in body
            for i, c in enumerate(row)
            if c is not None and not given[i]
        ]
        headings = [
            f"{text} (column {column_letter(i)})".strip() if text in ("", *given[:i]) else text
            for i, text in enumerate(given)
        ]
        rows = [(number, filled(dict(zip(headings, row, strict=False)))) for number, row in body]
        used = {heading for _, row in rows for heading in row} | set(given)
        return cls(grid.name, rows, [h for h in headings if h in used], grid.delimiter, flaws)

    def cells(self, heading: str | None) -> list[Any]:
        return [row[heading] for _, row in self.rows if heading and heading in row]

    @cached_property
    def columns(self) -> dict[str, str | None]:
        """A guess. In a list of mere messages, Type, Target and Priority are not ours."""
        columns: dict[str, str | None] = dict.fromkeys(self.headings)

        def take(key: str, among: Iterable[str]) -> None:
            free = [h for h in among if columns[h] is None and not h.startswith(NOTE)]
            if free and key not in columns.values():
                columns[max(free, key=lambda heading: bool(self.cells(heading)))] = key

        take("type", [heading for heading in self._named("type") if self._has_kinds(heading)])
        if "type" in columns.values() or (self._named("value") and self._named("target")):
            take("type", [h for h in self.headings if fold(h) in ("type", "injecttype")])
            for key in ("target", "value", "to"):
                take(key, self._named(key))
            # A heading such as "Shift" or "Item" may be the list's own.
            kinds = (
                TYPES.get(fold(as_text(c)))
                for h, k in columns.items()
                if k == "type"
                for c in self.cells(h)
            )
            used = {key for kind in kinds if kind for key in KINDS[kind].columns}
            for key in RULE_COLUMNS:
                named = [h for h in self.headings if h == key or (fold(h) == key and key in used)]
                take(key, sorted(named, key=lambda heading: heading != key))
            for key in sorted(ADDED_COLUMNS):
                named = [heading for heading in self.headings if meaning(heading)[0] == key]
                take(key, sorted(named, key=lambda heading: heading != key))
        take("time", self._named("time"))
        take("date", self._named("date"))
        if "time" not in columns.values():
            columns |= {h: "time" for h, key in columns.items() if key == "date"}
        take("expected", self._named("expected"))
        take("message", self._named("message"))
        take("subject", [h for h in self._named("message") if not _ranks(h).get("number")])
        for key in ("number", "from", "recipient"):
            take(key, self._named(key))
        if "type" not in columns.values():
            wordy = [heading for heading in self.headings if self._length(heading) > _SENTENCE]
            take("message", sorted(wordy, key=self._length, reverse=True))
        return columns

    def _named(self, key: str) -> list[str]:
        found = [heading for heading in self.headings if key in _ranks(heading)]
        return sorted(found, key=lambda heading: (heading != key, _ranks(heading)[key]))

    def _has_kinds(self, heading: str) -> bool:
        given = {as_text(cell) for cell in self.cells(heading)}
        changes = [kind for kind in KINDS if kind != MESSAGE]
        return (heading == "type" and MESSAGE in given) or any(
            TYPES.get(fold(text)) in changes or ("_" in text and suggest(text, changes, 0.7))
            for text in given
        )

    def _length(self, heading: str) -> float:
        texts = [as_text(cell) for cell in self.cells(heading)]
        return sum(map(len, texts)) / (len(texts) or 1)


def open_event_lists(
    data: bytes, *, encoding: str | None = None, warn: Warn = ignore
) -> list[EventList]:
    """Every sheet that holds anything, the likeliest first."""
    check_size(len(data))
    if is_archive(data) or is_workbook(data):
        grids, errors = [], []
        for read in open_sheets(data, TABLE, warn=warn).values():
            try:
                grids.append(read(MAX_INJECTS))
            except InputError as error:
                errors.append(error)
        if errors and not any(map(has_injects, grids)):
            raise errors[0]
        for each in errors:
            warn(f"A sheet was not read. {each}")
    elif (text := decode(data, warn, encoding)).lstrip().startswith(("{", "[")):
        faults: list[Fault] = []
        content = parse_json(text, faults)
        if faults:
            raise InputError(capped(faults))
        return [EventList.of_rows(content.get(TABLE) if isinstance(content, dict) else content)]
    else:
        refuse_markup(text)
        grids = [split_text(text, TABLE, MAX_INJECTS)]
        for remark in grids[0].remarks:
            warn(remark)
    lists = [(EventList.of_grid(grid), grid.hidden) for grid in grids if grid.rows]
    if not lists:
        raise refusal("The file is empty.", "Choose another.", TABLE)
    return [events for events, _ in sorted(lists, key=lambda pair: _merit(*pair), reverse=True)]


def has_injects(grid: Grid) -> bool:
    """Whether it has the headings of an events list: a time, and a message or a type."""
    return _heading_row(grid) is not None and is_event_list(EventList.of_grid(grid))


def is_event_list(events: EventList) -> bool:
    keys = set(events.columns.values())
    return "time" in keys and not keys.isdisjoint(("message", "type"))


def _merit(events: EventList, hidden: bool) -> tuple[Any, ...]:
    keys = {key: heading for heading, key in events.columns.items() if key}
    timed = len(events.cells(keys.get("time"))) * is_event_list(events)
    named = fold(events.name) in (TABLE, "msel")
    return timed > 0, named, not hidden, "type" in keys, min(len(keys), 4), timed


def _heading_row(grid: Grid) -> int | None:
    """The first of those that name the most columns."""
    best, most = None, 1
    for at, (_, row) in enumerate(grid.rows[:HEAD_ROWS]):
        named = [ranks for cell in row if isinstance(cell, str) and (ranks := _ranks(cell))]
        keys = {next(iter(ranks)) for ranks in named}
        if keys & {"time", "date"} and len(keys) > most:
            best, most = at, len(keys)
        # Below this, a row is data even if its text happens to read like headings.
        if best is not None and any(re.match(r"\d", as_text(cell)) for cell in row) and most > 2:
            break
    return best


@lru_cache(maxsize=4096)
def _ranks(heading: str) -> dict[str, int]:
    """The columns that a heading may name. The lower the rank, the surer."""
    bare = words(re.split(r"[(\[]", heading.replace("#", " no "), maxsplit=1)[0])
    if len(bare) > 5 or any(word.isdigit() for word in bare):
        return {}
    ranks = {}
    for key, patterns in _PATTERNS.items():
        said = bare
        if key == "time" and len(bare) > 1 and hours_in(bare[-1]) and bare[-2] != "in":
            said = bare[:-1]
        matches = (n for n, pattern in enumerate(patterns, 1) if pattern.fullmatch(" ".join(said)))
        if rank := next(matches, 0):
            ranks[key] = rank + 100 * (key == "time" and not _ACTUAL.isdisjoint(words(heading)))
    if not _OTHER_UNITS.isdisjoint(words(heading)) or meaning(heading)[0] in (
        "service_time",
        "due",
    ):
        ranks.pop("time", None)
    return ranks
