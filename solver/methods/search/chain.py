"""A chain of moves over the order of visits, their teams and DCs, and who is served."""

import math
from collections import defaultdict

import numpy as np

from solver.methods.search.decoder import HOSPITAL, SOURCE, TEAM, Solution, State, decode
from solver.methods.search.randomness import Random
from solver.methods.search.steps import Workspace, take_steps
from solver.methods.search.terms import Terms, stock_rows
from solver.model.arrays import Floats, Ints
from solver.rules.evaluate import starts_of, units_by_dc
from solver.rules.network import OPEN, Allocation, Network, Routes
from solver.rules.stock import Stock


class PlanChain:
    """Changes whatever the `terms` allow. `given` holds the order of the hospitals they keep."""

    def __init__(self, terms: Terms, network: Network, given: Routes = ()) -> None:
        self._terms, self._network, self._given = terms, network, given
        self._batches, places = stock_rows(network), network.hospital_count
        self._space = self._workspace(0)
        self.best = self._cost = math.inf
        self.chunk = int(np.clip(1_000_000 // places, 100, 10 * places))
        self.patience, self.growth = 4_000 * places**2, 3.0
        self.heats: tuple[float, ...] = (0.8,) if len(terms.hours) == 1 else (0.4, 0.6, 0.25, 1.0)

    def restart(self, network: Network, allocation: Allocation, objective: float) -> None:
        if objective < self.best - 1e-6:
            self._space = self._workspace(len(allocation))
            self.imitate(network, allocation)
            if self.best > objective + 1e-9:
                self.copy(network, allocation)
        _assign(self._space.current, self._space.best)
        self._cost = self.best = self._decode(self._space.current, redraw=False)

    def imitate(self, network: Network, allocation: Allocation) -> None:
        """Take as the best what comes of drawing stock afresh, in about the plan's order."""
        trial, self.best = self._space.trial, math.inf
        units, newest = units_by_dc(network, allocation), np.zeros(network.hospital_count)
        sole = np.where((units > 0).sum(axis=1) == 1, (units > 0) @ np.arange(units.shape[1]), OPEN)
        for batch, hospital in allocation:
            newest[hospital] = max(newest[hospital], network.arrival[batch])
        for stops in map(list, network.routes):
            newest[stops] = np.maximum.accumulate(newest[stops])
        for first_key in (0 * newest, newest):
            order = self._order(network, allocation, first_key)
            trial.visits[:, HOSPITAL], trial.visits[:, TEAM] = order, network.team_of[order]
            for source in (OPEN, sole[order]):
                trial.visits[:, SOURCE] = source
                if (cost := self._decode(trial, redraw=True)) < self.best:
                    self.best = cost
                    _assign(self._space.best, trial)

    def copy(self, network: Network, allocation: Allocation) -> None:
        """Take the plan as the best, with its very shipments. It follows `imitate`."""
        best = self._space.best
        if self.best == math.inf:
            best.visits[:] = self._space.trial.visits
        batches, hospitals = np.array(list(allocation), np.int64).reshape(-1, 2).T
        places = np.argsort(best.visits[:, HOSPITAL])[hospitals]
        parts = np.argsort(places, kind="stable")
        best.first_part[:] = np.searchsorted(places[parts], np.arange(len(best.first_part)))
        best.rows[: len(parts)] = np.argsort(self._batches)[batches[parts]]
        best.units[: len(parts)] = np.array(list(allocation.values()))[parts]
        self.best = self._decode(best, redraw=False)

    def advance(self, random: Random, steps: int, temperature: float) -> None:
        self._cost, self.best = take_steps(
            self._terms, self._space, random, self._cost, self.best, steps, temperature
        )

    def plan(self) -> tuple[Network, Allocation]:
        best, network = self._space.best, self._network
        order, teams = best.visits[:, HOSPITAL], best.visits[:, TEAM]
        hospitals = np.repeat(order, np.diff(best.first_part)).tolist()
        batches = self._batches[best.rows[: len(hospitals)]].tolist()
        allocation: Allocation = defaultdict(float)
        for batch, hospital, units in zip(batches, hospitals, best.units.tolist(), strict=False):
            allocation[batch, hospital] += units
        if len(self._terms.hours) > 1:
            network = network.with_routes(order[teams == t] for t in range(len(network.routes)))
        return network, dict(allocation)

    def _order(self, network: Network, allocation: Allocation, first_key: Floats) -> Ints:
        """By the key, and then by start. The unserved stand where they could be served."""
        served, places = network.team_of >= 0, np.zeros(network.hospital_count)
        times = np.where(served, starts_of(network, allocation), network.due - network.service)
        for route in network.routes:
            places[list(route)] = np.arange(len(route))
        keys = np.column_stack([places, times, np.where(served, first_key, times)])
        for route in self._given:
            before = np.full(3, -1.0)
            for hospital in route:
                if not served[hospital]:
                    keys[hospital] = before + np.array([1 / (len(places) + 1), 0, 0])
                before = keys[hospital]
        return np.lexsort(keys.T)

    def _decode(self, solution: Solution, redraw: bool) -> float:
        return decode(self._terms, self._space.here, solution, redraw)

    def _workspace(self, given_parts: int) -> Workspace:
        terms, network, rows = self._terms, self._network, len(self._batches)
        places, teams, stores = len(terms.due), len(terms.release), terms.delivery.shape[1]
        # Each part that is drawn ends an order, a batch or a DC's spare stock.
        parts = given_parts + 2 * (terms.orders.size + rows + stores)
        first, arrival = np.searchsorted(terms.store, range(stores + 1)), network.arrival

        def solution() -> Solution:
            times = np.zeros(places), np.zeros(places), np.zeros(places)
            return Solution(_ints(places, 3), *times, _ints(places + 1), *_pair(parts))

        def state() -> State:
            lists = *_pair(stores), *_pair(stores), *_pair(rows)
            stock = Stock(first, arrival[self._batches], np.zeros(rows), *lists, network.tolerance)
            return State(np.zeros(teams), _ints(teams), stock)

        return Workspace(
            *(solution(), solution(), solution(), state(), state()),
            was_free=np.zeros(teams),
            was_last=_ints(teams),
            overdrawn=np.zeros(rows),
            at_stake=np.zeros(places + teams),
            around=_ints(places + teams, 2),
            links=_ints(places + teams),
        )


def _assign(target: Solution, source: Solution) -> None:
    for array, values in zip(target, source, strict=True):
        array[:] = values


def _ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def _pair(size: int) -> tuple[Ints, Floats]:
    return _ints(size), np.zeros(size)
