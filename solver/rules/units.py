"""Restate a network in units of a usual size, which the methods' margins and tolerances assume.

Every factor is a power of two, so nothing is rounded on the way there or back.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solver.model.arrays import Floats
from solver.model.travel import Travel
from solver.rules.network import Allocation, Network


@dataclass(frozen=True)
class Units:
    """What weights, hours and each item's quantities are multiplied by."""

    weight: float
    hours: float
    quantities: tuple[float, ...]

    @classmethod
    def of(cls, network: Network) -> Self:
        weights = network.weight[network.weight > 0]
        # The least weight must count, unless it is lost in the rounding of the greatest.
        least = max(weights.min(), 1e-9 * weights.max()) if len(weights) else 1.0
        times = network.service, network.leg, network.release, network.ready, network.due
        spans = np.abs(np.concatenate([*times, [network.all_supplied]]))
        longest = spans[np.isfinite(spans)].max(initial=0)
        # A day has 24 hours in any units, and long times lose nothing by a fine margin.
        hours = 1.0 if np.isfinite(network.shifts).any() else _factor(longest, 1, math.inf, 32)
        largest = network.orders.max(axis=1, initial=0)
        quantities = tuple(_factor(units, 0.05, 10_000, 64) for units in largest)
        return cls(_factor(least, 0.1, 100, 1), hours, quantities)

    @property
    def cost(self) -> float:
        return self.weight * self.hours

    def applied(self, network: Network) -> Network:
        if {self.weight, self.hours, *self.quantities} == {1.0}:
            return network
        by_item, times = (
            np.array(self.quantities),
            ("service", "due", "ready", "release", "arrival", "delivery"),
        )
        return replace(
            network,
            travel=_ScaledTravel(network.travel, self.hours),
            weight=network.weight * self.weight,
            orders=network.orders * by_item[:, None],
            quantity=network.quantity * by_item[network.batch_item],
            **{name: getattr(network, name) * self.hours for name in times},
        )

    def converted(self, network: Network, allocation: Allocation, back: bool = False) -> Allocation:
        if set(self.quantities) == {1.0}:
            return allocation
        factors = (np.array(self.quantities) ** (-1 if back else 1))[network.batch_item].tolist()
        return {(row, h): units * factors[row] for (row, h), units in allocation.items()}


class _ScaledTravel(Travel):
    def __init__(self, travel: Travel, factor: float) -> None:
        vars(self).update(vars(travel))
        self._factor = factor

    def hours(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        return super().hours(origins, destinations) * self._factor


def _factor(size: float, low: float, high: float, usual: float) -> float:
    if size == 0 or low <= size <= high:
        return 1.0
    return 2.0 ** min(1000, round(math.log2(usual) - math.log2(size)))
