"""A relaxation of the teams' work, on a grid of equal steps of working time.

A team's clock stands still while it rests, so a service or a trip takes the same steps at any hour.
Every time is rounded down. Only the rule that a trip must fit in what is left of a shift is lost.
The grid ends at a horizon, and any horizon is valid: a visit may always be left off the grid, for
the lateness that it would have if it started there.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.routing.proving.cuts import Cuts
from solver.routing.proving.visits import Visits
from solver.rules import timing

# A visit this much shorter than is usual stays off the grid: the shortest sets the kernel's pace.
TOO_SHORT = 0.1


class Grid(NamedTuple):
    """Teams with the same shifts and the same hospitals open to them are of one `kind`.

    `times[kind, step]` is the hour at which a step begins, and `lateness[kind, visit, step]` the
    cost of a start in it. A start before step `escape[kind, visit, cut]` counts against the cut.
    `gap[origin, visit]` is the steps from a start at the origin, or from step 0 for a base, to one
    at the visit. `trip` is the steps of the trip alone. No gap between visits on the grid is below
    `block`. `off_grid` is what a visit costs at the least if it is not on the grid.
    """

    kind: Ints
    times: Floats
    lateness: Floats
    escape: Ints
    gap: Ints
    trip: Ints
    block: int
    off_grid: Floats


def grid_of(visits: Visits, cuts: Cuts, horizon: float, steps: int) -> Grid:
    """About so many steps. Their length is a power of two, so round times lose nothing."""
    count, origin = len(visits.hospital), float(visits.release.min())
    keys = [
        (shifts.tobytes(), may.tobytes())
        for shifts, may in zip(visits.shifts, visits.may_serve, strict=True)
    ]
    teams, kind = np.unique([keys.index(key) for key in keys], return_inverse=True)
    span = max(horizon - origin, 1e-3)
    work = span * min(1.0, visits.shifts[:, 0, 0].max() / timing.DAY)
    length = 2.0 ** round(math.log2(work / steps))
    worked: Floats = length * np.arange(math.ceil(work / length) + 1, dtype=np.float64)
    times = np.array([_after_working(visits, team, origin, worked) for team in teams])
    times[:, 0], last = origin, len(worked) - 1

    def in_steps(hours: Floats) -> Ints:
        return np.minimum(hours / length, last).astype(np.int64)

    def step_at(kind: int, hours: Floats) -> Ints:
        return np.maximum(np.searchsorted(times[kind], hours, "right") - 1, 0)

    trip = in_steps(visits.least_hours)
    gap = np.vstack(
        [
            in_steps(visits.service[:, None] + visits.least_hours[:count]),
            *(
                trip[count + team] + step_at(own, visits.release[[team]])
                for team, own in enumerate(kind)
            ),
        ]
    )
    shortest = gap[:count].min(axis=1)
    on_grid = shortest >= max(1, TOO_SHORT * np.median(np.sort(shortest)[: count // 2 + 1]))
    lateness, off_grid = np.empty((len(teams), count, last)), np.full(count, np.inf)
    for own, team in enumerate(teams):
        finish = _after_working(visits, team, origin, worked + visits.service[:, None])
        finish = np.maximum(finish, (visits.ready + visits.service)[:, None])
        cost = visits.weight[:, None] * np.maximum(finish - visits.due[:, None], 0)
        may, first = visits.may_serve[team], step_at(own, visits.ready)
        beyond = cost[np.arange(count), np.where(on_grid, last, first)]
        off_grid[may] = np.minimum(off_grid, beyond)[may]
        cost[~(may & on_grid)[:, None] | (np.arange(last + 1) < first[:, None])] = np.inf
        lateness[own] = cost[:, :last]
    escape = np.array([step_at(own, cuts.escape) for own in range(len(teams))])
    block = int(shortest[on_grid].min(initial=last))
    return Grid(kind, times, lateness, escape, gap, trip, block, off_grid)


def _after_working(visits: Visits, team: int, origin: float, hours: Floats) -> Floats:
    """The soonest that the team has worked so many hours since `origin`."""
    shifts = visits.shifts
    if not timing.rests(shifts, team):
        return origin + hours
    day, opens, worked, most = timing.shift_at(shifts, team, origin), [], [0.0], hours.max()
    while worked[-1] <= most:
        opens.append(max(origin, timing.opens(shifts, team, day)))
        worked.append(worked[-1] + max(0.0, timing.closes(shifts, team, day) - opens[-1]))
        day += 1
    # Each shift may be overrun by the noise.
    ends = np.array(worked[1:]) + 100 * timing.SHIFT_NOISE
    shift = np.searchsorted(ends, hours)
    return np.array(opens)[shift] + hours - np.array(worked)[shift]
