"""A scenario's shifts as hours from time zero, which is how the timing rules read them."""

import math
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from solver.model.arrays import Floats
from solver.model.clocks import hour_of, zone_name, zoned_text
from solver.model.scenario import Scenario
from solver.rules.timing import DAY, Shifts, no_rest

# Clock changes are followed for this long after all the work could be done.
DAYS_AHEAD = 400
MOST_DAYS = 45_000


def shift_table(scenario: Scenario) -> Shifts:
    shifts = [scenario.shift_of(team.name) for team in scenario.teams]
    if not any(shifts):
        return no_rest(len(shifts))
    start, days = scenario.settings.start or datetime(2000, 1, 1), 1
    if zone_name(start):
        times = [b.arrival for b in scenario.batches] + [t.release for t in scenario.teams]
        begins = max(*times, *(closure.until for closure in scenario.closures), 0.0)
        work = sum(h.service_time for h in scenario.hospitals) / min(s.hours for s in shifts if s)
        days = min(MOST_DAYS, DAYS_AHEAD + int(begins / DAY + work), (9999 - start.year) * 365 + 1)
    table = np.full((len(shifts), 1 + days, 2), math.inf)
    for row, shift in zip(table, shifts, strict=True):
        if shift:
            row[0], row[1:] = (
                shift.hours,
                _days(zoned_text(start), start, shift.opens, shift.hours, days),
            )
    return table


@lru_cache(64)
def _days(key: str, start: datetime, opens: float, hours: float, days: int) -> Floats:
    """From the day before the start. `key` tells apart equal moments in different zones."""
    midnight = datetime(start.year, start.month, start.day)
    ends = timedelta(hours=opens), timedelta(hours=opens + hours)
    return np.array(
        [
            [hour_of(start, midnight + timedelta(day) + end) for end in ends]
            for day in range(-1, days - 1)
        ]
    )
