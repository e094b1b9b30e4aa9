"""Simulated annealing over the order in which teams draw stock, and each hospital's DC.

A solution lists teams: each entry serves that team's next stop, so every order respects the
routes. A stop may name a DC to wait for. A move is decoded only from where it begins to where
its effect dies out.
"""

import math
import time

import numpy as np

from solver.methods.search.decoder import ANY, Solution, State, Supplies, decode
from solver.methods.search.moves import Workspace, anneal
from solver.rules.bounds import earliest_starts
from solver.rules.evaluate import starts_of, units_by_dc
from solver.rules.network import Allocation, Network
from solver.rules.stops import stops_of
from solver.runtime.run import Budget, Run
from solver.supply.packing import spare_stock

# Each cooling starts from the best plan and is this many times longer than the last.
GROWTH = 4
FIRST_STEPS_PER_STOP = 100
# Temperatures, as fractions of a typical uphill move.
HOT, COLD = 0.8, 0.03


def improve(run: Run, budget: Budget) -> None:
    """Anneal from the run's plan until the run is over, or the budget is spent.

    The last cooling is fitted to the budget's iterations, or else to its deadline.
    """
    assert run.allocation is not None
    steps, budget = budget.iterations, budget.until(run.over)
    if budget.spent():
        return
    chain = Chain(run.network, budget.seed)
    chain.start_from(run.allocation)
    scale = chain.typical_rise()
    length = FIRST_STEPS_PER_STOP * len(chain.stops.demand)
    left, pace = math.inf if steps is None else steps, 0.0
    while left > 0 and not budget.spent():
        if run.objective < chain.best_cost - 1e-6:
            chain.start_from(run.allocation)
        chain.return_to_best()
        began, seconds, done = time.monotonic(), budget.remaining, 0
        final = left <= 2 * length if steps is not None else seconds <= 2 * length * pace
        while not budget.spent():
            if steps is not None:
                cooled = done / (left if final else length)
            else:
                cooled = max(0 if final else done / length, (time.monotonic() - began) / seconds)
            if cooled >= 1:
                break
            tried = int(min(chain.chunk, left - done))
            if chain.advance(tried, scale * HOT * (COLD / HOT) ** cooled) < run.objective - 1e-9:
                run.offer(chain.best_allocation())
            done += tried
        pace = (time.monotonic() - began) / max(done, 1)
        left, length = left - done, length * GROWTH


def imitate(run: Run, allocation: Allocation) -> None:
    """Offer a plan in the order of an allocation that need not keep to single sourcing."""
    chain = Chain(run.network, seed=0)
    chain.start_from(allocation)
    if chain.best_cost < run.objective:
        run.offer(chain.best_allocation())


class Chain:
    """One annealing chain: its current and best solutions, and the kernels' working arrays."""

    def __init__(self, network: Network, seed: int) -> None:
        self.network, self.stops = network, stops_of(network, earliest_starts(network))
        self.supplies = self._supplies()
        self.current, self.trial, self.best = self._solution(), self._solution(), self._solution()
        self.cost = self.best_cost = math.inf
        places = len(self.stops.demand)
        # Long enough to hide the call's cost, short enough to stop promptly.
        self.chunk = int(np.clip(1_000_000 // places, 100, 10 * places))
        total = np.append(self.stops.weight[::-1].cumsum()[::-1], 0.0)
        to_come = total[:-1] - total[self.stops.first[self.stops.team + 1]]
        random = np.random.default_rng(seed).integers(0, 1 << 62, 1)
        self.space = Workspace(
            self._state(), self._state(), self._state(), to_come, np.zeros(2), random
        )

    def start_from(self, allocation: Allocation) -> None:
        """Take the allocation as the best solution, if one of its encodings decodes to better."""
        network, stops = self.network, self.stops
        units = units_by_dc(network, allocation)[stops.hospital]
        sole = (
            np.where((units > 0).sum(axis=1) == 1, units.argmax(axis=1), ANY) if units.size else ANY
        )
        newest = np.zeros(network.hospital_count)
        for batch, hospital in allocation:
            newest[hospital] = max(newest[hospital], network.arrival[batch])
        starts = starts_of(network, allocation)[stops.hospital]
        by_route = np.split(newest[stops.hospital], stops.first[1:-1])
        drawn = np.concatenate([np.maximum.accumulate(times) for times in by_route])
        for order in (np.argsort(starts, kind="stable"), np.lexsort((starts, drawn))):
            for source in (ANY, sole):
                self.trial.order[:], self.trial.source[:] = stops.team[order], source
                cost = self._decode(self.trial)
                if cost < self.best_cost:
                    self.best_cost = cost
                    self.best.order[:], self.best.source[:] = self.trial.order, self.trial.source
                    self.best.waits[:] = 0

    def return_to_best(self) -> None:
        self.current.order[:], self.current.source[:] = self.best.order, self.best.source
        self.current.waits[:] = self.best.waits
        self.cost = self._decode(self.current)

    def typical_rise(self) -> float:
        """The geometric mean of uphill moves, which sets the scale of the temperatures."""
        self.return_to_best()
        self.advance(self.chunk, 0.0)
        count, log_sum = self.space.rises
        return math.exp(log_sum / count) if count else 1.0

    def advance(self, steps: int, temperature: float) -> float:
        if self.cost < math.inf:
            self.cost, self.best_cost = anneal(
                self.stops,
                self.supplies,
                self.space,
                self.current,
                self.trial,
                self.best,
                self.cost,
                self.best_cost,
                steps,
                temperature,
            )
        return self.best_cost

    def best_allocation(self) -> Allocation:
        best = self.best
        self.best_cost = self._decode(best)
        stop_at = np.empty(len(best.order), np.int64)
        stop_at[np.argsort(best.order, kind="stable")] = np.arange(len(best.order))
        hospitals = np.repeat(self.stops.hospital[stop_at], np.diff(best.first_part)).tolist()
        pairs = zip(best.batch.tolist(), hospitals, strict=False)
        return dict(zip(pairs, best.units.tolist(), strict=False))

    def _decode(self, solution: Solution) -> float:
        return decode(self.stops, self.supplies, self.space.here, solution)

    def _supplies(self) -> Supplies:
        network, hospitals = self.network, self.stops.hospital
        lists = [*network.dc_batches, np.arange(len(network.arrival))]
        hours = np.ascontiguousarray(network.delivery.T[hospitals])
        return Supplies(
            list_start=np.cumsum([0, *map(len, lists)], dtype=np.int64),
            batches=np.concatenate(lists),
            batch_dc=network.batch_dc,
            arrival=network.arrival,
            quantity=network.quantity,
            hours=hours,
            nearest=np.argsort(hours, axis=1, kind="stable"),
            fixed_dc=network.fixed_dc[hospitals],
            spare=spare_stock(network),
            single=network.single,
            tolerance=network.tolerance,
        )

    def _solution(self) -> Solution:
        places = len(self.stops.demand)
        # Each part ends an order, a batch or a DC's spare stock. A trial may need as many again.
        parts = 2 * (places + len(self.network.arrival) + self.network.dc_count)
        return Solution(
            order=np.zeros(places, np.int64),
            source=np.zeros(places, np.int64),
            waits=np.zeros(places, np.int64),
            start=np.zeros(places),
            first_part=np.zeros(places + 1, np.int64),
            batch=np.zeros(parts, np.int64),
            units=np.zeros(parts),
        )

    def _state(self) -> State:
        teams, dcs = len(self.stops.first) - 1, self.network.dc_count
        left = np.zeros(len(self.network.arrival))
        return State(
            np.zeros(teams, np.int64),
            np.zeros(teams),
            left,
            np.zeros(dcs),
            np.zeros(dcs + 1, np.int64),
        )
