"""Best-first search over partial plans, built one team after another.

A label is a set of visits made, where and when its team is free, its lateness and its load on each
cut. Its `bound` holds for every plan that it leads to, so the least in the queue holds for all.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.routing.proving.cuts import Cuts
from solver.routing.proving.grid import Grid
from solver.routing.proving.memory import States
from solver.routing.proving.visits import NONE, Visits
from solver.rules.network import OPEN
from solver.rules.timing import arrival_time, finish_time, lateness_cost, start_time
from solver.runtime.kernels import inner_kernel, tight_kernel

# What `advance` returns, if not a complete label.
PAUSED, EXHAUSTED, FULL = -1, -2, -3
# Places in `Labels.counts`.
STORED, QUEUED = 0, 1


class Labels(NamedTuple):
    """`made` has a bit for each visit, and `place` is an origin. `queue` is a heap, by bound.

    Labels that may dominate each other are chained through `rival`, from an entry of `table`.
    A dominated label leaves its chain, and its cost becomes infinite.
    """

    made: Ints
    team: Ints
    place: Ints
    source: Ints
    parent: Ints
    rival: Ints
    start: Floats
    free: Floats
    cost: Floats
    bound: Floats
    load: Floats
    queue: Ints
    table: Ints
    counts: Ints


class Outlook(NamedTuple):
    """A relaxation at its best point. `prices` has one for each cut that the labels track."""

    grid: Grid
    states: States
    values: Floats
    rewards: Floats
    prices: Floats


@tight_kernel
def advance(
    labels: Labels, visits: Visits, cuts: Cuts, outlook: Outlook, cutoff: float, rounds: int
) -> int:
    """Extend up to `rounds` labels, keeping those below `cutoff`. A complete one stays queued."""
    count = len(visits.hospital)
    room = len(labels.made) - count * len(visits.supplied) * (len(cuts.dc) + 1) - 2
    for _ in range(rounds):
        if labels.counts[QUEUED] == 0 or labels.bound[labels.queue[0]] >= cutoff:
            return EXHAUSTED
        label = labels.queue[0]
        if labels.made[label] == (1 << count) - 1 and labels.cost[label] < np.inf:
            return label
        if labels.counts[STORED] > room:
            return FULL
        _dequeue(labels)
        if labels.cost[label] < np.inf:
            _extend(labels, visits, cuts, outlook, label, cutoff)
    return PAUSED


@inner_kernel
def _extend(
    labels: Labels, visits: Visits, cuts: Cuts, outlook: Outlook, label: int, cutoff: float
) -> None:
    """By each visit, from each DC, with each wait for an escape. Or hand over to the next team."""
    count, shifts = len(visits.hospital), visits.shifts
    made, team, cost = labels.made[label], labels.team[label], labels.cost[label]
    may_hand_over = True
    for visit in range(count + 1):
        if visit < count:
            if made >> visit & 1:
                continue
            later = False
            for other in range(team + 1, len(visits.release)):
                later |= visits.may_serve[other, visit]
            may_hand_over &= later
            after = visits.follows[visit]
            if not visits.may_serve[team, visit] or (after != NONE and not made >> after & 1):
                continue
            trip = visits.hours[labels.place[label], visit]
            there = arrival_time(shifts, team, labels.free[label], trip)
        elif not may_hand_over:
            return
        for source in range(len(visits.supplied) if visit < count else 1):
            wait = visits.supplied[source, visit] if visit < count else 0.0
            while wait < np.inf:
                new = labels.counts[STORED]
                labels.parent[new], labels.source[new] = label, source
                for cut in range(len(cuts.dc)):
                    labels.load[new, cut] = labels.load[label, cut]
                if visit == count:
                    labels.made[new], labels.team[new] = made, team + 1
                    labels.place[new], labels.cost[new] = count + team + 1, cost
                    labels.free[new], wait = visits.release[team + 1], np.inf
                else:
                    start = start_time(shifts, team, there, wait)
                    free = finish_time(shifts, team, start, visits.service[visit])
                    late = lateness_cost(visits.weight[visit], visits.due[visit], free)
                    if free == np.inf or cost + late >= cutoff:
                        break
                    labels.made[new], labels.team[new] = made | 1 << visit, team
                    labels.place[new], labels.cost[new] = visit, cost + late
                    labels.start[new], labels.free[new] = start, free
                    wait = _draw(cuts, labels.load[new], visit, source, start)
                bound = max(labels.bound[label], _bound(labels, visits, cuts, outlook, new))
                if bound < cutoff and _is_undominated(labels, new):
                    labels.bound[new] = bound
                    _enqueue(labels, new)


@inner_kernel
def _draw(cuts: Cuts, load: Floats, visit: int, source: int, start: float) -> float:
    """Add a visit's load. Return the next start at which it would be less."""
    escape = np.inf
    for cut in range(len(load)):
        counted = cuts.dc[cut] == OPEN or cuts.dc[cut] == source
        if counted and cuts.load[visit, cut] > 0 and start < cuts.escape[visit, cut]:
            load[cut] += cuts.load[visit, cut]
            escape = min(escape, cuts.escape[visit, cut])
    return escape


@inner_kernel
def _bound(labels: Labels, visits: Visits, cuts: Cuts, outlook: Outlook, label: int) -> float:
    """Also fills the room in a cut that no visit can use any more, so that more labels compare."""
    count, teams, grid, states = len(visits.hospital), len(visits.release), outlook.grid, outlook.states
    made, team, free = labels.made[label], labels.team[label], labels.free[label]
    total = labels.cost[label]
    for cut in range(len(cuts.dc)):
        room = cuts.capacity[cut] - labels.load[label, cut]
        if room < 0:
            return np.inf
        usable = 0.0
        for visit in range(count):
            if not made >> visit & 1 and (team < teams - 1 or free < cuts.escape[visit, cut]):
                usable += cuts.load[visit, cut]
        if usable < room:
            # A hair less, as the sums to come are rounded differently.
            labels.load[label, cut] = cuts.capacity[cut] * (1 - 1e-14) - usable
        total -= outlook.prices[cut] * min(room, usable)
    for visit in range(count):
        total += 0.0 if made >> visit & 1 else outlook.rewards[visit]
    times, now, later = grid.times[grid.kind[team]], 0, grid.times.shape[1]
    while later - now > 1:
        middle = (now + later) >> 1
        now, later = (middle, later) if times[middle] <= free else (now, middle)
    for other in range(team, teams):
        least = 0.0
        for visit in range(count):
            step = grid.gap[count + other, visit]
            if other == team:
                step = now + grid.trip[labels.place[label], visit]
            if made >> visit & 1 or step >= len(times):
                continue
            state, bit = states.first[visit], 0
            while states.remembers[visit, bit] != NONE:
                state += (made >> states.remembers[visit, bit] & 1) << bit
                bit += 1
            least = min(least, outlook.values[grid.kind[other], state, step])
        total += least
    return max(total, labels.cost[label])


@inner_kernel
def _is_undominated(labels: Labels, new: int) -> bool:
    """If so, it joins its chain, and drops the labels that it dominates."""
    made, team, place = labels.made[new], labels.team[new], labels.place[new]
    mixed = (made + (place << 40) + (team << 52)) * 0x2545F4914F6CDD1D
    entry = (mixed ^ mixed >> 32) & (len(labels.table) - 1)
    before, old = NONE, labels.table[entry]
    while old != NONE:
        worse = better = (
            labels.made[old] == made and labels.team[old] == team and labels.place[old] == place
        )
        worse &= labels.free[old] <= labels.free[new] and labels.cost[old] <= labels.cost[new]
        better &= labels.free[old] >= labels.free[new] and labels.cost[old] >= labels.cost[new]
        for cut in range(labels.load.shape[1] if worse or better else 0):
            worse &= labels.load[old, cut] <= labels.load[new, cut]
            better &= labels.load[old, cut] >= labels.load[new, cut]
        if worse:
            return False
        if not better:
            before = old
        elif before == NONE:
            labels.cost[old], labels.table[entry] = np.inf, labels.rival[old]
        else:
            labels.cost[old], labels.rival[before] = np.inf, labels.rival[old]
        old = labels.rival[old]
    labels.rival[new], labels.table[entry] = labels.table[entry], new
    return True


@inner_kernel
def _enqueue(labels: Labels, new: int) -> None:
    queue, place = labels.queue, labels.counts[QUEUED]
    while place > 0 and labels.bound[queue[(place - 1) >> 1]] >= labels.bound[new]:
        queue[place], place = queue[(place - 1) >> 1], (place - 1) >> 1
    queue[place] = new
    labels.counts[STORED] += 1
    labels.counts[QUEUED] += 1


@inner_kernel
def _dequeue(labels: Labels) -> None:
    labels.counts[QUEUED] -= 1
    queue, bound, size, place = labels.queue, labels.bound, labels.counts[QUEUED], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and bound[queue[child + 1]] < bound[queue[child]]:
            child += 1
        if bound[queue[child]] >= bound[queue[size]]:
            break
        queue[place], place = queue[child], child
    queue[place] = queue[size]
