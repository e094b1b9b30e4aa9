"""The times of an events list, in the forms that exercise designers write them."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone, tzinfo

from dateutil import parser

from solver.files.cells import CellError, Unreadable, as_text, quoted, usable
from solver.files.headings import unit_of, words
from solver.files.numbers import normal
from solver.files.times import clock_mender, read_duration, read_hour
from solver.model.clocks import hour_of
from solver.model.wording import clock as clock_text

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY = re.compile(rf"({'|'.join(_WEEKDAYS)})(?:day|s|sday|nesday|rs?|rsday|urday)?\b\.?,? ?")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NAMED_DATE = re.compile(
    rf"(?:\d\d?(?:st|nd|rd|th)?[ -]?{_MONTH}|{_MONTH}\.? ?\d\d?(?:st|nd|rd|th)?)"
    r"(?:[ ,.-]*(?:19|20)?\d\d)?"
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})|(\d\d?)/(\d\d?)")
_NUMBERED_DAY = re.compile(r"day ?(\d{1,3})|d ?\+ ?(\d{1,3})")
_DATE_TIME_GROUP = re.compile(rf"(\d\d) ?(\d\d)(\d\d) ?([a-z]??) ?({_MONTH})? ?(\d\d|\d{{4}})?")
_FROM_START = re.compile(r"(?:[the]|startex|start)? ?\+ ?(\d.*)|startex")
_TIME = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\.?)?|\d\d?(?:\.?\d\d)? ?[ap]\.?m\.?|\d{4}"
_ENDS_IN_CLOCK = re.compile(
    rf"(?P<day>.*?)(?:^|[ ,@]+(?:at )?)(?P<clock>{_TIME})(?: ?(?:-|–|to) ?(?P<until>{_TIME}))?"
    r"(?: ?(?:hrs?|hours)\.?)? ?\(?(?P<zone>[zlj]|local|utc|gmt|[a-z]{1,2}[sde]?t)?\)?"
)
_CLOCK = re.compile(r"(\d\d??)[:.]?(\d\d)?(?::(\d\d))? ?(?:([ap])\.?m\.?)?")
# Military zones, from 12 hours behind UTC to 12 ahead. J and, by custom, L mean local time.
_ZONES = {letter: hours for hours, letter in enumerate("yxwvutsrqponzabcdefghiklm", -12)}
_ZONES |= {"utc": 0, "gmt": 0}
del _ZONES["l"]
_ELAPSED = {"t", "h", "e", "elapsed", "offset", "startex"}
MOVE_FLAG = " (--move-dates)"
_MOVE = f"Move the list to the scenario's start{MOVE_FLAG}"
# A list that begins later than this was probably written for other dates.
_FAR_HOURS = 72


@dataclass(frozen=True)
class Weekday:
    number: int


# Two dates are the readings of one in doubt, day first and month first. A number counts days.
Day = tuple[date, ...] | Weekday | int


@dataclass(frozen=True)
class When:
    """What a cell says of the day and of the time of day. `zone` is as it was written."""

    day: Day | None = None
    clock: timedelta | None = None
    zone: str = ""


class TimeColumn:
    """The times of a list's rows. Each row needs the others, to settle its day and its form.

    `cells` has each row's time and date by row number. A section's title is a date with no time.
    `plain` lists have only messages: they come from elsewhere, and are read more freely.
    With `move`, the earliest clock time becomes hour 0, and `start` is that time.
    """

    def __init__(
        self,
        cells: Mapping[int, tuple[object, object]],
        heading: str,
        start: datetime | None,
        *,
        plain: bool,
        move: bool,
        unit: float | None,
        warn: Callable[[int, str, str], None],
    ) -> None:
        self.start, self._warn, self._said = start, warn, set[str]()
        named = 1.0 if words(heading)[-2:] == ("of", "day") else unit_of(heading)
        self._unit, self._sure = unit or named, bool(unit) or named != 1
        self._elapsed = not _ELAPSED.isdisjoint(words(heading)[:1]) or "elapsed" in words(heading)
        self._cells = self._mended({n: c for n, (c, _) in cells.items() if c is not None}, plain)
        self._errors: dict[int, CellError] = {}
        near = (start or datetime.now()).date()
        whens = self._read(cells, near, plain)
        settled, doubt = _settle_order(list(whens.values()), near)
        self._whens = dict(zip(whens, settled, strict=True))
        if doubt and not move:
            self._once(next(iter(whens)), f"Dates in doubt were read like {doubt:%d %B %Y}.")
        if move and settled:
            first = settled[0]
            base = _moment(replace(first, clock=None, zone=""), datetime.combine(near, time()))
            base += (first.clock or timedelta()) * (first.day is None)
            self.start = min(_moment(when, base) for when in settled)
        self._last = 0.0

    def hour(self, row: int, mark: str | None) -> float:
        """Ask for the rows in order. Raises `CellError`."""
        if row in self._errors:
            raise self._errors[row]
        cell = self._cells[row]
        if when := self._whens.get(row):
            return self._clock_hour(row, when)
        if (later := _time_from_start(cell)) is not None:
            if not self._sure and later != "0" and re.fullmatch(r"[\d.,]+", later):
                remark = 'was read as hours. For minutes, end the heading with "(min)".'
                self._once(row, remark, cell)
            return read_duration(later, mark, self._unit)
        if self._elapsed:
            return read_duration(cell, mark, self._unit)
        return read_hour(cell, self.start, mark, self._unit, lambda w: self._warn(row, "time", w))

    def _mended(self, cells: dict[int, object], plain: bool) -> dict[int, object]:
        """A spreadsheet makes 700 of 0700."""
        if self._elapsed or self._sure:
            return cells
        texts = {row: text for row, cell in cells.items() if (text := _text(cell)).isdigit()}
        padded = {row: f"{t[:-2]:0>2}:{t[-2:]}" for row, t in texts.items() if 2 < len(t) < 5}
        if plain and len(padded) == len(texts) and None not in map(_clock, padded.values()):
            return cells | padded
        return dict(zip(cells, map(clock_mender(cells.values()), cells.values()), strict=True))

    def _read(
        self, cells: Mapping[int, tuple[object, object]], near: date, plain: bool
    ) -> dict[int, When]:
        """A day holds until the next is given, as under a merged cell."""
        whens: dict[int, When] = {}
        day: Day | None = None
        for row, (_, dated) in cells.items():
            cell = self._cells.get(row)
            try:
                bare = self._elapsed or _text(cell).isdigit() or isinstance(cell, float)
                when = None if bare else _read_when(cell, near)
                if dated is not None and (when or cell is None):
                    day = _read_day(dated, near)
                elif dated is not None:
                    self._warn(row, "date", "It is not used, as the time is no time of day.")
            except CellError as error:
                self._errors[row] = error
                continue
            if when:
                day = when.day if plain and when.day is not None else day
                whens[row] = replace(when, day=day) if when.day is None else when
        return whens

    def _clock_hour(self, row: int, when: When) -> float:
        cell, start = self._cells[row], self.start
        if start is None:
            raise CellError(
                f"{quoted(cell)} is a clock time, and the scenario has no start.",
                f"{_MOVE}, give hours from time zero, or fill in the start setting.",
            )
        moment = _moment(when, start)
        hour = hour_of(start, moment)
        if hour < 0:
            written = f"{moment.day} {moment:%B %Y, %H:%M}"
            raise CellError(
                f"{written} is before the scenario's start, {clock_text(0, start)} {start.year}.",
                f"{_MOVE}, or change its dates.",
            )
        if when.zone not in ("", "j", "l", "local") and not (start.tzinfo and _fixed_zone(when)):
            self._once(row, "was read on the scenario's own clock, without its zone.", cell)
        if when.day is None and moment.date() > start.date() and when.clock != timedelta(1):
            self._once(row, "has no date, and was read as the day after the start.", cell)
        if hour < self._last and not isinstance(when.day, tuple):
            self._once(row, "is earlier than the row above. If not, give it a date.", cell)
        if hour > _FAR_HOURS and row == next(iter(self._whens)):
            self._once(row, f"The list begins {hour / 24:,.0f} days after the start. {_MOVE}?")
        self._last = hour
        return hour

    def _once(self, row: int, remark: str, cell: object = None) -> None:
        if remark not in self._said:
            self._said.add(remark)
            self._warn(row, "time", remark if cell is None else f"{quoted(cell)} {remark}")


def is_timed(cell: object) -> bool:
    """Whether it is meant as a time, unlike "TBD", "As needed" or "Module 2"."""
    text = _text(cell)
    if re.match(r"[a-z]{4}", text) and not re.match(f"{_MONTH}|{_WEEKDAY.pattern}|start", text):
        return text in ("noon", "midnight") or bool(re.search(r"\d:\d\d", text))
    return bool(re.search(r"\d|noon|startex$", text)) or isinstance(cell, Unreadable)


def day_in(title: object) -> object:
    """The day that a section's title gives, as in "Day 2: response", or None."""
    for part in (title, *re.split(r" [-–—] |[:(),–—]", as_text(title))):
        with suppress(CellError):
            if (when := _read_when(part, date.today())) and when.day is not None:
                return part
    return None


def _time_from_start(cell: object) -> str | None:
    """What follows the plus of `T+90 min` or `H+2`."""
    found = _FROM_START.fullmatch(_text(cell))
    return (found[1] or "0") if found else None


def _read_when(cell: object, near: date) -> When | None:
    """None if it is neither a day nor a time of day. `near` gives a year or month left out."""
    if isinstance(usable(cell), datetime):
        assert isinstance(cell, datetime)
        # Spreadsheets give a time of day with no date one of their first days.
        dated = (cell.date(),) if cell.year > 1904 else None
        return None if cell.tzinfo else When(dated, _since_midnight(cell.time()))
    if isinstance(cell, date):
        return When((cell,))
    if isinstance(cell, time):
        return When(None, _since_midnight(cell))
    text = _text(cell).replace("noon", "12:00").replace("midnight", "00:00")
    text = re.sub(r"(?<=\d)t(?=\d)", " ", text)
    if (day := _day(text, near)) is not None:
        return When(day)
    if (group := _DATE_TIME_GROUP.fullmatch(text)) and (group[4] or group[5]):
        written = f"{group[1]} {group[5] or f'{near:%b}'.lower()} {group[6] or ''}".strip()
        day, clock = _day(written, near), _clock(group[2] + group[3])
        return When(day, clock, group[4]) if day and clock is not None else None
    if not (parts := _ENDS_IN_CLOCK.fullmatch(text)):
        return None
    clock, until = _clock(parts["clock"]), parts["until"] or ""
    # In "1:00-1:30 pm", the last word is for both.
    if clock is not None and "m" in until and "m" not in parts["clock"]:
        later = clock + timedelta(hours=12)
        clock = later if later <= (_clock(until) or timedelta()) else clock
    day = _day(parts["day"].rstrip(" -–:"), near)
    if clock is None or (parts["day"] and day is None):
        return None
    return When(day, clock, parts["zone"] or "")


def _read_day(cell: object, near: date) -> Day:
    """A cell of a column of dates or of numbered days."""
    text = _text(cell)
    # A spreadsheet's date, in a cell that has lost its format.
    if re.fullmatch(r"[34]\d{4}", text):
        return (date(1899, 12, 30) + timedelta(int(text)),)
    when = _read_when(f"day {text}" if re.fullmatch(r"\d\d?", text) else cell, near)
    if when is None or when.day is None:
        raise CellError(f"{quoted(cell)} is not a day.", "Write it like 2026-03-11, or Day 2.")
    return when.day


def _settle_order(whens: Sequence[When], near: date) -> tuple[list[When], date | None]:
    """Read every date in doubt the same way round. Also gives the first that was in doubt.

    The way that keeps the list's dates close together wins, and then the one nearer to `near`.
    """
    days = [when.day for when in whens if isinstance(when.day, tuple)]

    def spread(way: int) -> tuple[timedelta, timedelta]:
        read = [day[way] for day in days]
        return max(read) - min(read), abs(min(read) - near)

    if not (doubts := [day for day in days if len(day) > 1]):
        return list(whens), None
    way = min((0, -1), key=spread)
    settled = [replace(w, day=(w.day[way],)) if isinstance(w.day, tuple) else w for w in whens]
    return settled, doubts[0][way]


def _moment(when: When, start: datetime) -> datetime:
    """With no day, it is the first such time from `start` on."""
    zone, first = _fixed_zone(when) if start.tzinfo else None, start.date()
    if isinstance(when.day, tuple):
        first = when.day[0]
    elif isinstance(when.day, Weekday):
        first += timedelta((when.day.number - first.weekday()) % 7)
    else:
        first += timedelta(when.day or 0)
    found = datetime.combine(first, time(), zone or start.tzinfo) + (when.clock or timedelta())
    return found + timedelta(1) if when.day is None and found < start else found


def _fixed_zone(when: When) -> tzinfo | None:
    return timezone(timedelta(hours=_ZONES[when.zone])) if when.zone in _ZONES else None


def _text(cell: object) -> str:
    return " ".join(normal(as_text(cell)[:80]).lower().split())


def _since_midnight(clock: time) -> timedelta:
    return datetime.combine(date.min, clock.replace(tzinfo=None)) - datetime.min


def _clock(text: str) -> timedelta | None:
    if not (parts := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second = (int(part or 0) for part in parts.groups()[:3])
    if parts[4] and hour <= 12:
        hour = hour % 12 + 12 * (parts[4] == "p")
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if minute < 60 and second < 60 and clock <= timedelta(1) else None


def _day(text: str, near: date) -> Day | None:
    if numbered := _NUMBERED_DAY.fullmatch(text):
        return int(numbered[1]) - 1 if numbered[1] else int(numbered[2])
    if (weekday := _WEEKDAY.match(text)) and not (text := text[weekday.end() :]):
        return Weekday(_WEEKDAYS.index(weekday[1]))
    if _NAMED_DATE.fullmatch(text):
        with suppress(ValueError, OverflowError):
            return (parser.parse(text, default=datetime(near.year, 1, 1), dayfirst=True).date(),)
    if not (parts := _NUMERIC_DATE.fullmatch(text)):
        return None
    first, second = int(parts[1] or parts[5]), int(parts[3] or parts[6])
    year = int(parts[4] or near.year)
    if len(parts[1] or "") == 4:
        readings = [(first, second, year)]
    else:
        year += 2000 * (year < 100)
        # Nobody puts the month first with dots.
        readings = [(year, second, first), *([(year, first, second)] * (parts[2] != "."))]
    found = []
    for reading in dict.fromkeys(readings):
        with suppress(ValueError):
            found.append(date(*reading))
    return tuple(found) or None
