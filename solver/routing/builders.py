"""Quick ways to build routes. Each keeps the locks, and visits just the `served` hospitals."""

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.routing.problem import ANY, RouteProblem
from solver.rules.network import Routes

# How many stops ahead a due time starts to feel urgent.
LOOK_AHEAD = 2.0


def by_insertion(problem: RouteProblem, served: Flags) -> Routes:
    """A vehicle-routing heuristic: by due time, each goes where it adds the least lateness."""
    network, hours = problem.network, problem.hours
    routes = [list(route) for route in problem.skeleton(served)]
    gaps = [_gaps(problem, team, route) for team, route in enumerate(routes)]
    for hospital in np.argsort(network.due, kind="stable").tolist():
        if problem.kept[hospital] or not served[hospital]:
            continue
        table = np.hstack([gaps[team] for team in problem.teams_for(hospital)])
        team, place, before, after = table[:4].astype(np.int64)
        free, next_start, late_weight, timely_weight, slack = table[4:]
        finish = free + hours[before, hospital] + network.service[hospital]
        push = np.maximum(0, finish + hours[hospital, after] - next_start)
        added = network.weight[hospital] * np.maximum(0, finish - network.due[hospital])
        added += push * late_weight + np.maximum(0, push - slack) * timely_weight
        best = np.lexsort((finish + push, np.where(np.isinf(next_start), 0, push), added))[0]
        routes[team[best]].insert(place[best], hospital)
        gaps[team[best]] = _gaps(problem, team[best], routes[team[best]])
    return tuple(map(tuple, routes))


def _gaps(problem: RouteProblem, team: int, route: list[int]) -> Floats:
    """A column for each place on the route where a stop could go, and what it would hold up."""
    network, stops = problem.network, np.array(route, np.int64)
    before = np.append(network.hospital_count + team, stops)
    service, weight = network.service[stops], network.weight[stops]
    finish = network.release[team] + np.cumsum(problem.hours[before[:-1], stops] + service)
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
    return _dispatch(problem, served, problem.home, None)


def by_priority_and_supply(problem: RouteProblem, served: Flags) -> Routes:
    """`by_priority`, counting the wait for the stock that is left."""
    network = problem.network
    stocked = network.allowed & (network.dc_supply > 0)[:, None]
    nearest = np.where(stocked, network.delivery, np.inf).min(axis=0, initial=np.inf)
    return _dispatch(problem, served, problem.home, np.where(np.isfinite(nearest), nearest, 0))


def by_cluster(problem: RouteProblem, served: Flags) -> Routes:
    """Give each team a district with an even share of the work, then order each district."""
    network, hours, home = problem.network, problem.hours, problem.home.copy()
    teams, loose = np.flatnonzero(~problem.closed), np.flatnonzero(served & (home == ANY))
    if not len(loose):
        return by_priority(problem, served)
    # Each district's centre is the hospital that is farthest from the centres so far.
    centres, apart = [], hours[network.hospital_count + teams[0], loose]
    for _ in teams:
        centres.append(loose[apart.argmax()])
        apart = np.minimum(apart, hours[centres[-1], loose])
    trips, owners = hours[network.hospital_count + teams][:, centres], []
    for district in range(len(teams)):
        owners.append(int(trips[:, district].argmin()))
        trips[owners[-1]] = np.inf
    teams = teams[owners]

    work = network.service + problem.stop_hours
    load = np.array([work[served & (home == team)].sum() for team in teams])
    share = (load.sum() + work[loose].sum()) / len(teams)
    distance = hours[np.ix_(centres, loose)]
    for column in np.argsort(distance.min(axis=0) - distance.mean(axis=0), kind="stable"):
        district = np.lexsort((load, distance[:, column], load >= share))[0]
        home[loose[column]] = teams[district]
        load[district] += work[loose[column]]
    return _dispatch(problem, served, home, None)


def _dispatch(problem: RouteProblem, served: Flags, home: Ints, delivery: Floats | None) -> Routes:
    network = problem.network
    queues = [list(reversed(route)) for route in problem.skeleton(served)]
    routes: list[list[int]] = [[] for _ in queues]
    waiting = served & ~problem.kept
    waiting[[queue.pop() for queue in queues if queue]] = True
    clock, used, stock = network.release.copy(), 0.0, network.quantity.cumsum()
    importance = np.log(network.weight + 1e-12)
    while waiting.any():
        team = int(clock.argmin())
        options = np.flatnonzero(
            waiting & ((home == team) | ((home == ANY) & ~problem.closed[team]))
        )
        if not len(options):
            clock[team] = np.inf
            continue
        place = routes[team][-1] if routes[team] else network.hospital_count + team
        start = clock[team] + problem.hours[place, options]
        if delivery is not None and len(stock):
            demand = network.demand[options]
            last = np.searchsorted(stock[:-1], used + demand - network.tolerance)
            start = np.maximum(start, (network.arrival[last] + delivery[options]) * (demand > 0))
        finish = start + network.service[options]
        slack = np.maximum(0, network.due[options] - finish) / (LOOK_AHEAD * problem.stop_hours)
        idle = (start - clock[team]) / problem.stop_hours
        taken = np.log(finish - clock[team] + 1e-3 * problem.stop_hours)
        best = int((importance[options] - taken - slack - idle).argmax())
        hospital = int(options[best])
        routes[team].append(hospital)
        clock[team], waiting[hospital] = finish[best], False
        used += network.demand[hospital]
        if problem.kept[hospital] and queues[team]:
            waiting[queues[team].pop()] = True
    return tuple(map(tuple, routes))
