"""The supply constraints that the exact method works with.

A cut is a set of one item's batches that holds a prefix at each DC. A hospital that starts before
its *escape* time, when the first batch outside the cut can reach it, is fed from the cut alone and
*counts* against the cut's capacity. Under split or fixed sourcing, start times can be supplied
exactly when no cut overflows. Single sourcing adds cuts that are a prefix at one DC, and
count only the hospitals that choose that DC.
"""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.bounds import carried_delivery
from solver.rules.network import OPEN, Network
from solver.rules.stops import Stops
from solver.rules.timing import start_time
from solver.runtime.kernels import tight_kernel
from solver.runtime.uncompiled import runnable

# A DC (`OPEN` if the choice of DC is no matter), an item, and flags by batch row.
Found = tuple[int, int, Flags]


class Cuts(NamedTuple):
    """`escape[stop, cut]`, and by cut its `capacity`, `dc` and `item`. `orders` is `[stop, item]`.

    The first `pooled` cuts come in levels of one cut an item: the first 1, 2, 3... batches to
    arrive anywhere. They nest, so the stock used tells their load. The load of the others has to
    be tracked. `by_escape[stop]` lists the cuts, soonest first. Each item's units are scaled to
    one total, so that prices are of one size.
    """

    escape: Floats
    capacity: Floats
    dc: Ints
    item: Ints
    orders: Floats
    by_escape: Ints
    pooled: int


class CutPool:
    """Starts with the pooled cuts, and with each DC's prefixes if some hospital is fixed to it."""

    def __init__(self, network: Network, stops: Stops) -> None:
        self._network, self._stops = network, stops
        self._known: set[tuple[int, int, bytes]] = set()
        self._reach = network.reach[:, stops.hospital]
        orders, items = network.orders[:, stops.hospital].T, np.arange(len(network.items))
        totals = orders.sum(axis=0)
        self._scale = np.divide(totals.max(), totals, np.ones(len(items)), where=totals > 0)
        self._orders = np.ascontiguousarray(orders * self._scale)

        carried = carried_delivery(network)[:, stops.hospital]
        reach = network.arrival[:, None] + carried[network.batch_dc]
        from_here_on = np.minimum.accumulate(reach[::-1])[::-1]
        held = (network.quantity[:, None] * (network.batch_item[:, None] == items)).cumsum(axis=0)
        names = network.batch_names
        last_rows = np.flatnonzero([one != other for one, other in pairwise(names)])
        last_rows = last_rows[(held[last_rows] < totals - network.tolerance).any(axis=1)]
        escape = np.where(stops.demand > 0, from_here_on[last_rows + 1], -np.inf).T
        pooled = len(last_rows) * len(items)
        self.cuts = self.pooled_only = self._cuts(
            np.repeat(self._on_shift(escape), len(items), axis=1),
            (held[last_rows] * self._scale).ravel(),
            np.full(pooled, OPEN),
            np.tile(items, len(last_rows)),
            pooled,
        )

        fixed_dcs = sorted(set(network.fixed_dc[stops.hospital].tolist()) - {OPEN})
        self.add(
            [
                (OPEN, item, members)
                for item, dc in product(items.tolist(), fixed_dcs)
                for members in prefixes(network, item, dc)
            ]
        )

    def add(self, found: list[Found]) -> int:
        """Return how many of the cuts are new and can overflow."""
        network, stops, new = self._network, self._stops, []
        for dc, item, members in found:
            if (dc, item, members.tobytes()) in self._known:
                continue
            self._known.add((dc, item, members.tobytes()))
            others = ~members & (network.batch_item == item)
            outside = np.flatnonzero(others & ((network.batch_dc == dc) | (dc == OPEN)))
            _, first_of_dc = np.unique(network.batch_dc[outside], return_index=True)
            escape = self._reach[outside[first_of_dc]].min(axis=0, initial=np.inf)
            orders = self._orders[:, item]
            escape[orders == 0] = -np.inf
            if dc != OPEN:
                escape[~network.allowed[dc, stops.hospital]] = -np.inf
            capacity = network.quantity[members].sum() * self._scale[item]
            if orders[stops.earliest < escape].sum() > capacity + network.tolerance:
                new.append((escape, capacity, dc, item))
        if new:
            escapes, capacities, dcs, items = zip(*new, strict=True)
            self.cuts = self._cuts(
                np.column_stack([self.cuts.escape, self._on_shift(np.column_stack(escapes))]),
                np.append(self.cuts.capacity, capacities),
                np.append(self.cuts.dc, dcs),
                np.append(self.cuts.item, items),
                self.cuts.pooled,
            )
        return len(new)

    def _on_shift(self, escape: Floats) -> Floats:
        escape = np.ascontiguousarray(escape)
        runnable(round_to_shifts)(self._stops, escape)
        return escape

    def _cuts(self, escape: Floats, capacity: Floats, dc: Ints, item: Ints, pooled: int) -> Cuts:
        escape = np.ascontiguousarray(escape)
        by_escape = np.argsort(escape, axis=1, kind="stable")
        return Cuts(escape, capacity.copy(), dc, item, self._orders, by_escape, pooled)


def prefixes(network: Network, item: int, dc: int) -> list[Flags]:
    """A DC's first 0, 1, 2... batches of an item, as flags by row."""
    rows, chain = np.arange(len(network.arrival)), network.chains[item * network.dc_count + dc]
    own = np.isin(rows, chain)
    return [own & (rows <= last) for last in (-1, *chain)]


@tight_kernel
def round_to_shifts(stops: Stops, escape: Floats) -> None:
    """A team that waits into its rest starts with its next shift, so every label is on shift."""
    for stop in range(escape.shape[0]):
        for cut in range(escape.shape[1]):
            if escape[stop, cut] > 0:
                escape[stop, cut] = start_time(
                    stops.shifts, stops.team[stop], 0.0, escape[stop, cut]
                )
