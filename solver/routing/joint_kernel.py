"""Annealing over routes and supplies together.

A solution is one line-up of all hospitals, each with a team. Teams visit, and hospitals draw
stock, in that order. The state before each place is kept, so a move is decoded only from the
first place that it changes, and dropped as soon as it cannot pay.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.routing.dice import Dice, below, new_dice, uniform
from solver.runtime.kernels import kernel, tight_kernel

# Columns of `Terms.sites`.
DEMAND, SERVICE, DUE, WEIGHT = range(4)
# Columns of a line-up. `SOURCE` is the DC to draw on first, or -1 to leave that to the decoder.
HOSPITAL, TEAM, SOURCE, SERVED = range(4)


class Terms(NamedTuple):
    """The problem. A DC's batches run from `first[dc]` to one that is empty and never arrives."""

    hours: Floats
    sites: Floats
    release: Floats
    home: Ints
    rank: Ints
    closed: Flags
    delivery: Floats
    fixed_dc: Ints
    first: Ints
    arrival: Floats
    quantity: Floats
    supply: Floats
    single: bool
    noise: float


class Trail(NamedTuple):
    """The state before each place. The last row is the decoder's own.

    `amounts` holds each team's clock, then for each DC what is left of its oldest batch, then
    what each DC can spare for open hospitals. `marks` holds each team's last stop, then each
    DC's oldest batch. `sums` holds the cost and the late weight so far, and `draws` the rows
    (batch, hospital, units) of the last decoding that began at the first place.
    """

    amounts: Floats
    marks: Ints
    sums: Floats
    draws: Floats
    cursor: Ints
    counted: Floats


@tight_kernel
def decode(terms: Terms, line: Ints, trail: Trail, low: int, high: int, limit: float) -> float:
    """The cost of a line-up that differs from the trail's in the places `low` to `high`.

    It is infinite if stock runs out, or once it looks set to pass `limit`. With no limit, the
    trail is rewritten.
    """
    hours, sites, release, _, _, _, delivery, fixed_dc, first, arrival, quantity = terms[:11]
    amounts, marks, sums, draws, cursor, counted = trail
    count, teams, dcs, noise = len(line), len(release), len(first), terms.noise
    now, left, spare, record = count + 1, teams, teams + dcs, limit == math.inf

    if low == 0:
        for team in range(teams):
            amounts[now, team], marks[now, team] = release[team], count + team
        for dc in range(dcs):
            marks[now, left + dc], amounts[now, left + dc] = first[dc], quantity[first[dc]]
            amounts[now, spare + dc] = terms.supply[dc]
        for place in range(count):
            stop = line[place, HOSPITAL]
            if line[place, SERVED] and fixed_dc[stop] >= 0:
                amounts[now, spare + fixed_dc[stop]] -= sites[stop, DEMAND]
    else:
        for column in range(spare + dcs):
            amounts[now, column] = amounts[low, column]
        for column in range(spare):
            marks[now, column] = marks[low, column]
    cost, late_weight, drawn, checkpoint = sums[low, 0], sums[low, 1], 0, high + 1

    for place in range(low, count + 1):
        if record:
            for column in range(spare + dcs):
                amounts[place, column] = amounts[now, column]
            for column in range(spare):
                marks[place, column] = marks[now, column]
            sums[place, 0], sums[place, 1] = cost, late_weight
        elif place == checkpoint:
            checkpoint += teams + 2
            same, ahead = True, 0.0
            for column in range(spare):
                gap = amounts[place, column] - amounts[now, column]
                same &= abs(gap) < 1e-9 and marks[place, column] == marks[now, column]
                if column < teams:
                    ahead += max(0.0, gap)
            outlook = cost + sums[count, 0] - sums[place, 0]
            if same:
                return outlook
            # A guess, not a bound: only the teams that are ahead of time can still win it back.
            hope = ahead * (sums[count, 1] - sums[place, 1]) / teams
            if place > high + 1 and outlook - hope > limit:
                return math.inf
        if place == count or not line[place, SERVED]:
            continue

        stop, team, source = line[place, HOSPITAL], line[place, TEAM], line[place, SOURCE]
        start = amounts[now, team] + hours[marks[now, team], stop]
        need, only = sites[stop, DEMAND], fixed_dc[stop]
        is_open = only < 0
        if need > noise and is_open and terms.single:
            soonest, newest = math.inf, -1.0
            for dc in range(dcs):
                if amounts[now, spare + dc] < need - noise:
                    continue
                batch, units = marks[now, left + dc], amounts[now, left + dc]
                while units < need - noise and quantity[batch] > 0:
                    batch += 1
                    units += quantity[batch]
                there = -1.0 if dc == source else max(start, arrival[batch] + delivery[stop, dc])
                if there < soonest or (there == soonest and arrival[batch] > newest):
                    only, soonest, newest = dc, there, arrival[batch]
            if only < 0:
                return math.inf
        elif need > noise and is_open:
            # Count the stock that is in time, and wait for the next batch until it is enough.
            for dc in range(dcs):
                cursor[dc], counted[dc] = marks[now, left + dc], 0.0
            missing = need
            while True:
                soonest = math.inf
                for dc in range(dcs):
                    while missing > noise and amounts[now, spare + dc] - counted[dc] > noise:
                        batch = cursor[dc]
                        there = arrival[batch] + delivery[stop, dc]
                        if there > start:
                            soonest = min(soonest, there)
                            break
                        oldest = batch == marks[now, left + dc]
                        units = amounts[now, left + dc] if oldest else quantity[batch]
                        units = min(units, amounts[now, spare + dc] - counted[dc])
                        missing, counted[dc] = missing - units, counted[dc] + units
                        cursor[dc] += 1
                if missing <= noise:
                    break
                if soonest == math.inf:
                    return math.inf
                start = soonest

        while need > noise:
            chosen = only
            if only < 0:
                # Of the stock that is in time, the newest is of least use to the others.
                newest = -1.0
                for dc in range(dcs):
                    since = arrival[marks[now, left + dc]]
                    if since + delivery[stop, dc] <= start and amounts[now, spare + dc] > noise:
                        since = math.inf if dc == source else since
                        if since > newest:
                            chosen, newest = dc, since
            if chosen < 0 or quantity[marks[now, left + chosen]] == 0:
                return math.inf
            batch, units = marks[now, left + chosen], min(need, amounts[now, left + chosen])
            if only < 0:
                units = min(units, amounts[now, spare + chosen])
            if is_open:
                amounts[now, spare + chosen] -= units
            start, need = max(start, arrival[batch] + delivery[stop, chosen]), need - units
            amounts[now, left + chosen] -= units
            if amounts[now, left + chosen] <= noise:
                marks[now, left + chosen] = batch + 1
                amounts[now, left + chosen] = quantity[batch + 1]
            if record:
                draws[drawn, 0], draws[drawn, 1], draws[drawn, 2] = batch, stop, units
                drawn += 1

        finish = start + sites[stop, SERVICE]
        amounts[now, team], marks[now, team] = finish, stop
        if finish > sites[stop, DUE]:
            cost += sites[stop, WEIGHT] * (finish - sites[stop, DUE])
            late_weight += sites[stop, WEIGHT]
            if cost > limit:
                return math.inf
    draws[drawn, 0] = -1
    return cost


@tight_kernel
def _exchange(line: Ints, one: int, other: int) -> None:
    for column in range(4):
        line[one, column], line[other, column] = line[other, column], line[one, column]


@tight_kernel
def _trade_service(line: Ints, sites: Floats, home: Ints, dice: Dice) -> bool:
    """Serve other hospitals of the same total weight. False if the weights did not balance."""
    gained, weightless, entering = 0.0, 0, -1
    for _ in range(6):
        wanted = 1 if gained > 0 or weightless > 0 else 0
        place = below(dice, len(line))
        for _ in range(4 * len(line)):
            if line[place, SERVED] == wanted:
                break
            place = below(dice, len(line))
        stop, sign = line[place, HOSPITAL], 1 - 2 * line[place, SERVED]
        line[place, SERVED], line[place, SOURCE] = 1 - line[place, SERVED], -1
        gained += sign * sites[stop, WEIGHT]
        weightless += sign if sites[stop, WEIGHT] == 0 else 0
        if sign > 0:
            entering = place if home[stop] < 0 else -1
        elif entering >= 0 and home[stop] < 0 and uniform(dice) < 0.7:
            _exchange(line, place, entering)
            line[place, TEAM], entering = line[entering, TEAM], -1
        if abs(gained) <= 1e-12 * sites[stop, WEIGHT] and weightless == 0:
            return True
    return False


@kernel
def anneal(
    terms: Terms,
    line: Ints,
    saved: Ints,
    trail: Trail,
    dice: Dice,
    steps: int,
    heat: float,
    best: float,
) -> float:
    """Try `steps` moves. A line-up that costs less than `best` is saved, and its cost returned."""
    home, rank, closed = terms.home, terms.rank, terms.closed
    count, teams, dcs = len(line), len(closed), len(terms.first)
    trial, ranked, short = line.copy(), np.empty(teams, np.int64), False
    for place in range(count):
        short |= line[place, SERVED] == 0
    # An int64, as a literal would have the decoder compiled twice.
    total = decode(terms, line, trail, np.int64(0), count, math.inf)  # type: ignore[arg-type]

    for _ in range(steps):
        at, kind, team = below(dice, count), uniform(dice), below(dice, teams)
        span = min(count, 300) * uniform(dice) ** 2 if uniform(dice) < 0.4 else 2.0 * teams
        to = at + (1 + int(span * uniform(dice))) * (1 if uniform(dice) < 0.5 else -1)
        to = min(max(to, 0), count - 1)
        low, high, fits = min(at, to), max(at, to), True

        if short and uniform(dice) < 0.2:
            low, high, fits = 0, count - 1, _trade_service(trial, terms.sites, home, dice)
        elif kind < 0.4:
            if home[trial[at, HOSPITAL]] < 0 and kind < 0.3:
                trial[at, TEAM] = team
            if uniform(dice) < 0.3:
                trial[at, SOURCE] = -1
            step = 1 if to > at else -1
            for place in range(at, to, step):
                _exchange(trial, place, place + step)
        elif kind < 0.78:
            _exchange(trial, at, to)
            if home[trial[at, HOSPITAL]] < 0 and home[trial[to, HOSPITAL]] < 0:
                trial[at, TEAM], trial[to, TEAM] = trial[to, TEAM], trial[at, TEAM]
            if terms.single and kind < 0.55:
                trial[at, SOURCE], trial[to, SOURCE] = trial[to, SOURCE], trial[at, SOURCE]
        elif kind < 0.88:
            high, own = (count - 1 if kind < 0.84 else high), trial[at, TEAM]
            fits = own != team
            for place in range(low, high + 1):
                if trial[place, TEAM] == own or trial[place, TEAM] == team:
                    trial[place, TEAM] = own + team - trial[place, TEAM]
        else:
            low, high, trial[at, SOURCE] = at, at, below(dice, dcs + 1) - 1
            fits = dcs > 1 and terms.fixed_dc[trial[at, HOSPITAL]] < 0

        for team in range(teams):
            ranked[team] = -1
        for place in range(low, high + 1):
            stop, team = trial[place, HOSPITAL], trial[place, TEAM]
            fits &= home[stop] == team or (home[stop] < 0 and not closed[team])
            if rank[stop] >= 0:
                fits &= rank[stop] > ranked[team]
                ranked[team] = rank[stop]

        limit = total - heat * math.log(1.0 - uniform(dice))
        accepted = fits and decode(terms, trial, trail, low, high, limit) <= limit
        if accepted:
            total = decode(terms, trial, trail, low, high, math.inf)
            # Rounding can leave the full decoding a crumb short where the short cut was not.
            if total == math.inf:
                accepted, total = False, decode(terms, line, trail, low, high, math.inf)
        source, target = (trial, line) if accepted else (line, trial)
        for place in range(low, high + 1):
            for column in range(4):
                target[place, column] = source[place, column]
        if total < best * (1 - 1e-11) - 1e-9:
            best = total
            for place in range(count):
                for column in range(4):
                    saved[place, column] = line[place, column]
    return best


def new_trail(terms: Terms) -> Trail:
    count, teams, dcs = len(terms.sites), len(terms.release), len(terms.first)
    return Trail(
        amounts=np.zeros((count + 2, teams + 2 * dcs)),
        marks=np.zeros((count + 2, teams + dcs), np.int64),
        sums=np.zeros((count + 1, 2)),
        # A draw fills an order, or empties a batch or what a DC can spare.
        draws=np.zeros((count + len(terms.arrival) + dcs + 1, 3)),
        cursor=np.zeros(dcs, np.int64),
        counted=np.zeros(dcs),
    )


def warm() -> None:
    whole, real, table = np.zeros(1, np.int64), np.zeros(1), np.zeros((2, 1))
    routes = table, np.zeros((1, 4)), real, whole, whole, np.zeros(1, np.bool_)
    terms = Terms(*routes, table, whole, whole, real, real, real, False, 0.0)
    line, trail = np.zeros((1, 4), np.int64), new_trail(terms)
    decode(terms, line, trail, 0, 1, math.inf)
    anneal(terms, line, line.copy(), trail, new_dice(np.random.default_rng(0)), 0, 1.0, 0.0)
