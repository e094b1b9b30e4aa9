"""Kernels that try moves, at a cursor that sweeps the order.

A move is decoded beside the current solution, from the cursor to where its effect dies out.
"""

import math
from typing import NamedTuple

from solver.methods.search.decoder import (
    HOSPITAL,
    TEAM,
    UNSERVED,
    Solution,
    State,
    cost_of,
    move_past,
    reserve,
    rewind,
    visit,
)
from solver.methods.search.moves import (
    AFTER,
    BEFORE,
    NO_MOVE,
    change_order,
    change_routes,
    change_served,
    copy_visit,
)
from solver.methods.search.randomness import Random, below, uniform
from solver.methods.search.terms import Terms
from solver.model.arrays import Floats, Ints
from solver.rules.timing import arrival_time, finish_time, start_time
from solver.runtime.kernels import inner_kernel, tight_kernel


class Workspace(NamedTuple):
    """`here` is the state at the cursor. From it, `new` follows the trial, and `was_free` and
    `was_last` the current solution. `overdrawn` is what the trial has taken more, by row.

    `at_stake` is the late weight that comes after each stop or base on its route, and `around`
    its neighbours there.
    """

    current: Solution
    trial: Solution
    best: Solution
    here: State
    new: State
    was_free: Floats
    was_last: Ints
    overdrawn: Floats
    at_stake: Floats
    around: Ints
    links: Ints


@tight_kernel
def take_steps(
    terms: Terms,
    space: Workspace,
    random: Random,
    cost: float,
    best_cost: float,
    steps: int,
    temperature: float,
) -> tuple[float, float]:
    """Try `steps` moves. Return the current cost and the best."""
    current, trial, places = space.current, space.trial, len(space.current.visits)
    cursor, target, routed, free, short = places, below(random, places), len(terms.hours) > 1, 0, 0
    for place in range(places if routed else 0):
        free += terms.kept_by[place] < 0
        short += current.visits[place, TEAM] == UNSERVED
    route_share = 0.9 * math.sqrt(free / places)

    for _ in range(steps):
        _advance(terms, space, cursor, target)
        cursor, trading = target, short > 0 and uniform(random) < 0.2
        if uniform(random) < 0.5:
            target = cursor + 1 if cursor + 1 < places else 0
        if trading:
            last = change_served(terms, current.visits, trial.visits, cursor, random)
        elif uniform(random) < route_share:
            last = change_routes(
                terms, current.visits, trial.visits, cursor, space.here.last, space.around, random
            )
        else:
            last = change_order(terms, current.visits, trial.visits, cursor, space.links, random)
        if last == NO_MOVE or not _may_serve(terms, trial.visits, cursor, last):
            continue
        allowance = -temperature * math.log(uniform(random))
        limit = allowance + temperature + 1e-9
        if routed and not trading and not _is_promising(terms, space, cursor, last, limit):
            continue
        if not _set_out_stock(terms, space, cursor, last, trading):
            continue
        give_up = allowance + 4 * temperature if temperature else math.inf
        change, end = _compare(terms, space, cursor, last, give_up)
        _restock(space, trial, cursor, end)
        _restock(space, current, cursor, end)
        if change <= allowance + 1e-9:
            _splice(current, trial, cursor, end)
            if routed:
                _survey(terms, space)
            cost, cursor = cost + change, places if trading else cursor
            if cost < best_cost - 1e-9:
                best_cost = cost
                _splice(space.best, current, 0, places)
    return cost, best_cost


@inner_kernel
def _advance(terms: Terms, space: Workspace, cursor: int, target: int) -> None:
    current, here = space.current, space.here
    if cursor > target:
        cursor = 0
        rewind(terms, here, current)
        for row in range(len(terms.quantity)):
            space.new.stock.left[row] = terms.quantity[row]
        _survey(terms, space)
    for place in range(cursor, target):
        move_past(terms, here, current, place)
    _restock(space, current, cursor, target)


@inner_kernel
def _survey(terms: Terms, space: Workspace) -> None:
    """Bring `at_stake` and `around` up to date."""
    current, at_stake, around, places = space.current, space.at_stake, space.around, len(terms.due)
    for base in range(places, len(around)):
        at_stake[base], around[base, AFTER] = 0.0, -1
    for place in range(places - 1, -1, -1):
        hospital, base = current.visits[place, HOSPITAL], places + current.visits[place, TEAM]
        if base >= places:
            after, late = around[base, AFTER], current.finish[place] > terms.due[hospital]
            around[hospital, BEFORE], around[hospital, AFTER] = base, after
            around[after, BEFORE], around[base, AFTER] = hospital, hospital
            at_stake[hospital] = at_stake[base]
            at_stake[base] += terms.weight[hospital] * late + terms.time_price[hospital]


@inner_kernel
def _may_serve(terms: Terms, visits: Ints, first: int, last: int) -> bool:
    for place in range(first, last + 1):
        team = visits[place, TEAM]
        if team != UNSERVED and not terms.may_serve[team, visits[place, HOSPITAL]]:
            return False
    return True


@inner_kernel
def _is_promising(terms: Terms, space: Workspace, first: int, last: int, limit: float) -> bool:
    """A guess that spares most moves their decoding: the new routes, with the old waits for stock.

    The visits at the two ends may have moved, and wait no longer than those whose places they take.
    """
    current, new, shifts = space.current, space.new, terms.shifts
    change, check = 0.0, last + 1 + len(terms.release)
    _set_out_teams(space)
    for place in range(first, len(current.visits)):
        if place == check:
            in_step, hope = _outlook(space)
            if in_step or change - hope > limit:
                break
            check += len(terms.release)
        visits = space.trial.visits if place <= last else current.visits
        hospital, team = visits[place, HOSPITAL], visits[place, TEAM]
        if team != UNSERVED:
            supplied, trip = current.waited[hospital], terms.hours[new.last[team], hospital]
            if trip == math.inf:
                return False
            if place in (first, last):
                supplied = min(supplied, current.waited[current.visits[place, HOSPITAL]])
            arrival = arrival_time(shifts, team, new.free[team], trip)
            start = start_time(shifts, team, arrival, max(supplied, terms.ready[hospital]))
            finish = finish_time(shifts, team, start, terms.service[hospital])
            new.free[team], new.last[team] = finish, hospital
            change += cost_of(terms, hospital, finish) + terms.travel_price * trip
        change -= current.cost[place]
        _follow_current(space, place)
    return change <= limit


@inner_kernel
def _set_out_teams(space: Workspace) -> None:
    for team in range(len(space.was_free)):
        space.new.free[team] = space.was_free[team] = space.here.free[team]
        space.new.last[team] = space.was_last[team] = space.here.last[team]


@inner_kernel
def _follow_current(space: Workspace, place: int) -> None:
    team = space.current.visits[place, TEAM]
    if team != UNSERVED:
        space.was_free[team] = space.current.finish[place]
        space.was_last[team] = space.current.visits[place, HOSPITAL]


@inner_kernel
def _set_out_stock(terms: Terms, space: Workspace, first: int, last: int, trading: bool) -> bool:
    """False if the move gives a DC orders that it cannot fill."""
    here, new, visits, trial = space.here, space.new, space.current.visits, space.trial.visits
    for store in range(len(here.stock.spare)):
        new.stock.spare[store] = here.stock.spare[store]
        new.stock.oldest[store] = here.stock.oldest[store]
    if trading:
        for place in range(first, last + 1):
            reserve(terms, new.stock, trial[place, HOSPITAL], int(trial[place, TEAM] != UNSERVED))
            reserve(terms, new.stock, visits[place, HOSPITAL], -(visits[place, TEAM] != UNSERVED))
        for spare in new.stock.spare:
            if spare < -new.stock.tolerance:
                return False
    return True


@inner_kernel
def _compare(
    terms: Terms, space: Workspace, place: int, last: int, give_up: float
) -> tuple[float, int]:
    """Decode the trial until it is in step with the current solution again.

    Return the change in cost and the place reached. A trial that is `give_up` behind, by more
    than its early teams could win back, is abandoned with an infinite change.
    """
    current, trial, teams = space.current, space.trial, len(terms.release)
    change, unlike_rows, check = 0.0, 0, last + 1
    trial.first_part[place] = current.first_part[place]
    _set_out_teams(space)
    while place < len(current.visits):
        if place == check:
            in_step, hope = _outlook(space)
            if in_step and not unlike_rows:
                break
            if place > last + 1 and change - hope > give_up:
                return math.inf, place
            check += 2 + teams // 2
        if place > last:
            copy_visit(current.visits, place, trial.visits, place)
        if place > last and not unlike_rows and _in_step(space, current.visits[place, TEAM]):
            _copy_outcome(trial, current, place)
        elif visit(terms, space.new, trial, place, True) == math.inf:
            return math.inf, place
        else:
            change += trial.cost[place] - current.cost[place]
            unlike_rows += _count(space, trial, place, 1) + _count(space, current, place, -1)
        move_past(terms, space.new, trial, place)
        _follow_current(space, place)
        place += 1
    return change, place


@inner_kernel
def _in_step(space: Workspace, team: int) -> bool:
    new = space.new
    return new.free[team] == space.was_free[team] and new.last[team] == space.was_last[team]


@inner_kernel
def _outlook(space: Workspace) -> tuple[bool, float]:
    """Whether all teams are in step, and a guess at what those that are ahead can still gain."""
    in_step, hope = True, 0.0
    for team in range(len(space.was_free)):
        in_step &= _in_step(space, team)
        lead = max(0.0, space.was_free[team] - space.new.free[team])
        hope += lead * space.at_stake[space.was_last[team]]
    return in_step, hope


@inner_kernel
def _count(space: Workspace, solution: Solution, place: int, sign: int) -> int:
    """Add a place's parts to `overdrawn`. Return how many more rows then differ."""
    noise, more = space.new.stock.tolerance / (len(space.overdrawn) + 1), 0
    for part in range(solution.first_part[place], solution.first_part[place + 1]):
        row = solution.rows[part]
        more -= abs(space.overdrawn[row]) > noise
        space.overdrawn[row] += sign * solution.units[part]
        more += abs(space.overdrawn[row]) > noise
    return more


@inner_kernel
def _restock(space: Workspace, solution: Solution, low: int, high: int) -> None:
    """Bring the rows that a stretch draws on back to what they hold at the cursor."""
    for part in range(solution.first_part[low], solution.first_part[high]):
        row = solution.rows[part]
        space.new.stock.left[row], space.overdrawn[row] = space.here.stock.left[row], 0.0


@inner_kernel
def _copy_outcome(target: Solution, source: Solution, place: int) -> None:
    target.finish[place], target.cost[place] = source.finish[place], source.cost[place]
    hospital, end = source.visits[place, HOSPITAL], target.first_part[place]
    target.waited[hospital] = source.waited[hospital]
    for part in range(source.first_part[place], source.first_part[place + 1]):
        target.rows[end], target.units[end] = source.rows[part], source.units[part]
        end += 1
    target.first_part[place + 1] = end


@inner_kernel
def _splice(target: Solution, source: Solution, low: int, high: int) -> None:
    """Take the source's places from `low` up to `high`."""
    places, shift = len(target.visits), source.first_part[high] - target.first_part[high]
    if shift:
        first, end = target.first_part[high], target.first_part[places]
        for moved in range(end - first):
            part = end - 1 - moved if shift > 0 else first + moved
            target.rows[part + shift] = target.rows[part]
            target.units[part + shift] = target.units[part]
        for place in range(high + 1, places + 1):
            target.first_part[place] += shift
    for place in range(low, high):
        copy_visit(source.visits, place, target.visits, place)
        _copy_outcome(target, source, place)
