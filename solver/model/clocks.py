"""Hours from time zero, and clock times. Hours are elapsed hours, across a clock change too."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from solver.model.references import suggest

_ZONED = re.compile(r"(.*\d[Zz]?|.*[AaPp]\.?[Mm]\.?)(?: *\[(.*)\]| +([A-Za-z]{2}[\w/+ -]+))")


class UnknownZoneError(ValueError):
    """Its arguments are the problem and the mend."""


def moment_at(start: datetime, hour: float) -> datetime:
    """The clock time at `hour`. Raises `OverflowError` if that is off the calendar."""
    if start.tzinfo is None:
        return start + timedelta(hours=hour)
    return (start.astimezone(UTC) + timedelta(hours=hour)).astimezone(start.tzinfo)


def hour_of(start: datetime, moment: datetime) -> float:
    """Hours from `start` to `moment`, which is on the same clock unless it names its own."""
    moment = moment.replace(tzinfo=moment.tzinfo or start.tzinfo)
    # Python subtracts two times of one zone as they stand on the clock.
    change = (moment.utcoffset() or timedelta()) - (start.utcoffset() or timedelta())
    return (moment.replace(tzinfo=None) - start.replace(tzinfo=None) - change) / timedelta(hours=1)


def zone_name(start: datetime | None) -> str | None:
    """As in "Asia/Kathmandu". None for a plain time, or a fixed offset."""
    name = start.tzinfo.key if start and isinstance(start.tzinfo, ZoneInfo) else None
    return None if name == "UTC" else name


@cache
def zone_names() -> tuple[str, ...]:
    return tuple(sorted(available_timezones() - {"localtime", "Factory"}))


def split_zone(text: str) -> tuple[str, tzinfo | None]:
    """A time's text, and the zone that follows it in brackets or after a space."""
    if len(text) > 200 or not (parts := _ZONED.fullmatch(text.strip())):
        return text, None
    name = (parts[2] or parts[3] or "").strip().replace(" ", "_")
    if name.upper() == "UTC":
        return parts[1], UTC
    for known in zone_names():
        if known.casefold() == name.casefold():
            return parts[1], ZoneInfo(known)
    if parts[2] is None and "/" not in name:
        return text, None
    mend = suggest(name, zone_names()) or "Name one such as Asia/Kathmandu."
    raise UnknownZoneError(f'There is no time zone named "{name}".', mend)


def in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """The same time on that zone's clock. A time with no offset is on it already."""
    if zone is None:
        return moment
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def zoned_text(start: datetime) -> str:
    """As in "2026-10-29T20:00[America/New_York]". Only a time that comes twice needs its offset."""
    shown = start if start.fold else start.replace(tzinfo=None)
    stamp = shown.isoformat(timespec="auto" if start.second or start.microsecond else "minutes")
    return f"{stamp}[{zone_name(start)}]"


def time_of_day(hour: float) -> str:
    """7.5 is "07:30"."""
    return "{:02}:{:02}".format(*divmod(round(hour * 60) % 1440, 60))
