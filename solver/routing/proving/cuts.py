"""The exact method's cuts (see methods/exact/cuts.py), in a form that holds on any routes."""

from typing import NamedTuple

import numpy as np

from solver.methods.exact.cuts import Found
from solver.model.arrays import Flags, Floats, Ints
from solver.routing.proving.visits import Visits
from solver.rules.network import OPEN, Network


class Cuts(NamedTuple):
    """A visit that starts before `escape[visit, cut]` puts `load[visit, cut]` on the cut.

    A cut with a `dc` counts only those who choose that DC. Loads are in usual orders.
    """

    escape: Floats
    load: Floats
    capacity: Floats
    dc: Ints

    def only(self, chosen: Flags | Ints) -> "Cuts":
        return Cuts._make(np.ascontiguousarray(part[..., chosen]) for part in self)

    def joined(self, other: "Cuts") -> "Cuts":
        """These, and then those of the others that are new."""
        both = Cuts._make(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True))
        _, first = np.unique(np.vstack(both), axis=1, return_index=True)
        return both.only(np.union1d(np.arange(len(self.dc)), first))


def cuts_of(network: Network, visits: Visits, found: list[Found]) -> Cuts:
    """Those of the cuts that can overflow."""
    escape, load = np.zeros((2, len(visits.hospital), len(found)))
    capacity, reach = np.zeros(len(found)), network.reach[:, visits.hospital]
    for cut, (dc, item, members) in enumerate(found):
        outside = (
            ~members & (network.batch_item == item) & ((network.batch_dc == dc) | (dc == OPEN))
        )
        escape[:, cut] = reach[outside].min(axis=0, initial=np.inf)
        orders = network.orders[item, visits.hospital]
        soonest = visits.ready if dc == OPEN else visits.supplied[dc]
        # A power of two keeps equal sums equal.
        usual = 2.0 ** np.frexp(orders.mean())[1]
        load[:, cut] = orders * (soonest < escape[:, cut]) / usual
        capacity[cut] = (network.quantity[members].sum() + network.tolerance) / usual
    dcs = np.array([dc for dc, _, _ in found], np.int64)
    return Cuts(escape, load, capacity, dcs).only(load.sum(axis=0) > capacity)
