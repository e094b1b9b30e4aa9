"""The supply constraints that the exact method works with.

A cut is a set of batches that holds a prefix at each DC. A hospital that starts before its
*escape* time, when the first batch outside the cut can reach it, is fed from the cut alone and
*counts* against the cut's capacity. Under split or fixed sourcing, start times can be supplied
exactly when no cut overflows. Single sourcing adds cuts that are a prefix at one DC, and
count only the hospitals that choose that DC.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.bounds import carried_delivery
from solver.rules.network import OPEN, Network
from solver.rules.stops import Stops


class Cuts(NamedTuple):
    """`escape[stop, cut]`, `capacity[cut]`, and `dc[cut]`: OPEN if the choice of DC is no matter.

    The first `pooled` cuts are the first 1, 2, 3... batches to arrive anywhere. They nest, so the
    stock used tells their load. The load of the others has to be tracked. `by_escape[stop]` lists
    the cuts, soonest first.
    """

    escape: Floats
    capacity: Floats
    dc: Ints
    by_escape: Ints
    pooled: int


class CutPool:
    """Starts with the pooled cuts, and with each DC's prefixes if some hospital is fixed to it."""

    def __init__(self, network: Network, stops: Stops) -> None:
        self._network, self._stops = network, stops
        self._known: set[tuple[int, bytes]] = set()
        self._reach = np.where(stops.demand > 0, network.reach[:, stops.hospital], -np.inf)

        carried = carried_delivery(network)[:, stops.hospital]
        reach = network.arrival[:, None] + carried[network.batch_dc]
        from_here_on = np.minimum.accumulate(reach[::-1])[::-1]
        held = network.quantity.cumsum()
        pooled = int(np.count_nonzero(held[:-1] < stops.demand.sum() - network.tolerance))
        escape = np.where(stops.demand > 0, from_here_on[1 : pooled + 1], -np.inf)
        self.cuts = _cuts(escape.T, held[:pooled], np.full(pooled, OPEN), pooled)

        fixed_dcs = set(network.fixed_dc[stops.hospital].tolist()) - {OPEN}
        self.add([(OPEN, members) for dc in sorted(fixed_dcs) for members in prefixes(network, dc)])

    def add(self, found: list[tuple[int, Flags]]) -> int:
        """Add cuts, each a DC and flags by batch. Return how many are new and can overflow."""
        network, stops, new = self._network, self._stops, []
        for dc, members in found:
            if (dc, members.tobytes()) in self._known:
                continue
            self._known.add((dc, members.tobytes()))
            outside = np.flatnonzero(~members & ((network.batch_dc == dc) | (dc == OPEN)))
            _, first_of_dc = np.unique(network.batch_dc[outside], return_index=True)
            escape = self._reach[outside[first_of_dc]].min(axis=0, initial=np.inf)
            escape[stops.demand == 0] = -np.inf
            if dc != OPEN:
                escape[~network.allowed[dc, stops.hospital]] = -np.inf
            capacity = network.quantity[members].sum()
            if stops.demand[stops.earliest < escape].sum() > capacity + network.tolerance:
                new.append((escape, capacity, dc))
        if new:
            escapes, capacities, dcs = zip(*new, strict=True)
            self.cuts = _cuts(
                np.column_stack([self.cuts.escape, *escapes]),
                np.append(self.cuts.capacity, capacities),
                np.append(self.cuts.dc, dcs),
                self.cuts.pooled,
            )
        return len(new)


def prefixes(network: Network, dc: int) -> list[Flags]:
    """A DC's first 0, 1, 2... batches, as flags by batch."""
    numbers, own = np.arange(len(network.arrival)), network.batch_dc == dc
    return [own & (numbers <= last) for last in (-1, *network.dc_batches[dc])]


def _cuts(escape: Floats, capacity: Floats, dc: Ints, pooled: int) -> Cuts:
    escape = np.ascontiguousarray(escape)
    return Cuts(escape, capacity.copy(), dc, np.argsort(escape, axis=1, kind="stable"), pooled)
