"""The two annealing kernels behind one face: start from a plan, take steps, give the best."""

import math
from collections import defaultdict
from typing import Protocol

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.routing import joint_kernel, route_kernel
from solver.routing.constructions import first_come
from solver.routing.dice import Dice, below, uniform
from solver.routing.joint_kernel import HOSPITAL, SERVED, SOURCE, TEAM
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import starts_of, supply_times
from solver.rules.network import Allocation, Network

KERNELS = (route_kernel.__name__, joint_kernel.__name__)


class Walk(Protocol):
    """`best` is the least cost met. A search ends after `patience` steps in vain.

    `chunk` steps take a small fraction of a second at the worst.
    """

    best: float
    chunk: int
    patience: int

    def step(self, dice: Dice, steps: int, heat: float) -> None: ...

    def plan(self) -> tuple[Network, Allocation | None]: ...


class RouteWalk:
    """Changes only routes. The allocation stands, as it suits any routes.

    Given `supplied`, it assumes those times instead, and shares out the stock afterwards.
    """

    def __init__(
        self,
        problem: RouteProblem,
        network: Network,
        allocation: Allocation,
        supplied: Floats | None = None,
        toll: float = 0.0,
    ) -> None:
        self._network, self._allocation = network, allocation if supplied is None else None
        times = supply_times(network, allocation) if supplied is None else supplied
        sites = np.column_stack([times, network.service, network.due, network.weight])
        movable = np.flatnonzero(~problem.kept & (network.team_of >= 0))
        rules = problem.home, problem.rank, problem.closed, problem.near
        self._terms = route_kernel.Terms(
            problem.hours, sites, network.release, *rules, movable, toll
        )
        self._tours = route_kernel.new_tours(network.routes, network.hospital_count)
        self.best = self._cost()
        self.chunk = 20_000_000 // (100 + max(map(len, network.routes)))
        self.patience = 40_000 * len(movable) * network.hospital_count

    def step(self, dice: Dice, steps: int, heat: float) -> None:
        if len(self._terms.movable):
            self.best = route_kernel.anneal(self._terms, self._tours, dice, steps, heat, self.best)

    def plan(self) -> tuple[Network, Allocation | None]:
        teams, places = self._tours.best
        network = _with_order(self._network, np.argsort(places), teams)
        if self._allocation is None:
            return network, first_come(network)
        return network, self._allocation

    def _cost(self) -> float:
        teams = range(len(self._network.routes))
        return sum(route_kernel.retime(self._terms, self._tours, team) for team in teams)


class KickWalk(RouteWalk):
    """Iterated local search: a few blind swaps, then a descent, and back if that went badly.

    It finds narrow optima that annealing, which favours wide ones, keeps missing.
    """

    def step(self, dice: Dice, steps: int, heat: float) -> None:
        stops, size = self._tours.stops, self._tours.size
        descent = min(steps, 2 * len(self._terms.movable) * self._network.hospital_count + 100)
        for _ in range(steps // descent):
            before, kept = self._cost(), (stops.copy(), size.copy())
            super().step(dice, 2 + below(dice, 6), route_kernel.SCATTER)
            super().step(dice, descent, 0.0)
            if self._cost() > before - 3 * heat * math.log(1 - uniform(dice)):
                stops[:], size[:] = kept


class JointWalk:
    """Changes routes, the order in which stock is drawn, its sources, and who is served."""

    def __init__(self, problem: RouteProblem, network: Network, allocation: Allocation) -> None:
        self._network = network
        # -1 stands for the empty batch that closes each DC's list.
        self._batches = np.array([b for own in network.dc_batches for b in (*own, -1)], np.int64)
        ends = np.flatnonzero(self._batches < 0)
        self._terms = joint_kernel.Terms(
            hours=problem.hours,
            sites=np.column_stack([network.demand, network.service, network.due, network.weight]),
            release=network.release,
            home=problem.home,
            rank=problem.rank,
            closed=problem.closed,
            delivery=network.delivery.T.copy(),
            fixed_dc=network.fixed_dc,
            first=np.append(0, ends + 1)[:-1],
            arrival=np.append(network.arrival, np.inf)[self._batches],
            quantity=np.append(network.quantity, 0.0)[self._batches],
            supply=network.dc_supply,
            single=network.single,
            noise=network.tolerance,
        )
        self._trail = joint_kernel.new_trail(self._terms)
        copied = _line_up(problem, network, allocation)
        plain = copied.copy()
        plain[:, SOURCE] = -1
        self._line = min(plain, copied, key=self._decode)
        self._saved, self.best = self._line.copy(), self._decode(self._line)
        count = network.hospital_count
        self.chunk = 1 + 10_000_000 // (count * (8 + 2 * network.dc_count + len(network.routes)))
        self.patience = 4_000 * count**2

    def step(self, dice: Dice, steps: int, heat: float) -> None:
        if self.best < math.inf:
            state = self._terms, self._line, self._saved, self._trail
            self.best = joint_kernel.anneal(*state, dice, steps, heat, self.best)

    def plan(self) -> tuple[Network, Allocation | None]:
        if self._decode(self._saved) == math.inf:
            return self._network, None
        allocation: defaultdict[tuple[int, int], float] = defaultdict(float)
        for batch, hospital, units in self._trail.draws.tolist():
            if batch < 0:
                break
            allocation[int(self._batches[int(batch)]), int(hospital)] += units
        order, teams = self._saved[:, HOSPITAL], np.empty(len(self._saved), np.int64)
        teams[order] = np.where(self._saved[:, SERVED], self._saved[:, TEAM], -1)
        return _with_order(self._network, order, teams), dict(allocation)

    def _decode(self, line: Ints) -> float:
        return joint_kernel.decode(self._terms, line, self._trail, 0, len(line), math.inf)


def _with_order(network: Network, order: Ints, teams: Ints) -> Network:
    return network.with_routes(order[teams[order] == team] for team in range(len(network.routes)))


def _line_up(problem: RouteProblem, network: Network, allocation: Allocation) -> Ints:
    """The plan's hospitals by start time. The unserved stand where they could be served."""
    count, served = network.hospital_count, network.team_of >= 0
    line = np.full((count, 4), -1, np.int64)
    line[:, HOSPITAL], line[:, TEAM], line[:, SERVED] = np.arange(count), network.team_of, served
    for (batch, hospital), _ in sorted(allocation.items(), key=lambda item: item[1]):
        line[hospital, SOURCE] = network.batch_dc[batch]

    starts = starts_of(network, allocation)
    times, places = np.where(served, starts, network.due - network.service), np.zeros(count)
    for route in network.routes:
        places[list(route)] = np.arange(len(route))
    for given in problem.skeleton(problem.kept):
        time, place = 0.0, -1.0
        for hospital in given:
            if not served[hospital]:
                times[hospital], places[hospital] = time, place + 1 / (count + 1)
            time, place = times[hospital], places[hospital]
    for hospital in np.flatnonzero(~served).tolist():
        teams = problem.teams_for(hospital)
        line[hospital, TEAM] = teams[hospital % len(teams)]
    return line[np.lexsort((places, times))]
