"""When a team is on shift. Worked out here again, so that a slip in `rules/` is caught."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count

from solver.model.plan import TIME_TOLERANCE
from solver.model.scenario import Scenario


class Calendar:
    """One team's shifts, in hours from time zero."""

    def __init__(self, scenario: Scenario, team: str) -> None:
        self.shift = scenario.shift_of(team)
        self.zero = scenario.settings.start or datetime(2000, 1, 1)

    def on_shift(self, time: float) -> bool:
        opens, _ = next(self._shifts_from(time))
        return opens <= time + TIME_TOLERANCE

    def may_leave(self, time: float, trip: float) -> bool:
        """A trip that fits in a whole shift must end in the one in which it begins."""
        opens, closes = next(self._shifts_from(time))
        fits = self.shift is not None and trip <= self.shift.hours
        return opens <= time + TIME_TOLERANCE and (
            not fits or time + trip <= closes + TIME_TOLERANCE
        )

    def after(self, time: float, hours: float, overrun: float = TIME_TOLERANCE) -> float:
        """When `hours` of work or travel end, with a pause between shifts."""
        shifts = self._shifts_from(time)
        while True:
            opens, closes = next(shifts)
            time = max(time, opens)
            if not time + hours > closes + overrun or hours == math.inf:
                return time + hours
            hours -= max(0.0, closes - time)

    def _shifts_from(self, time: float) -> Iterator[tuple[float, float]]:
        """The shifts that have not closed before `time`."""
        if self.shift is None or not abs(time) < 1e12:
            yield -math.inf, math.inf
            return
        for day in count(int(time // 24) - 2):
            opens = 24 * day + self.shift.opens
            closes = self._elapsed(opens + self.shift.hours)
            if closes >= time - TIME_TOLERANCE:
                yield self._elapsed(opens), closes

    def _elapsed(self, clock_hours: float) -> float:
        """From hours on the clock since the first midnight, to hours that have really passed."""
        midnight = self.zero.replace(hour=0, minute=0, second=0, microsecond=0, fold=0)
        try:
            then = (midnight + timedelta(hours=clock_hours)).utcoffset()
        except OverflowError:
            then = self.zero.utcoffset()
        forward = (then or timedelta()) - (self.zero.utcoffset() or timedelta())
        return clock_hours - (self.zero - midnight + forward).total_seconds() / 3600
