"""Numbers, times and lists as a planner reads them."""

import math
from collections.abc import Iterable, Sequence, Sized
from contextlib import suppress
from datetime import datetime

from solver.model.clocks import moment_at


def number(value: float, decimals: int = 1) -> str:
    """1,234.5, with no trailing zeros. A small amount gets more digits rather than showing as 0."""
    if 1e-6 < abs(value) < 10**-decimals:
        decimals = 1 - int(f"{value:e}".split("e")[1])
    text = f"{value:z,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def units(amount: float, item: str | None = None) -> str:
    """As in "20 units of blood". Not rounded: a unit too few can leave a hospital unserved."""
    return f"{amount:,.10g} unit{'' if amount == 1 else 's'}{f' of {item}' if item else ''}"


def item_name(item: str | None) -> str:
    return item or "general supply"


def item_among(item: str | None, items: Sized) -> str | None:
    """The general supply needs its name only where it is one of several `items`."""
    return item_name(item) if len(items) > 1 else item


def hours(duration: float) -> str:
    """A length of time: "2.5 h", or "20 min" below an hour."""
    return f"{number(duration * 60, 0)} min" if 0 < duration < 0.99 else f"{number(duration)} h"


def clock(hour: float, start: datetime | None) -> str:
    """A point in time: "Wed 11 Mar 15:30" where the scenario has a start, else "hour 4.5"."""
    if hour == math.inf:
        return "never"
    if start:
        with suppress(OverflowError):
            when = moment_at(start, round(hour * 60) / 60)
            return f"{when:%a} {when.day} {when:%b %H:%M}"
    return f"hour {number(hour)}"


def counted(amount: float, noun: str, plural: str | None = None) -> str:
    """As in "1 team" and "3 teams"."""
    figure = number(amount, 2)
    return f"{figure} {noun if figure == '1' else plural or noun + 's'}"


def listed(words: Iterable[str]) -> str:
    """As in "A, B and C"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def some_names(names: Sequence[str], most: int = 8) -> str:
    """As in "A, B and 3 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")
