"""The rolling horizon of section 5.2: solve two batches a DC, fix the first, and move on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pulp

from solver.methods.greedy import first_plan
from solver.methods.model import MAX_PAIRS, Model
from solver.model.arrays import Flags, Floats
from solver.rules.evaluate import starts_of, supply_times, units_by_dc
from solver.rules.network import OPEN, Allocation, Network, only
from solver.runtime.highs import optimise
from solver.runtime.isolated import run_isolated
from solver.runtime.run import Budget, Run, proof_margin
from solver.supply.first_come import allocate
from solver.supply.flow import exact_quantities

# Drawing a whole order from second batches costs this much, to settle ties for the first ones.
TIE_BREAK = 1e-4


@dataclass(frozen=True)
class Window:
    """One step: its hospitals, the batches fixed and released, and what they shipped."""

    hospitals: tuple[int, ...]
    first: Flags
    second: Flags
    shipped: Allocation


def solve(run: Run) -> None:
    run_isolated(roll, run)


def roll(run: Run) -> None:
    for _ in progress(run):
        pass


def progress(run: Run) -> Iterator["Horizon | Window | Allocation"]:
    """Solve. A round yields its horizon, then each window once it is fixed, then its plan."""
    network = run.network
    if (feasible := first_plan(run)) is None:
        return
    starts, previous, number = _relaxed_starts(run, feasible), np.inf, 1
    while not run.over():
        run.announce(f"Rolling through the batches, round {number}")
        horizon = Horizon(network, starts, feasible)
        yield horizon
        yield from horizon.windows(run.budget)
        allocation = None if horizon.queue else exact_quantities(network, horizon.fixed)
        if allocation is None:
            return
        objective = run.offer(allocation)
        yield allocation
        if objective > previous - proof_margin(objective):
            return
        starts = starts_of(network, allocation)
        previous, number = objective, number + 1


def _relaxed_starts(run: Run, feasible: Allocation) -> Floats:
    """The first order of hospitals is that of the LP relaxation's plan, rounded up."""
    network = run.network
    if network.hospital_count * len(network.arrival) <= MAX_PAIRS:
        run.announce("Solving the LP relaxation")
        model = Model(network)
        outcome = optimise(model.problem, run.budget.within(run.budget.remaining / 3), relaxed=True)
        if outcome.optimal and outcome.values:
            if (rounded := exact_quantities(network, model.shipped(outcome.values))) is not None:
                run.offer(rounded)
            return model.starts(outcome.values)
    run.notes.append("The LP relaxation was too slow, so the first order is the greedy one.")
    return starts_of(network, feasible)


class Horizon:
    """One round. `queue` holds the hospitals not yet settled, and `fixed` the final shipments."""

    def __init__(self, network: Network, starts: Floats, feasible: Allocation) -> None:
        self.network = network
        self.fixed: Allocation = {}
        # The running maximum keeps the order true to the routes despite solver noise.
        keyed = [
            (key, h)
            for route in network.routes
            for key, h in zip(np.maximum.accumulate(starts[list(route)]), route, strict=True)
        ]
        self.queue = [h for _, h in sorted(keyed, key=lambda pair: pair[0])]
        self._wanted, self._left = network.needed.copy(), network.quantity.copy()
        self._pinned = network.fixed_dc.copy()
        # Where stock is held back for hospitals beyond the window, so that none is stranded.
        self._home = network.fixed_dc.copy()
        if network.single and feasible:
            self._home = units_by_dc(network, feasible).argmax(axis=1)
        self._place = np.zeros(len(network.arrival), np.int64)
        for chain in network.dc_batches:
            self._place[chain] = np.arange(len(chain))

    def windows(self, budget: Budget) -> Iterator[Window]:
        """Roll to the end, or until the budget is spent."""
        step = 0
        while self.queue and not budget.spent():
            first = self._place <= step
            window = self._solve_window(first, step, budget)
            if window is None:
                return
            self._fix(window)
            yield window
            step += 1

    def _solve_window(self, first: Flags, step: int, budget: Budget) -> Window | None:
        supply = self._left[self._place <= step + 1].sum() + self.network.tolerance
        count = max(1, int(np.searchsorted(self._wanted[self.queue].cumsum(), supply, "right")))
        # A window settles about half of its hospitals.
        share = min(1.0, count / len(self.queue)) / 2
        hospitals = self.queue[:count]
        for last in range(step + 1, max(step + 1, self._place.max(initial=0)) + 1):
            offered = self._place <= last
            part = self._part(hospitals, offered)
            if not np.all(
                self._left[offered] @ part.allowed[part.batch_dc[offered]]
                >= part.needed * (1 - 1e-6)
            ):
                continue
            model = self._model(part, first)
            outcome = optimise(model.problem, budget.within(budget.remaining * share))
            if outcome.infeasible:
                continue
            values, home = outcome.values, self._home.tolist()
            if (shipped := model.shipped(values) if values else allocate(part, home)) is None:
                continue
            return Window(tuple(hospitals), first & (self._left > 0), offered & ~first, shipped)
        return None

    def _part(self, hospitals: list[int], offered: Flags) -> Network:
        """The window as a network of its own, whose teams are where the settled stops left them."""
        network, inside = self.network, set(hospitals)
        part = replace(
            network.with_routes([h for h in route if h in inside] for route in network.routes),
            orders=self._wanted[None].copy(),
            quantity=np.where(offered, self._left, 0),
            allowed=network.allowed & only(self._pinned, network.dc_count),
        )
        starts = starts_of(network, self.fixed)
        release = [starts[route[0]] - part.leg[route[0]] if route else 0 for route in part.routes]
        return replace(part, release=np.array(release, np.float64))

    def _model(self, part: Network, first: Flags) -> Model:
        model = Model(part)
        # A hospital that was supplied, but waits for the stop before it, keeps its supply time.
        supplied = supply_times(self.network, self.fixed)
        for h in model.stops:
            model.problem += model.start[h] >= float(supplied[h])
        beyond = self._wanted - part.needed
        for dc, chain in enumerate(part.dc_batches):
            held_back = beyond[self._home == dc].sum()
            drawn = [units for (b, _), units in model.units.items() if part.batch_dc[b] == dc]
            if held_back > 0 and drawn:
                model.problem += pulp.lpSum(drawn) <= max(0.0, self._left[chain].sum() - held_back)
        later = (
            TIE_BREAK / float(part.needed[h]) * units
            for (batch, h), units in model.units.items()
            if not first[batch]
        )
        model.problem.setObjective(model.cost + pulp.lpSum(later))
        return model

    def _fix(self, window: Window) -> None:
        network = self.network
        for (batch, h), units in window.shipped.items():
            if network.single:
                self._home[h] = network.batch_dc[batch]
            if window.first[batch]:
                self.fixed[batch, h] = self.fixed.get((batch, h), 0) + units
                self._wanted[h] -= units
                self._left[batch] -= units
                if network.single and self._pinned[h] == OPEN:
                    self._pinned[h] = network.batch_dc[batch]
        self._wanted[self._wanted <= 1e-5 * network.needed] = 0
        self._left[self._left <= 1e3 * network.tolerance] = 0
        settled = set()
        for route in network.routes:
            for h in route:
                if self._wanted[h] > 0:
                    break
                settled.add(h)
        self.queue = [h for h in self.queue if h not in settled]
