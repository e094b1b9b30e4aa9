"""Best-first search over partial plans. The team that is free first makes a visit, or stops.

A label is a set of visits made, where and when each team is free, the lateness and the load on each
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
# A large odd number, to scatter the table's entries.
MIXER = 0x2545F4914F6CDD1D


class Labels(NamedTuple):
    """`made` has a bit for each visit, and `queue` is a heap by bound.

    `place[label, team]` is an origin, or `NONE` for a team that has stopped and is never `free`.
    `team`, `source` and `start` are those of the step from the `parent`.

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
    """By each visit, from each DC, with each wait for an escape. Visit `NONE` is to stop."""
    made, cost, shifts, team = labels.made[label], labels.cost[label], visits.shifts, 0
    for other in range(len(visits.release)):
        if labels.free[label, other] < labels.free[label, team]:
            team = other
    for visit in range(NONE, len(visits.hospital)):
        if not _may_come_next(labels, visits, label, team, visit):
            continue
        trip = visits.hours[labels.place[label, team], visit]
        there = arrival_time(shifts, team, labels.free[label, team], trip)
        for source in range(1 if visit == NONE else len(visits.supplied)):
            wait = 0.0 if visit == NONE else visits.supplied[source, visit]
            while wait < np.inf:
                new = _child(labels, label, team, visit, source)
                if visit == NONE:
                    labels.free[new, team] = wait = np.inf
                else:
                    start = start_time(shifts, team, there, wait)
                    free = finish_time(shifts, team, start, visits.service[visit])
                    late = lateness_cost(visits.weight[visit], visits.due[visit], free)
                    if free == np.inf or cost + late >= cutoff:
                        break
                    labels.made[new], labels.cost[new] = made | 1 << visit, cost + late
                    labels.start[new], labels.free[new, team] = start, free
                    wait = _draw(cuts, labels.load[new], visit, source, start)
                bound = max(labels.bound[label], _bound(labels, visits, cuts, outlook, new))
                if bound < cutoff and _is_undominated(labels, outlook.grid.kind, new):
                    labels.bound[new] = bound
                    _enqueue(labels, new)


@inner_kernel
def _may_come_next(labels: Labels, visits: Visits, label: int, team: int, visit: int) -> bool:
    made = labels.made[label]
    if visit != NONE:
        after = visits.follows[visit]
        in_order = after == NONE or made >> after & 1 == 1
        return made >> visit & 1 == 0 and visits.may_serve[team, visit] and in_order
    for left in range(len(visits.hospital)):
        covered = made >> left & 1 == 1
        for other in range(len(visits.release)):
            working = other != team and labels.place[label, other] != NONE
            covered |= working and visits.may_serve[other, left]
        if not covered:
            return False
    return True


@inner_kernel
def _child(labels: Labels, label: int, team: int, visit: int, source: int) -> int:
    """A copy in the first free row, which is kept only if it is queued."""
    new = labels.counts[STORED]
    labels.parent[new], labels.team[new], labels.source[new] = label, team, source
    labels.made[new], labels.cost[new] = labels.made[label], labels.cost[label]
    for cut in range(labels.load.shape[1]):
        labels.load[new, cut] = labels.load[label, cut]
    for other in range(labels.free.shape[1]):
        labels.place[new, other] = visit if other == team else labels.place[label, other]
        labels.free[new, other] = labels.free[label, other]
    return int(new)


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
    count, made, total = len(visits.hospital), labels.made[label], labels.cost[label]
    soonest = np.inf
    for team in range(len(visits.release)):
        soonest = min(soonest, labels.free[label, team])
    for cut in range(len(cuts.dc)):
        room, usable = cuts.capacity[cut] - labels.load[label, cut], 0.0
        if room < 0:
            return np.inf
        for visit in range(count):
            load = cuts.load[visit, cut]
            fits = (made >> visit & 1 == 0) & (soonest < cuts.escape[visit, cut]) & (load <= room)
            usable += load * fits
        if usable < room:
            # A hair less, as the sums to come are rounded differently.
            labels.load[label, cut] = cuts.capacity[cut] * (1 - 1e-14) - usable
        total -= outlook.prices[cut] * min(room, usable)
    for visit in range(count):
        total += 0.0 if made >> visit & 1 else outlook.rewards[visit]
    for team in range(len(visits.release)):
        if labels.place[label, team] != NONE:
            total += _onward(
                outlook, made, team, labels.place[label, team], labels.free[label, team]
            )
    return max(total, labels.cost[label])


@inner_kernel
def _onward(outlook: Outlook, made: int, team: int, place: int, free: float) -> float:
    """The cost of the team's cheapest relaxed path from here."""
    grid, states, least = outlook.grid, outlook.states, 0.0
    times, now, later = grid.times[grid.kind[team]], 0, grid.times.shape[1]
    while later - now > 1:
        middle = (now + later) >> 1
        now, later = (middle, later) if times[middle] <= free else (now, middle)
    for visit in range(len(outlook.rewards)):
        step = now + grid.trip[place, visit]
        if not made >> visit & 1 and step < len(times):
            state, bit = states.first[visit], 0
            while states.remembers[visit, bit] != NONE:
                state += (made >> states.remembers[visit, bit] & 1) << bit
                bit += 1
            least = min(least, outlook.values[grid.kind[team], state, step])
    return least


@inner_kernel
def _is_undominated(labels: Labels, kind: Ints, new: int) -> bool:
    """If so, it joins its chain and drops those it dominates. Teams of a kind may change places."""
    place, free, mixed = labels.place, labels.free, labels.made[new] * MIXER
    for team in range(len(kind)):
        mixed += (place[new, team] + 2) ** 5 * (kind[team] + 1)
    entry = ((mixed ^ mixed >> 29) * MIXER >> 24) & (len(labels.table) - 1)
    before, old = NONE, labels.table[entry]
    while old != NONE:
        alike = labels.made[old] == labels.made[new]
        worse = alike and labels.cost[old] <= labels.cost[new]
        better = alike and labels.cost[old] >= labels.cost[new]
        for team in range(len(kind) if alike else 0):
            # A team that has stopped needs no match.
            outdone, outdoes = place[new, team] == NONE, place[old, team] == NONE
            for other in range(len(kind)):
                if kind[other] == kind[team]:
                    same = place[old, other] == place[new, team]
                    outdone |= same & (free[old, other] <= free[new, team])
                    same = place[new, other] == place[old, team]
                    outdoes |= same & (free[new, other] <= free[old, team])
            worse, better = worse & outdone, better & outdoes
            if not (worse or better):
                break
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
