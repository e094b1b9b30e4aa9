"""Annealing over routes alone, when each hospital's supplies come at a known time.

A move rewrites one stretch of one or two routes, out of at most three pieces of the old ones.
A piece's cost is convex in the time at which the team reaches it, so its slope gives a lower
bound that rejects most moves without a walk through their stops.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.routing.dice import Dice, below, new_dice, uniform
from solver.runtime.kernels import kernel, tight_kernel

# Columns of `Terms.sites`.
SUPPLIED, SERVICE, DUE, WEIGHT = range(4)
# Columns of `Tours.times`. `SO_FAR` is the route's cost up to and including the stop, and `SLOPE`
# is what each hour's later arrival would add from there on. `WAITS` counts the waits from there on.
ARRIVAL, FINISH, OWN, SO_FAR, SLOPE, WAITS = range(6)
# Rows of `Tours.spots` and `Tours.best`.
TEAM, PLACE = range(2)
# At this heat, each step swaps two stops from anywhere, whatever it costs.
SCATTER = 1e100


class Terms(NamedTuple):
    """The problem, mostly as in `RouteProblem`. `toll` is a price on each hour of travel."""

    hours: Floats
    sites: Floats
    release: Floats
    home: Ints
    rank: Ints
    closed: Flags
    near: Ints
    movable: Ints
    toll: float


class Tours(NamedTuple):
    """The routes as `stops[team, :size[team]]`, and the best ones so far."""

    stops: Ints
    size: Ints
    spots: Ints
    times: Floats
    best: Ints


@tight_kernel
def retime(terms: Terms, tours: Tours, team: int) -> float:
    """Bring a route's records up to date, and return its cost."""
    sites, times, stops = terms.sites, tours.times, tours.stops
    clock, last, total = terms.release[team], len(sites) + team, 0.0
    for place in range(tours.size[team]):
        stop = stops[team, place]
        leg = terms.hours[last, stop]
        times[stop, ARRIVAL] = clock + leg
        clock = max(clock + leg, sites[stop, SUPPLIED]) + sites[stop, SERVICE]
        times[stop, OWN] = sites[stop, WEIGHT] * max(0.0, clock - sites[stop, DUE])
        total += times[stop, OWN] + terms.toll * leg
        times[stop, FINISH], times[stop, SO_FAR] = clock, total
        tours.spots[TEAM, stop], tours.spots[PLACE, stop], last = team, place, stop
    slope, waits = 0.0, 0
    for place in range(tours.size[team] - 1, -1, -1):
        stop = stops[team, place]
        if times[stop, ARRIVAL] < sites[stop, SUPPLIED]:
            slope, waits = 0.0, waits + 1
        elif times[stop, FINISH] >= sites[stop, DUE]:
            slope += sites[stop, WEIGHT]
        times[stop, SLOPE], times[stop, WAITS] = slope, waits
    return total


@kernel
def anneal(terms: Terms, tours: Tours, dice: Dice, steps: int, heat: float, best: float) -> float:
    """Try `steps` moves. Routes that cost less than `best` are saved, and their cost returned."""
    hours, sites, release, home, rank, closed, near, movable, toll = terms
    stops, size, spots, times, saved = tours
    count, teams = len(sites), len(size)
    costs, total = np.empty(teams), 0.0
    for team in range(teams):
        costs[team] = retime(terms, tours, team)
        total += costs[team]
    # On each side of a move, `edit` is (team, first, resume): the pieces (team, from, to) replace
    # the stops from `first` up to `resume`. `fresh[:length]` spells them out.
    edit, pieces = np.zeros((2, 3), np.int64), np.zeros((2, 3, 3), np.int64)
    fresh, lengths, onward = np.empty((2, count), np.int64), np.zeros(2, np.int64), np.empty((2, 2))
    choices = near.shape[1]

    for _ in range(steps):
        stop = movable[below(dice, len(movable))]
        team, at, kind = spots[TEAM, stop], spots[PLACE, stop], uniform(dice)
        block = 1 if uniform(dice) < 0.5 else 2 + int(14 * uniform(dice) ** 3)
        block = min(block, size[team] - at)
        swapped = 0 if kind < 0.5 else 1 if kind < 0.85 else 1 + below(dice, 4)

        # Aim the block at the gap `to` of the route `other`.
        guided = choices > 0 and uniform(dice) < 0.6
        if heat == SCATTER:
            other, block, swapped, kind = below(dice, teams), 1, 1, 0.0
            to = below(dice, size[other] + 1)
        elif guided:
            neighbour = near[stop, below(dice, choices)]
            other, to = spots[TEAM, neighbour], spots[PLACE, neighbour] + 1
        else:
            other = below(dice, teams) if uniform(dice) < 0.8 else team
            span = 1 + int(min(size[team], 200) * uniform(dice) ** 2)
            if other == team:
                to = at + block + span if uniform(dice) < 0.5 else at - span
            elif uniform(dice) < 0.2:
                to = below(dice, size[other] + 1)
            else:
                to, high = 0, size[other]
                while to < high:
                    middle = (to + high) // 2
                    if times[stops[other, middle], FINISH] <= times[stop, ARRIVAL]:
                        to = middle + 1
                    else:
                        high = middle
                to += below(dice, 4) - 1
            to = min(max(0, to), size[other])
        if other < 0 or closed[other]:
            continue
        if guided and swapped == 0 and to < size[other] and uniform(dice) < 0.7:
            # End the block at a stop that leads well into the far side of the gap.
            neighbour = near[stops[other, to], below(dice, choices)]
            if spots[TEAM, neighbour] == team and spots[PLACE, neighbour] >= at:
                block = spots[PLACE, neighbour] + 1 - at

        backwards = other == team and kind > 0.96
        if other == team:
            if to < at:
                first, resume, front, back = to, at + block, swapped, block
            else:
                first, resume, front, back = at, to, block, swapped
            if resume - first <= block or front + back > resume - first:
                continue
            sides, parts = 1, 3
            if backwards:
                front, back = 0, 0
            pieces[0, 0, 0], pieces[0, 0, 1], pieces[0, 0, 2] = team, resume - back, resume
            pieces[0, 1, 0], pieces[0, 1, 1], pieces[0, 1, 2] = team, first + front, resume - back
            pieces[0, 2, 0], pieces[0, 2, 1], pieces[0, 2, 2] = team, first, first + front
        else:
            sides, parts, swapped = 2, 1, min(swapped, size[other] - to)
            if kind > 0.92:
                block, swapped = size[team] - at, size[other] - to
            first, resume = at, at + block
            pieces[0, 0, 0], pieces[0, 0, 1], pieces[0, 0, 2] = other, to, to + swapped
            pieces[1, 0, 0], pieces[1, 0, 1], pieces[1, 0, 2] = team, first, resume
            edit[1, 0], edit[1, 1], edit[1, 2] = other, to, to + swapped
        edit[0, 0], edit[0, 1], edit[0, 2] = team, first, resume

        # The first pass leaps over long pieces. The second walks them, and checks the locks.
        allowed, change = -heat * math.log(1.0 - uniform(dice)), 0.0
        for careful in range(2):
            change = 0.0
            for side in range(sides):
                team, first, resume = edit[side, 0], edit[side, 1], edit[side, 2]
                clock, last, ranked, length = release[team], count + team, -1, 0
                if first > 0:
                    last = stops[team, first - 1]
                    clock = times[last, FINISH]
                    change += times[last, SO_FAR]
                for part in range(parts):
                    row, low, high = (
                        pieces[side, part, 0],
                        pieces[side, part, 1],
                        pieces[side, part, 2],
                    )
                    if high - low > 3 and not careful and not backwards:
                        head, end = stops[row, low], stops[row, high - 1]
                        if times[head, WAITS] == times[end, WAITS]:
                            # All but the last stop, which the walk below then takes.
                            before = stops[row, high - 2]
                            delay = clock + hours[last, head] - times[head, ARRIVAL]
                            change += times[before, SO_FAR] - times[head, SO_FAR] + times[head, OWN]
                            change += delay * (times[head, SLOPE] - times[end, SLOPE])
                            clock, last, low = times[before, FINISH] + delay, before, high - 1
                    for place in range(low, high):
                        stop = stops[row, low + high - 1 - place if backwards else place]
                        if careful:
                            if home[stop] >= 0 and (home[stop] != team or 0 <= rank[stop] < ranked):
                                change = math.inf
                            fresh[side, length], ranked = stop, max(ranked, rank[stop])
                            length += 1
                        leg, last = hours[last, stop], stop
                        clock = max(clock + leg, sites[stop, SUPPLIED]) + sites[stop, SERVICE]
                        change += sites[stop, WEIGHT] * max(0.0, clock - sites[stop, DUE])
                        change += toll * leg
                before, lengths[side] = count + team, length
                if resume > 0:
                    before = stops[team, resume - 1]
                    change -= times[before, SO_FAR]
                if resume < size[team]:
                    stop = stops[team, resume]
                    delay = clock + hours[last, stop] - times[stop, ARRIVAL]
                    onward[side, 0], onward[side, 1] = delay, delay * times[stop, SLOPE]
                    change += onward[side, 1] + toll * (hours[last, stop] - hours[before, stop])
            if change > allowed:
                break

        # Correct the estimate stop by stop. It only rises, so a move can fail at any of them.
        for side in range(sides):
            team, delay, estimate = edit[side, 0], onward[side, 0], onward[side, 1]
            for place in range(edit[side, 2], size[team]):
                if delay == 0 or change > allowed:
                    break
                stop = stops[team, place]
                arrival, supplied = times[stop, ARRIVAL], sites[stop, SUPPLIED]
                delay = max(arrival + delay, supplied) - max(arrival, supplied)
                late = times[stop, FINISH] - sites[stop, DUE]
                change += sites[stop, WEIGHT] * (max(0.0, late + delay) - max(0.0, late)) - estimate
                if place + 1 < size[team]:
                    estimate = delay * times[stops[team, place + 1], SLOPE]
                    change += estimate
        if change > allowed:
            continue

        for side in range(sides):
            team, first, resume, length = edit[side, 0], edit[side, 1], edit[side, 2], lengths[side]
            if length != resume - first:
                for place in range(resume, size[team]):
                    fresh[side, length] = stops[team, place]
                    length += 1
                size[team] = first + length
            for offset in range(length):
                stops[team, first + offset] = fresh[side, offset]
            total -= costs[team]
            costs[team] = retime(terms, tours, team)
            total += costs[team]
        if total < best * (1 - 1e-11) - 1e-9:
            best = total
            for stop in range(count):
                saved[TEAM, stop], saved[PLACE, stop] = spots[TEAM, stop], spots[PLACE, stop]
    return best


def new_tours(routes: tuple[tuple[int, ...], ...], count: int) -> Tours:
    stops, spots = np.zeros((len(routes), count), np.int64), np.full((2, count), -1, np.int64)
    for team, route in enumerate(routes):
        stops[team, : len(route)] = route
        spots[TEAM, list(route)], spots[PLACE, list(route)] = team, np.arange(len(route))
    size = np.array([len(route) for route in routes], np.int64)
    return Tours(stops, size, spots, np.zeros((count, 6)), spots.copy())


def warm() -> None:
    one, shut = np.zeros(1, np.int64), np.zeros(1, np.bool_)
    near = np.zeros((1, 0), np.int64)
    terms = Terms(np.zeros((2, 1)), np.zeros((1, 4)), np.zeros(1), one, one, shut, near, one, 0.0)
    tours = new_tours(((0,),), 1)
    dice = new_dice(np.random.default_rng(0))
    retime(terms, tours, below(dice, 1))
    anneal(terms, tours, dice, 1, uniform(dice), 0.0)
