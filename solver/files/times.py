"""Durations and clock times as people type them, turned into hours."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from solver.files.cells import CellError, as_text, quoted, usable
from solver.files.headings import hours_in
from solver.files.numbers import normal, read_number
from solver.model.clocks import UnknownZoneError, hour_of, in_zone, split_zone
from solver.model.entities import CLOSED
from solver.model.errors import Warn, ignore

_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)
# A time this many hours after the start more likely has the wrong year.
_FAR = 300 * 24
# Spreadsheets store a date as the days since this one.
_SERIAL_ZERO = date(1899, 12, 30)
# Those of the years 2000 to 2099. As hours, they would be over four years.
_SERIALS = 36_526, 73_051
_SPAN = re.compile(r"(\d{1,6})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?min)?")
_WITH_UNIT = re.compile(r"([-+\d.,]+) ?([^\W\d]+)\.?")
_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)
_FOUR_DIGITS = re.compile(r"([01]\d|2[0-3]|24(?=00))([0-5]\d)(?: ?h(?:ou)?rs?)?")
_DATE = re.compile(r"(\d{1,4})([-/.年]) ?(\d{1,2})[-/.月] ?(\d{1,4})日?(?:[ ,T]+(.+))?")
_NAMED = re.compile(r"(?:[a-z]{3,9},? )??(\d\d?[ -][a-z]{3,9}|[a-z]{3,9} \d\d?)[ ,-]+(\d{4}),?(.*)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_END_OF_DAY = "24:00"
_EXAMPLE = "Write it like 2026-03-11 15:00."
# The two readings of 03/04 are at least 27 days apart, so at most one is this near the start.
_NEAR = timedelta(days=13)


def read_duration(cell: object, mark: str | None = "", unit: float = 1.0) -> float:
    """Hours, from a number of `unit` hours, `2:30` or `90 min`."""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell.replace(tzinfo=None)) - datetime.min
    if isinstance(cell, timedelta):
        return cell / _HOUR
    if isinstance(cell, str):
        text = normal(cell).strip()
        if span := _SPAN.fullmatch(text):
            return int(span[1]) + int(span[2]) / 60 + int(span[3] or 0) / 3600
        if (given := _WITH_UNIT.fullmatch(text)) and (own_unit := hours_in(given[2])):
            cell, unit = given[1], own_unit
    number = read_number(cell, mark)
    # Dividing keeps 90 minutes exactly 1.5 hours.
    return number / round(1 / unit) if unit < 1 else number * unit


def read_hour(
    cell: object,
    start: datetime | None,
    mark: str | None = "",
    unit: float = 1.0,
    warn: Warn = ignore,
) -> float:
    """Hours from time zero, from a number of hours or from a clock time."""
    cell = clock_mender([cell])(cell)
    text = normal(cell).strip() if isinstance(cell, str) else ""
    if start and text == _END_OF_DAY:
        return hour_of(start, datetime.combine(start.date(), time()) + _DAY)
    clock = _time_of_day(cell)
    if not (clock or isinstance(cell, date) or _DATE.fullmatch(text) or _named_date(text)):
        hours = read_duration(cell, mark, unit)
        days = hours / unit
        if _SERIALS[0] <= days < _SERIALS[1] or (
            start and abs(days - (start.date() - _SERIAL_ZERO).days) < 60
        ):
            warn(
                f"{quoted(cell)} was read as {hours:,.0f} hours. If it is the date "
                f"{_SERIAL_ZERO + days * _DAY}, format its cell as a date."
            )
        elif start and (_SPAN.fullmatch(text) or _FOUR_DIGITS.fullmatch(text or as_text(cell))):
            warn(f"{quoted(cell)} was read as time from the start. Write a clock time like 14:30.")
        return hours
    if start is None:
        raise CellError(
            f"{quoted(cell)} is a clock time, and the scenario has no start.",
            "Give hours from time zero, or fill in the start setting.",
        )
    if clock is not None:
        moment = datetime.combine(start.date(), clock, start.tzinfo)
        if moment < start:
            moment += _DAY
            warn(f"{quoted(cell)} has no date, and was read as the day after the start.")
        return _hour_of(cell, start, moment, warn)
    moment = read_moment(cell, start, warn)
    if moment.tzinfo and not start.tzinfo:
        problem = f"{quoted(cell)} has a time zone, and the scenario's start has none."
        raise CellError(problem, "Give both a zone, or neither.")
    hour = _hour_of(cell, start, moment, warn)
    if hour < 0 or hour > _FAR:
        how = "before" if hour < 0 else f"{hour // 24:,.0f} days after"
        alone = " A date alone means 00:00." if -24 < hour < 0 and moment.time() == time() else ""
        warn(f"{quoted(cell)} is {how} the start, {start:%Y-%m-%d %H:%M}.{alone}")
    return hour


def _hour_of(cell: object, start: datetime, moment: datetime, warn: Warn) -> float:
    moment = moment.replace(tzinfo=moment.tzinfo or start.tzinfo)
    first, second = (hour_of(start, moment.replace(fold=fold)) for fold in (0, 1))
    if first < second and not moment.fold:
        warn(f"{quoted(cell)} comes twice, as the clocks go back. It was read as the first.")
    elif first > second:
        warn(f"{quoted(cell)} is skipped, as the clocks go forward. It was read on the old clock.")
    return hour_of(start, moment)


def read_time_of_day(cell: object) -> float:
    """Hours since midnight, from `07:30`, `7:30 am`, `0730` or `7`."""
    if isinstance(cell, timedelta) and timedelta() <= cell <= _DAY:
        return cell / _HOUR
    text = normal(as_text(cell)).strip()
    if digits := _FOUR_DIGITS.fullmatch(text.zfill(4) if len(text) == 3 else text):
        text = ":".join(digits.groups())
    if text in (_END_OF_DAY, "24"):
        return 0.0
    if (clock := _clock(re.sub(r"(?<=\d) ?h ?(?=\d)", ":", text).removesuffix("h"))) is None:
        raise CellError(f"{quoted(cell)} is not a time of day.", "Write it like 07:00.")
    return clock.hour + clock.minute / 60 + clock.second / 3600


def read_trip(cell: object, mark: str | None = "", unit: float = 1.0) -> float | str:
    """A trip's hours, or the word for a closed one."""
    closed = isinstance(cell, str) and cell.strip().lower() == CLOSED
    return CLOSED if closed else read_duration(cell, mark, unit)


def clock_mender(column: Iterable[object]) -> Callable[[object], object]:
    """Turns 1430 into 14:30 if the column shows, by a cell such as 0900, that it holds clocks."""

    def parts(cell: object) -> re.Match[str] | None:
        return _FOUR_DIGITS.fullmatch(as_text(cell).strip())

    if any(isinstance(cell, str) and cell.startswith("0") and parts(cell) for cell in column):
        return lambda cell: ":".join(found.groups()) if (found := parts(cell)) else cell
    return lambda cell: cell


def _time_of_day(cell: object) -> time | None:
    text = normal(cell).strip() if isinstance(cell, str) else ""
    return cell if isinstance(cell, time) else None if text.isdigit() else _clock(text)


def read_moment(cell: object, near: datetime | None = None, warn: Warn = ignore) -> datetime:
    """A date and time. Day and month in doubt are settled only by being `near` a known time."""
    if isinstance(usable(cell), date):
        assert isinstance(cell, date)
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    try:
        text, zone = split_zone(normal(cell).strip() if isinstance(cell, str) else "")
        return in_zone(_read_stamp(cell, text, near, warn), zone)
    except UnknownZoneError as error:
        raise CellError(*error.args) from None
    except OverflowError:
        raise CellError(f"{quoted(cell)} is not a date and time.", _EXAMPLE) from None


def _read_stamp(cell: object, text: str, near: datetime | None, warn: Warn) -> datetime:
    with suppress(ValueError):
        return datetime.fromisoformat(text)
    readings = _readings(text)
    if len(readings) > 1 and near:
        zero = near.replace(tzinfo=None)
        if close := [when for when in readings if abs(when.replace(tzinfo=None) - zero) < _NEAR]:
            warn(f"{quoted(cell)} was read as {close[0]:%d %B %Y}, which is near the start.")
            return close[0]
    if len(readings) > 1:
        either = " or ".join(f"{when:%d %B}" for when in readings)
        raise CellError(f"{quoted(cell)} could be {either}.", _EXAMPLE)
    if not readings:
        raise CellError(f"{quoted(cell)} is not a date and time.", _EXAMPLE)
    return readings[0]


def _readings(text: str) -> list[datetime]:
    days: list[tuple[int, int, int]] = []
    rest = ""
    if named := _named_date(text):
        days, rest = [named[0]], named[1]
    elif parts := _DATE.fullmatch(text):
        first, middle, last, rest = int(parts[1]), int(parts[3]), int(parts[4]), parts[5] or ""
        if len(parts[1]) == 4:
            days = [(first, middle, last)]
        elif len(parts[4]) == 4:
            # Nobody puts the month first with dots.
            days = [(last, middle, first), *([(last, first, middle)] if parts[2] != "." else [])]
    written = rest.removesuffix("UTC").strip()
    later = timedelta(days=written == _END_OF_DAY)
    clock = _clock(written if written and not later else "0")
    zone = UTC if rest.endswith("UTC") else None
    found = set()
    for day in days if clock else ():
        with suppress(ValueError, OverflowError):
            found.add(datetime.combine(date(*day), clock or time(), zone) + later)
    return sorted(found)


def _named_date(text: str) -> tuple[tuple[int, int, int], str] | None:
    if not (parts := _NAMED.fullmatch(text.lower())):
        return None
    day, month = sorted(re.split("[ -]", parts[1]))
    if month[:3] not in _MONTHS:
        return None
    return (int(parts[2]), _MONTHS.index(month[:3]) + 1, int(day)), parts[3]


def _clock(text: str) -> time | None:
    if not (parts := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second = (int(part or 0) for part in parts.groups()[:3])
    if parts[4] and hour <= 12:
        hour = hour % 12 + (12 if parts[4].lower() == "p" else 0)
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None
