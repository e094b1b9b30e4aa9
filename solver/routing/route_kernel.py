"""Annealing over routes alone, when each hospital's supplies come at a known time.

A move rewrites one stretch of one or two routes. The cost of the stops after a stretch is convex
in the time at which the team reaches them, so its slope rejects most moves without a walk.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.kernels import kernel
from solver.routing.dice import Dice, below, new_dice, uniform

# Columns of `Terms.sites`.
SUPPLIED, SERVICE, DUE, WEIGHT = range(4)
# Columns of `Tours.times`. `SO_FAR` is the route's cost up to and including the stop, and `SLOPE`
# is what each hour's later arrival would add from there on.
ARRIVAL, FINISH, SO_FAR, SLOPE = range(4)
# Rows of `Tours.spots` and `Tours.best`.
TEAM, PLACE = range(2)


class Terms(NamedTuple):
    """The problem. `toll` is a price on each hour of travel; the rest is as in `RouteProblem`."""

    hours: Floats
    sites: Floats
    release: Floats
    home: Ints
    rank: Ints
    closed: Flags
    movable: Ints
    toll: float


class Tours(NamedTuple):
    """The routes as `stops[team, :size[team]]`, and the best ones so far."""

    stops: Ints
    size: Ints
    spots: Ints
    times: Floats
    best: Ints


@kernel
def retime(terms: Terms, tours: Tours, team: int) -> float:
    """Bring a route's records up to date, and return its cost."""
    sites, times, stops = terms.sites, tours.times, tours.stops
    clock, last, total = terms.release[team], len(sites) + team, 0.0
    for place in range(tours.size[team]):
        stop = stops[team, place]
        leg = terms.hours[last, stop]
        times[stop, ARRIVAL] = clock + leg
        clock = max(clock + leg, sites[stop, SUPPLIED]) + sites[stop, SERVICE]
        total += sites[stop, WEIGHT] * max(0.0, clock - sites[stop, DUE]) + terms.toll * leg
        times[stop, FINISH], times[stop, SO_FAR] = clock, total
        tours.spots[TEAM, stop], tours.spots[PLACE, stop], last = team, place, stop
    slope = 0.0
    for place in range(tours.size[team] - 1, -1, -1):
        stop = stops[team, place]
        if times[stop, ARRIVAL] < sites[stop, SUPPLIED]:
            slope = 0.0
        elif times[stop, FINISH] >= sites[stop, DUE]:
            slope += sites[stop, WEIGHT]
        times[stop, SLOPE] = slope
    return total


@kernel
def anneal(terms: Terms, tours: Tours, dice: Dice, steps: int, heat: float, best: float) -> float:
    """Try `steps` moves. Routes that cost less than `best` are saved, and their cost returned."""
    hours, sites, release, home, rank, closed, movable, toll = terms
    stops, size, spots, times, saved = tours
    count, teams = len(sites), len(size)
    costs, total = np.empty(teams), 0.0
    for team in range(teams):
        costs[team] = retime(terms, tours, team)
        total += costs[team]
    # On each side of a move, `fresh[:length]` replaces the stops from `first` up to `resume`.
    fresh, edit = np.empty((2, count), np.int64), np.empty((2, 4), np.int64)
    onward = np.empty((2, 2))

    for _ in range(steps):
        stop = movable[below(dice, len(movable))]
        team, at = spots[TEAM, stop], spots[PLACE, stop]
        other = below(dice, teams) if uniform(dice) < 0.8 else team
        block = 1 if uniform(dice) < 0.6 else 2 + int(12 * uniform(dice) ** 3)
        block, kind = min(block, size[team] - at), uniform(dice)
        swapped = 0 if kind < 0.5 else 1 if kind < 0.85 else 1 + below(dice, 4)

        if other == team:
            sides, span = 1, 1 + int(min(size[team], 200) * uniform(dice) ** 2)
            if uniform(dice) < 0.5:
                first, resume = at, min(size[team], at + block + span)
                front, back = block, swapped
            else:
                first, resume = max(0, at - span), at + block
                front, back = swapped, block
            length = resume - first
            if length == block or front + back > length:
                continue
            if kind > 0.96:
                for offset in range(length):
                    fresh[0, offset] = stops[team, resume - 1 - offset]
            else:
                for offset in range(back):
                    fresh[0, offset] = stops[team, resume - back + offset]
                for offset in range(length - front - back):
                    fresh[0, back + offset] = stops[team, first + front + offset]
                for offset in range(front):
                    fresh[0, length - front + offset] = stops[team, first + offset]
        else:
            if closed[other]:
                continue
            # Mostly aim at the other route's stop of about the same time.
            sides, low, high = 2, 0, size[other]
            while low < high:
                middle = (low + high) // 2
                if times[stops[other, middle], FINISH] <= times[stop, ARRIVAL]:
                    low = middle + 1
                else:
                    high = middle
            to = min(max(0, low - 1 + below(dice, 4)), size[other])
            if uniform(dice) < 0.2:
                to = below(dice, size[other] + 1)
            swapped = min(swapped, size[other] - to)
            if kind > 0.94:
                block, swapped = size[team] - at, size[other] - to
            for offset in range(swapped):
                fresh[0, offset] = stops[other, to + offset]
            for offset in range(block):
                fresh[1, offset] = stops[team, at + offset]
            first, resume, length = at, at + block, swapped
            edit[1, 0], edit[1, 1], edit[1, 2], edit[1, 3] = other, to, to + swapped, block
        edit[0, 0], edit[0, 1], edit[0, 2], edit[0, 3] = team, first, resume, length

        change = 0.0
        for side in range(sides):
            team, first, resume, length = edit[side, 0], edit[side, 1], edit[side, 2], edit[side, 3]
            clock, last, cost, ranked = release[team], count + team, 0.0, -1
            if first > 0:
                last = stops[team, first - 1]
                clock, cost = times[last, FINISH], times[last, SO_FAR]
            for offset in range(length):
                stop = fresh[side, offset]
                if home[stop] >= 0:
                    if home[stop] != team or 0 <= rank[stop] < ranked:
                        cost = math.inf
                        break
                    ranked = max(ranked, rank[stop])
                leg = hours[last, stop]
                clock = max(clock + leg, sites[stop, SUPPLIED]) + sites[stop, SERVICE]
                cost += sites[stop, WEIGHT] * max(0.0, clock - sites[stop, DUE]) + toll * leg
                last = stop
            change += cost
            before = count + team
            if resume > 0:
                before = stops[team, resume - 1]
                change -= times[before, SO_FAR]
            if resume < size[team]:
                stop = stops[team, resume]
                delay = clock + hours[last, stop] - times[stop, ARRIVAL]
                onward[side, 0], onward[side, 1] = delay, delay * times[stop, SLOPE]
                change += onward[side, 1] + toll * (hours[last, stop] - hours[before, stop])
        if change > 12 * heat:
            continue
        allowed = -heat * math.log(1.0 - uniform(dice))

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
            team, first, resume, length = edit[side, 0], edit[side, 1], edit[side, 2], edit[side, 3]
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
    return Tours(stops, size, spots, np.zeros((count, 4)), spots.copy())


def warm() -> None:
    one, shut = np.zeros(1, np.int64), np.zeros(1, np.bool_)
    terms = Terms(np.zeros((2, 1)), np.zeros((1, 4)), np.zeros(1), one, one, shut, one, 0.0)
    tours = new_tours(((0,),), 1)
    retime(terms, tours, 0)
    anneal(terms, tours, new_dice(np.random.default_rng(0)), 1, 1.0, 0.0)
