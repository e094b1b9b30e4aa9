"""Chains that change only the routes. They are many times quicker, but know nothing of rest."""

import math

import numpy as np

from solver.methods.search.randomness import Random, below, seeded, uniform
from solver.methods.search.terms import Terms, terms_of
from solver.model.arrays import Floats
from solver.routing.constructions import first_come
from solver.routing.problem import RouteProblem
from solver.routing.route_kernel import PLACE, SCATTER, TEAM, Tours, take_steps
from solver.rules.evaluate import supply_times
from solver.rules.network import Allocation, Network, Routes
from solver.runtime.compiling import tiny_network


def free_terms(problem: RouteProblem) -> Terms:
    """The terms on which routes may change."""
    kept_by = np.where(problem.kept, problem.network.team_of, -1)
    trips = np.take_along_axis(problem.hours.T, problem.near, axis=1)
    usual_trip = float(trips.sum(where=trips < np.inf) / max(1, np.isfinite(trips).sum()))
    return terms_of(problem.network)._replace(
        hours=problem.hours,
        may_serve=problem.may_serve,
        kept_by=kept_by,
        near=problem.near,
        usual_trip=usual_trip,
    )


class RouteChain:
    """The plan's allocation stands, as it suits any routes, unless an `ample` one is given.

    Given `supplied`, it assumes those times instead, and shares out the stock afterwards.
    """

    def __init__(
        self,
        problem: RouteProblem,
        terms: Terms,
        ample: Allocation | None = None,
        supplied: Floats | None = None,
    ) -> None:
        self._terms, self._ample, self._supplied = terms, ample, supplied
        self.best, self.chunk, self.growth = math.inf, 1, 1.6
        self.heats = tuple(0.08 * 2.0**doubled for doubled in range(7))
        self.patience = 40_000 * int((~problem.kept).sum()) * len(terms.due)

    def restart(self, network: Network, allocation: Allocation, objective: float) -> None:
        self._network, self._allocation = network, self._ample or allocation
        times = (
            supply_times(network, self._allocation) if self._supplied is None else self._supplied
        )
        self._terms = self._terms._replace(ready=np.maximum(times, network.ready))
        self._tours = _tours(network.routes, self._terms)
        self.best = self._cost = take_steps(self._terms, self._tours, seeded(0), 0.0, 0, 0.0)[0]
        self.chunk = 20_000_000 // (100 + max(map(len, network.routes)))

    def advance(self, random: Random, steps: int, temperature: float) -> None:
        if len(self._tours.movable):
            state = self._terms, self._tours, random, self.best
            self._cost, self.best = take_steps(*state, steps, temperature)

    def plan(self) -> tuple[Network, Allocation | None]:
        teams, order = self._tours.best[TEAM], np.argsort(self._tours.best[PLACE])
        routes = (order[teams[order] == team] for team in range(len(self._network.routes)))
        network = self._network.with_routes(routes)
        return network, self._allocation if self._supplied is None else first_come(network)


class IteratedDescent(RouteChain):
    """A few blind swaps, then a descent, and back if that went badly.

    It finds narrow optima that annealing, which favours wide ones, keeps missing.
    """

    def advance(self, random: Random, steps: int, temperature: float) -> None:
        stops, size = self._tours.stops, self._tours.size
        descent = min(steps, 2 * len(self._tours.movable) * self._network.hospital_count + 100)
        for _ in range(steps // descent):
            before = self._cost, stops.copy(), size.copy()
            super().advance(random, 2 + below(random, 6), SCATTER)
            super().advance(random, descent, 0.0)
            if self._cost > before[0] - 3 * temperature * math.log(uniform(random)):
                self._cost, stops[:], size[:] = before


def _tours(routes: Routes, terms: Terms) -> Tours:
    count, teams = len(terms.due), len(routes)
    stops, spots = np.zeros((teams, count), np.int64), np.full((2, count), -1, np.int64)
    for team, route in enumerate(map(list, routes)):
        stops[team, : len(route)] = route
        spots[TEAM, route], spots[PLACE, route] = team, np.arange(len(route))
    return Tours(
        stops=stops,
        size=np.array([len(route) for route in routes], np.int64),
        spots=spots,
        times=np.zeros((count, 6)),
        costs=np.zeros(teams),
        best=spots.copy(),
        movable=np.flatnonzero((terms.kept_by < 0) & (spots[TEAM] >= 0)),
        move=np.zeros((2, 4, 3), np.int64),
        fresh=np.zeros((2, count), np.int64),
        delay=np.zeros(2),
    )


def warm() -> None:
    problem = RouteProblem.of(network := tiny_network(), optimize_routes=True)
    RouteChain(problem, free_terms(problem)).restart(network, {}, 0.0)
