"""Where routes are mostly given, the ways to route and to serve are few enough to try them all."""

import math
from collections.abc import Iterator

import numpy as np

from solver.model.arrays import Flags, Floats
from solver.model.errors import InfeasibleError
from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.rules.bounds import route_bound
from solver.rules.network import Routes
from solver.rules.timing import arrival_time, finish_time, lateness_cost, start_time
from solver.runtime.run import Budget

# The most visits, summed over all candidates, that are worth listing.
MAX_VISITS = 600_000


def is_small(problem: RouteProblem, served_sets: list[Flags]) -> bool:
    """Whether `try_all` can list the candidates in about a second."""
    visits = 0
    for served in served_sets:
        ways, stops = 1, [len(route) for route in problem.skeleton(served)]
        for placed, hospital in enumerate(np.flatnonzero(problem.loose(served)).tolist()):
            ways *= placed + sum(stops[team] + 1 for team in problem.teams_for(hospital))
            if ways > MAX_VISITS:
                return False
        visits += ways * len(served)
    return visits <= MAX_VISITS


def try_all(
    choice: Choice,
    problem: RouteProblem,
    served_sets: list[Flags],
    supplied: Floats,
    budget: Budget,
) -> None:
    """Solve each candidate that might win, most promising first, and prove what that shows."""
    hopeful = []
    for bound, routes in _candidates(problem, served_sets, supplied):
        if budget.spent():
            return
        if bound < math.inf and not choice.rules_out(bound):
            hopeful.append((bound, routes))

    unsettled = math.inf
    for bound, routes in sorted(hopeful):
        if choice.rules_out(bound) or budget.spent():
            unsettled = min(unsettled, bound)
            break
        network = problem.network.with_routes(routes)
        own = route_bound(network)
        if own == math.inf or choice.rules_out(own) or choice.settled(routes):
            continue
        try:
            choice.settle("exact", network, budget)
        except InfeasibleError:
            continue
        unsettled = min(unsettled, max(bound, choice.route_bounds[routes]))
    choice.prove(min(unsettled, choice.objective))


def _candidates(
    problem: RouteProblem, served_sets: list[Flags], supplied: Floats
) -> Iterator[tuple[float, Routes]]:
    """All routes, each with its objective if hospitals did not compete for stock."""
    network, hours = problem.network, problem.hours
    ready, shifts = np.maximum(supplied, network.ready), network.shifts
    sites = np.column_stack([ready, network.service, network.due, network.weight]).tolist()
    known: dict[tuple[int, tuple[int, ...]], float] = {}

    def lateness(team: int, route: tuple[int, ...]) -> float:
        if (team, route) not in known:
            clock, last, total = network.release.item(team), len(sites) + team, 0.0
            for stop in route:
                total += 0.0 if problem.may_serve[team, stop] else math.inf
                opens, service, due, weight = sites[stop]
                there, last = arrival_time(shifts, team, clock, hours.item(last, stop)), stop
                clock = finish_time(shifts, team, start_time(shifts, team, there, opens), service)
                total += lateness_cost(weight, due, clock) if clock < math.inf else math.inf
            known[team, route] = total
        return known[team, route]

    def placings(routes: Routes, loose: list[int]) -> Iterator[Routes]:
        if not loose:
            yield routes
            return
        for team in problem.teams_for(loose[0]):
            for place in range(len(routes[team]) + 1):
                longer = (*routes[team][:place], loose[0], *routes[team][place:])
                yield from placings((*routes[:team], longer, *routes[team + 1 :]), loose[1:])

    for served in served_sets:
        loose = np.flatnonzero(problem.loose(served)).tolist()
        for routes in placings(problem.skeleton(served), loose):
            yield sum(lateness(team, route) for team, route in enumerate(routes) if route), routes
