"""The scenario's clock, for a script that labels hours by itself."""

from datetime import datetime, timedelta

from solver.model.clocks import moment_at

_EPOCH, _HOUR = datetime(1970, 1, 1), timedelta(hours=1)


def wall_clock(start: datetime | None, until: float) -> list[tuple[float, float]] | None:
    """Pairs of an hour and what to add from then on, to get the clock's hours since 1970.

    There is one for hour zero, and one for each change of the clocks. None without a calendar.
    """
    if start is None:
        return None

    def ahead(minute: int) -> float:
        shown = moment_at(start, minute / 60).replace(tzinfo=None)
        return round((shown - _EPOCH) / _HOUR - minute / 60, 6)

    # Well past the end, as a chart has a margin.
    last = round(60 * (1.5 * until + 48))
    step = max(7 * 1440, last // 2000)
    try:
        changes = [(0.0, ahead(0))]
        for low in range(0, last, step):
            high = low + step
            if abs(ahead(high) - changes[-1][1]) > 1e-3:
                while high - low > 1:
                    middle = (low + high) // 2
                    changed = abs(ahead(middle) - changes[-1][1]) > 1e-3
                    low, high = (low, middle) if changed else (middle, high)
                changes.append((high / 60, ahead(high)))
    except OverflowError:
        return None
    return changes
