"""A Lagrangian bound: charge a price for each unit that counts against a cut.

The teams then no longer compete, and each route is solved alone. Any prices give a valid bound.
The volume algorithm (a subgradient method that averages its directions) looks for the best.
Cuts that depend on a choice of DC keep a price of zero.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.methods.exact.cuts import Cuts
from solver.model.arrays import Floats
from solver.rules.network import OPEN
from solver.rules.stops import Stops, cost_at, next_start
from solver.runtime.kernels import kernel
from solver.runtime.run import Run
from solver.runtime.uncompiled import runnable, slowdown

# Work for one kernel call, in stop-cut pairs: some tens of milliseconds.
CHUNK = 4_000_000
FIRST_STEP, SMALLEST_STEP, SHRINK = 0.5, 1e-3, 0.955


class Prices:
    """The best prices found so far, by cut, and the bound that they prove."""

    def __init__(self, stops: Stops) -> None:
        self._stops = stops
        self.values = np.zeros(0)
        self.bound = 0.0

    def optimise(self, run: Run, cuts: Cuts) -> None:
        """Raise the run's bound as far as prices can. New cuts come in at a price of zero."""
        stops, step = self._stops, FIRST_STEP
        self.values = np.pad(self.values, (0, len(cuts.capacity) - len(self.values)))
        direction = np.zeros(len(self.values))
        self.bound = runnable(priced_routes)(stops, cuts, self.values, direction)
        steps = min(100, CHUNK // slowdown() // (cuts.escape.size + 1) + 1)
        # On a very large network, plans need some of the time too.
        budget = run.budget.within(run.budget.remaining / 2).until(run.over)
        while step >= SMALLEST_STEP and not budget.spent():
            self.bound, step = runnable(ascend)(
                stops, cuts, self.values, direction, self.bound, step, run.objective, steps
            )
            run.prove(self.bound)


@kernel
def ascend(
    stops: Stops,
    cuts: Cuts,
    prices: Floats,
    direction: Floats,
    bound: float,
    step: float,
    target: float,
    steps: int,
) -> tuple[float, float]:
    """Update `prices` and `direction` in place. Return the bound and the step size."""
    trial, overflow = np.empty(len(prices)), np.empty(len(prices))
    for _ in range(steps):
        length = 0.0
        for cut in range(len(prices)):
            if prices[cut] > 0 or direction[cut] > 0:
                length += direction[cut] ** 2
        if length < 1e-18 or bound >= target or step < SMALLEST_STEP:
            return bound, 0.0
        for cut in range(len(prices)):
            trial[cut] = max(0.0, prices[cut] + step * (target - bound) / length * direction[cut])
        value = priced_routes(stops, cuts, trial, overflow)

        # Blend in the new subgradient so that the average overflow is as small as it can be.
        along, apart, agreement = 0.0, 1e-18, 0.0
        for cut in range(len(prices)):
            if trial[cut] > 0 or direction[cut] > 0 or overflow[cut] > 0:
                along += direction[cut] * (direction[cut] - overflow[cut])
                apart += (direction[cut] - overflow[cut]) ** 2
                agreement += direction[cut] * overflow[cut]
        share = min(0.3, max(0.01, along / apart))
        for cut in range(len(prices)):
            direction[cut] += share * (overflow[cut] - direction[cut])

        if value > bound + 1e-9 * abs(bound):
            bound = value
            for cut in range(len(prices)):
                prices[cut] = trial[cut]
            if agreement > 0:
                step = min(2.0, 1.1 * step)
        else:
            step *= SHRINK
    return bound, step


@kernel
def priced_routes(stops: Stops, cuts: Cuts, prices: Floats, overflow: Floats) -> float:
    """Solve each route at these prices. Return the bound, and fill in each cut's overflow."""
    total = 0.0
    for cut in range(len(prices)):
        overflow[cut] = -cuts.capacity[cut]
        total -= prices[cut] * cuts.capacity[cut]
    # A label is a start time and a cost. A stop's labels get later and cheaper.
    room = 16 * (len(prices) + 4)
    start, cost, parent = np.empty(room), np.empty(room), np.empty(room, np.int64)
    wait_until, price_before = np.empty(len(prices) + 1), np.empty(len(prices) + 1)

    for team in range(len(stops.first) - 1):
        start[0], cost[0] = 0.0, 0.0
        low, high = 0, 1
        for stop in range(stops.first[team], stops.first[team + 1]):
            # Priced escapes, latest first, with the price of starting just before each.
            waits, price = 0, 0.0
            for rank in range(len(prices) - 1, -1, -1):
                cut = cuts.by_escape[stop, rank]
                if cuts.escape[stop, cut] <= stops.earliest[stop]:
                    break
                if prices[cut] > 0 and cuts.orders[stop, cuts.item[cut]] > 0:
                    price += prices[cut] * cuts.orders[stop, cuts.item[cut]]
                    wait_until[waits], price_before[waits] = cuts.escape[stop, cut], price
                    waits += 1
            if 2 * high - low + waits > len(start):
                start, cost = _doubled(start), _doubled(cost)
                parent = _doubled(parent)

            label, count, cheapest = low, high, np.inf
            while True:
                there = np.inf
                if label < high:
                    there = next_start(stops, stop - 1, start[label]) if low else 0.0
                    there = max(there, stops.earliest[stop])
                escape = wait_until[waits - 1] if waits else np.inf
                time = min(there, escape)
                if time == np.inf:
                    break
                if there <= escape:
                    label += 1
                while waits and wait_until[waits - 1] <= time:
                    waits -= 1
                if label == low:
                    continue
                value = cost[label - 1] + (price_before[waits - 1] if waits else 0.0)
                value += cost_at(stops, stop, time)
                if value < cheapest:
                    cheapest = value
                    start[count], cost[count], parent[count] = time, value, label - 1
                    count += 1
            low, high = high, count

        label = high - 1
        total += cost[label]
        for stop in range(stops.first[team + 1] - 1, stops.first[team] - 1, -1):
            for cut in range(len(prices)):
                if start[label] < cuts.escape[stop, cut] and cuts.dc[cut] == OPEN:
                    overflow[cut] += cuts.orders[stop, cuts.item[cut]]
            label = parent[label]
    return total


@kernel
def _doubled(values: NDArray[Any]) -> NDArray[Any]:
    more = np.empty(2 * len(values), values.dtype)
    for index in range(len(values)):
        more[index] = values[index]
    return more
