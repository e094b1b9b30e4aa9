"""Moves over routes alone, when supplies come at known times and no team rests.

A move rewrites one stretch of one or two routes, out of at most three pieces of the old ones.
A piece's cost is then convex in the time at which the team reaches it, so its slope gives a lower
bound that rejects most moves without a walk through their stops. That is why `_leap` and `_correct`
restate the timing rule, as a delay that is passed on.
"""

import math
from typing import NamedTuple

from solver.methods.search.decoder import cost_of
from solver.methods.search.randomness import Random, below, uniform
from solver.methods.search.terms import Terms
from solver.model.arrays import Floats, Ints
from solver.rules.timing import arrival_time, finish_time, start_time
from solver.runtime.kernels import inner_kernel, tight_kernel

# Columns of `Tours.times`. `SO_FAR` is the route's cost up to and including the stop, and `SLOPE`
# is what each hour's later arrival would add from there on. `WAITS` counts the waits from there on.
ARRIVAL, FINISH, OWN, SO_FAR, SLOPE, WAITS = range(6)
# Rows of `Tours.spots` and `Tours.best`.
TEAM, PLACE = range(2)
# At this temperature, each step swaps two stops from anywhere, whatever it costs.
SCATTER = 1e100
# A team, and its stops from one place up to another.
Stretch = tuple[int, int, int]


class Tours(NamedTuple):
    """The routes as `stops[team, :size[team]]`, their costs, and the best ones so far.

    On each side of a move, the stretch `move[side, 0]` gives way to the stretches after it.
    `fresh[side]` spells those out, and `delay[side]` is how much later the next stop is reached.
    """

    stops: Ints
    size: Ints
    spots: Ints
    times: Floats
    costs: Floats
    best: Ints
    movable: Ints
    move: Ints
    fresh: Ints
    delay: Floats


@tight_kernel
def take_steps(
    terms: Terms, tours: Tours, random: Random, best: float, steps: int, temperature: float
) -> tuple[float, float]:
    """Try `steps` moves. Return the current cost and the best."""
    total = 0.0
    for team in range(len(tours.size)):
        total += _retime(terms, tours, team)
    for _ in range(steps):
        sides, backwards = _propose(terms, tours, random, temperature == SCATTER)
        if not sides:
            continue
        allowed, change = -temperature * math.log(uniform(random)), 0.0
        for careful in range(2):
            change = 0.0
            for side in range(sides):
                change += _estimate(terms, tours, side, sides, backwards, careful == 1)
            if not change <= allowed:
                break
        for side in range(sides):
            change = _correct(terms, tours, side, change, allowed)
        if not change <= allowed:
            continue
        for side in range(sides):
            _rewrite(tours, side, sides)
            total -= tours.costs[tours.move[side, 0, 0]]
            total += _retime(terms, tours, tours.move[side, 0, 0])
        if total < best * (1 - 1e-11) - 1e-9:
            best = total
            for stop in range(len(terms.due)):
                tours.best[TEAM, stop] = tours.spots[TEAM, stop]
                tours.best[PLACE, stop] = tours.spots[PLACE, stop]
    return total, best


@inner_kernel
def _visit(terms: Terms, team: int, free: float, trip: float, stop: int) -> tuple[float, float]:
    """The finish, and what the stop costs."""
    arrival = arrival_time(terms.shifts, team, free, trip)
    start = start_time(terms.shifts, team, arrival, terms.ready[stop])
    finish = finish_time(terms.shifts, team, start, terms.service[stop])
    return finish, cost_of(terms, stop, finish)


@inner_kernel
def _retime(terms: Terms, tours: Tours, team: int) -> float:
    """Bring a route's records up to date, and return its cost."""
    times, stops = tours.times, tours.stops
    clock, last, total = terms.release[team], len(terms.due) + team, 0.0
    for place in range(tours.size[team]):
        stop = stops[team, place]
        trip = terms.hours[last, stop]
        times[stop, ARRIVAL] = arrival_time(terms.shifts, team, clock, trip)
        clock, times[stop, OWN] = _visit(terms, team, clock, trip, stop)
        total += times[stop, OWN] + terms.travel_price * trip
        times[stop, FINISH], times[stop, SO_FAR] = clock, total
        tours.spots[TEAM, stop], tours.spots[PLACE, stop], last = team, place, stop
    slope, waits = 0.0, 0
    for place in range(tours.size[team] - 1, -1, -1):
        stop = stops[team, place]
        if times[stop, ARRIVAL] < terms.ready[stop]:
            slope, waits = 0.0, waits + 1
        else:
            slope += terms.weight[stop] * (times[stop, FINISH] >= terms.due[stop])
            slope += terms.time_price[stop]
        times[stop, SLOPE], times[stop, WAITS] = slope, waits
    tours.costs[team] = total
    return total


@inner_kernel
def _propose(terms: Terms, tours: Tours, random: Random, scatter: bool) -> tuple[int, bool]:
    """Write a move. Return its number of sides, and whether it reverses its stretch."""
    size, spots, choices = tours.size, tours.spots, terms.near.shape[1]
    stop = tours.movable[below(random, len(tours.movable))]
    team, at, kind = spots[TEAM, stop], spots[PLACE, stop], uniform(random)
    block = 1 if uniform(random) < 0.5 else 2 + int(14 * uniform(random) ** 3)
    block = min(block, size[team] - at)
    swapped = 0 if kind < 0.5 else 1 if kind < 0.85 else 1 + below(random, 4)
    if scatter:
        other, block, swapped, kind = below(random, len(size)), 1, 1, 0.0
        to = below(random, size[other] + 1)
    elif choices and uniform(random) < 0.6:
        neighbour = terms.near[stop, below(random, choices)]
        other, to = spots[TEAM, neighbour], spots[PLACE, neighbour] + 1
        if other >= 0 and swapped == 0 and to < size[other] and uniform(random) < 0.7:
            # End the block at a stop that leads well into the far side of the gap.
            neighbour = terms.near[tours.stops[other, to], below(random, choices)]
            if spots[TEAM, neighbour] == team and spots[PLACE, neighbour] >= at:
                block = spots[PLACE, neighbour] + 1 - at
    else:
        other = below(random, len(size)) if uniform(random) < 0.8 else team
        to = min(max(0, _any_gap(tours, stop, block, other, random)), size[other])
    if other < 0 or not terms.may_serve[other, stop]:
        return 0, False

    if other != team:
        swapped = min(swapped, size[other] - to)
        if kind > 0.92:
            block, swapped = size[team] - at, size[other] - to
        for side in range(2):
            _set(tours.move, side, side, (team, at, at + block))
            _set(tours.move, side, 1 - side, (other, to, to + swapped))
        return 2, False
    first, end, front, back = (
        (to, at + block, swapped, block) if to < at else (at, to, block, swapped)
    )
    if end - first <= block or front + back > end - first:
        return 0, False
    if kind > 0.96:
        front, back = 0, 0
    _set(tours.move, 0, 0, (team, first, end))
    _set(tours.move, 0, 1, (team, end - back, end))
    _set(tours.move, 0, 2, (team, first + front, end - back))
    _set(tours.move, 0, 3, (team, first, first + front))
    return 1, kind > 0.96


@inner_kernel
def _set(move: Ints, side: int, piece: int, stretch: Stretch) -> None:
    move[side, piece, 0], move[side, piece, 1], move[side, piece, 2] = stretch


@inner_kernel
def _any_gap(tours: Tours, stop: int, block: int, other: int, random: Random) -> int:
    """A place on the route `other`, mostly at about the stop's time."""
    if other == tours.spots[TEAM, stop]:
        at = tours.spots[PLACE, stop]
        span = 1 + int(min(tours.size[other], 200) * uniform(random) ** 2)
        return at + block + span if uniform(random) < 0.5 else at - span
    low, high = 0, tours.size[other]
    if uniform(random) < 0.2:
        return below(random, high + 1)
    while low < high:
        middle = (low + high) // 2
        if tours.times[tours.stops[other, middle], FINISH] <= tours.times[stop, ARRIVAL]:
            low = middle + 1
        else:
            high = middle
    return low + below(random, 4) - 1


@inner_kernel
def _estimate(
    terms: Terms, tours: Tours, side: int, sides: int, backwards: bool, careful: bool
) -> float:
    """A lower bound on one side's change. If `careful`, it is exact up to the end of the stretch,
    and infinite for a move that is not allowed. Else it leaps over long pieces.
    """
    stops, times, move = tours.stops, tours.times, tours.move
    team, first, resume = move[side, 0, 0], move[side, 0, 1], move[side, 0, 2]
    clock, last, change, length, kept = terms.release[team], len(terms.due) + team, 0.0, 0, -1
    before = stops[team, resume - 1] if resume else last
    if first:
        last = stops[team, first - 1]
        clock, change = times[last, FINISH], times[last, SO_FAR]
    for piece in range(1, 4 if sides == 1 else 2):
        row, low, high = move[side, piece, 0], move[side, piece, 1], move[side, piece, 2]
        if high - low > 3 and not careful and not backwards:
            head, end = stops[row, low], stops[row, high - 1]
            if times[head, WAITS] == times[end, WAITS]:
                delay = clock + terms.hours[last, head] - times[head, ARRIVAL]
                last, low = stops[row, high - 2], high - 1
                change += _leap(times, head, last, end, delay)
                clock = times[last, FINISH] + delay
        for place in range(low, high):
            stop = stops[row, low + high - 1 - place if backwards else place]
            trip, last = terms.hours[last, stop], stop
            if careful:
                out_of_order = terms.kept_by[stop] >= 0 and tours.spots[PLACE, stop] < kept
                if trip == math.inf or out_of_order or not terms.may_serve[team, stop]:
                    return math.inf
                kept = tours.spots[PLACE, stop] if terms.kept_by[stop] >= 0 else kept
                tours.fresh[side, length], length = stop, length + 1
            clock, cost = _visit(terms, team, clock, trip, stop)
            change += cost + terms.travel_price * trip
    if resume < tours.size[team]:
        stop = stops[team, resume]
        trip = terms.hours[last, stop]
        if trip == math.inf:
            return math.inf
        tours.delay[side] = clock + trip - times[stop, ARRIVAL]
        change += tours.delay[side] * times[stop, SLOPE]
        change += terms.travel_price * (trip - terms.hours[before, stop])
    return change - (times[before, SO_FAR] if resume else 0.0)


@inner_kernel
def _leap(times: Floats, head: int, last: int, after: int, delay: float) -> float:
    """The least that the stops from `head` to `last` cost when delayed, if none of them waits."""
    cost = times[last, SO_FAR] - times[head, SO_FAR] + times[head, OWN]
    return cost + delay * (times[head, SLOPE] - times[after, SLOPE])


@inner_kernel
def _correct(terms: Terms, tours: Tours, side: int, change: float, allowed: float) -> float:
    """Correct the estimate stop by stop. It only rises, so a move can fail at any of them."""
    team, times, delay = tours.move[side, 0, 0], tours.times, tours.delay[side]
    for place in range(tours.move[side, 0, 2], tours.size[team]):
        if delay == 0 or not change <= allowed:
            break
        stop = tours.stops[team, place]
        change -= delay * times[stop, SLOPE] + times[stop, OWN]
        arrival, ready = times[stop, ARRIVAL], terms.ready[stop]
        delay = max(arrival + delay, ready) - max(arrival, ready)
        change += cost_of(terms, stop, times[stop, FINISH] + delay)
        if place + 1 < tours.size[team]:
            change += delay * times[tours.stops[team, place + 1], SLOPE]
    return change


@inner_kernel
def _rewrite(tours: Tours, side: int, sides: int) -> None:
    move, fresh = tours.move[side], tours.fresh[side]
    team, first, resume = move[0, 0], move[0, 1], move[0, 2]
    length = resume - first if sides == 1 else move[1, 2] - move[1, 1]
    if length != resume - first:
        for place in range(resume, tours.size[team]):
            fresh[length], length = tours.stops[team, place], length + 1
        tours.size[team] = first + length
    for offset in range(length):
        tours.stops[team, first + offset] = fresh[offset]
