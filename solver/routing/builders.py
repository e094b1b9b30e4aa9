"""Quick ways to build routes. Each keeps the locks, and visits just the `served` hospitals.

They rank their options by rough times, which leave out rest. The evaluator gives the real ones.
"""

import numpy as np

from solver.model.arrays import Flags, Floats
from solver.routing.problem import RouteProblem
from solver.rules.network import Routes
from solver.rules.timing import arrival_time, finish_time, start_time

# How many stops ahead a due time starts to feel urgent.
LOOK_AHEAD = 2.0


def by_insertion(problem: RouteProblem, served: Flags) -> Routes:
    """A vehicle-routing heuristic: by due time, each goes where it adds the least lateness."""
    return insert(problem, problem.skeleton(served), problem.loose(served))


def insert(problem: RouteProblem, partial: Routes, loose: Flags, only_open: bool = False) -> Routes:
    """A closed trip is taken only for want of any other place, and with `only_open` never."""
    network, routes = problem.network, [list(route) for route in partial]
    gaps = [_gaps(problem, team, route) for team, route in enumerate(routes)]
    order = np.argsort(network.due, kind="stable")
    for hospital in order[loose[order]].tolist():
        table = np.hstack([gaps[team] for team in problem.teams_for(hospital)])
        team, place, before, after = table[:4].astype(np.int64)
        free, next_start, late_weight, timely_weight, slack = table[4:]
        trips = problem.hours[before, hospital], problem.hours[hospital, after]
        closed = 1 * np.isinf(trips[1]) - np.isinf(problem.hours[before, after])
        closed = closed * np.isfinite(next_start) + np.isinf(trips[0])
        finish = np.maximum(free + _open(trips[0]), network.ready[hospital])
        finish += network.service[hospital]
        push = np.maximum(0, finish + _open(trips[1]) - next_start)
        added = network.weight[hospital] * np.maximum(0, finish - network.due[hospital])
        added += push * late_weight + np.maximum(0, push - slack) * timely_weight
        best = np.lexsort((finish + push, push, added, closed))[0]
        if only_open and closed[best]:
            continue
        routes[team[best]].insert(place[best], hospital)
        gaps[team[best]] = _gaps(problem, team[best], routes[team[best]])
    return tuple(map(tuple, routes))


def _open(hours: Floats) -> Floats:
    return np.where(hours < np.inf, hours, 0.0)


def _gaps(problem: RouteProblem, team: int, route: list[int]) -> Floats:
    """A column for each place on the route where a stop could go, and what it would hold up."""
    network, stops = problem.network, np.array(route, np.int64)
    before = np.append(network.hospital_count + team, stops)
    service, weight = network.service[stops], network.weight[stops]
    finish = network.release[team] + np.cumsum(_open(problem.hours[before[:-1], stops]) + service)
    slack = network.due[stops] - finish
    table = np.zeros((9, len(before)))
    table[0], table[1], table[2], table[3, :-1] = team, np.arange(len(before)), before, stops
    table[4, 0], table[4, 1:] = network.release[team], finish
    table[5, :-1], table[5, -1] = finish - service, np.inf
    table[6, :-1] = np.cumsum((weight * (slack <= 0))[::-1])[::-1]
    table[7, :-1] = np.cumsum((weight * (slack > 0))[::-1])[::-1]
    table[8, :-1] = np.minimum.accumulate(np.where(slack > 0, slack, np.inf)[::-1])[::-1]
    return table


def by_priority(problem: RouteProblem, served: Flags) -> Routes:
    """After Lee and Pinedo: the first free team takes its most pressing hospital."""
    return _dispatch(problem, served, problem.may_serve, None)


def by_priority_and_supply(problem: RouteProblem, served: Flags) -> Routes:
    """`by_priority`, counting the wait for the stock that is left."""
    network = problem.network
    stocked = network.allowed & (network.dc_supply > 0)[:, None]
    nearest = np.where(stocked, network.delivery, np.inf).min(axis=0, initial=np.inf)
    return _dispatch(problem, served, problem.may_serve, _open(nearest))


def by_cluster(problem: RouteProblem, served: Flags) -> Routes:
    """Give each team a district with an even share of the work, then order each district."""
    network, hours, may_serve = problem.network, problem.hours, problem.may_serve.copy()
    shared = served & (may_serve.sum(axis=0) > 1)
    teams, loose = np.flatnonzero(may_serve[:, shared].any(axis=1)), np.flatnonzero(shared)
    if not len(loose):
        return by_priority(problem, served)
    # Each district's centre is the hospital that is farthest from the centres so far.
    centres, apart = [], hours[network.hospital_count + teams[0], loose]
    for _ in teams:
        centres.append(loose[apart.argmax()])
        apart = np.minimum(apart, hours[centres[-1], loose])
    trips, owners = _open(hours[network.hospital_count + teams][:, centres]), []
    for district in range(len(teams)):
        owners.append(int(trips[:, district].argmin()))
        trips[owners[-1]] = np.inf
    teams = teams[owners]

    work = network.service + problem.stop_hours
    load = may_serve[teams] @ (work * (served & ~shared))
    share = (load.sum() + work[loose].sum()) / len(teams)
    distance = hours[np.ix_(centres, loose)]
    for column in np.argsort(
        _open(distance.min(axis=0)) - _open(distance).mean(axis=0), kind="stable"
    ):
        hospital = loose[column]
        district = np.lexsort(
            (load, distance[:, column], load >= share, ~may_serve[teams, hospital])
        )[0]
        may_serve[:, hospital] = np.arange(len(may_serve)) == teams[district]
        load[district] += work[hospital]
    return _dispatch(problem, served, may_serve, None)


def _dispatch(
    problem: RouteProblem, served: Flags, may_serve: Flags, delivery: Floats | None
) -> Routes:
    network, shifts, waiting = problem.network, problem.network.shifts, problem.loose(served)
    queues = [list(reversed(route)) for route in problem.skeleton(served)]
    routes: list[list[int]] = [[] for _ in queues]
    clock, used, stock = network.release.copy(), 0.0, network.quantity.cumsum()
    importance = np.log(network.weight + 1e-12)
    due = np.minimum(network.due, _open(network.due).max() + len(waiting) * problem.stop_hours)
    while clock[team := int(clock.argmin())] < np.inf:
        place = routes[team][-1] if routes[team] else network.hospital_count + team
        possible, settled = (
            waiting & may_serve[team] & (problem.hours[place] < np.inf),
            queues[team][-1:],
        )
        possible &= not network.comes_first[settled].any()
        possible[settled] = True
        if not len(options := np.flatnonzero(possible)):
            clock[team] = np.inf
            continue
        trips, ready = _open(problem.hours[place, options]), network.ready[options]
        if delivery is not None and len(stock):
            demand = network.demand[options]
            last = np.searchsorted(stock[:-1], used + demand - network.tolerance)
            ready = np.maximum(ready, (network.arrival[last] + delivery[options]) * (demand > 0))
        start = np.maximum(clock[team] + trips, ready)
        finish = start + network.service[options]
        slack = np.maximum(0, due[options] - finish) / (LOOK_AHEAD * problem.stop_hours)
        idle = (start - clock[team]) / problem.stop_hours
        taken = np.log(finish - clock[team] + 1e-3 * problem.stop_hours)
        best = int((importance[options] - taken - slack - idle).argmax())

        routes[team].append(hospital := int(options[best]))
        begins = start_time(
            shifts, team, arrival_time(shifts, team, clock[team], trips[best]), ready[best]
        )
        clock[team] = finish_time(shifts, team, begins, network.service[hospital])
        used, waiting[hospital] = used + network.demand[hospital], False
        if [hospital] == settled:
            queues[team].pop()
    found = tuple(map(tuple, routes))
    return insert(problem, found, waiting) if waiting.any() else found
