"""Fitting whole orders into the DCs' total supply. When it arrives plays no part."""

from collections.abc import Sequence

import numpy as np

from solver.model.arrays import Flags, Ints
from solver.rules.network import OPEN, Network


def fits(network: Network, served: Flags, dcs: Ints) -> bool:
    """Whether supply covers the served, each from its DC in `dcs`, or from any if `OPEN`."""
    demand, supply = network.demand * served, network.dc_supply
    loads = np.bincount(dcs[dcs != OPEN], demand[dcs != OPEN], network.dc_count)
    total = demand.sum() <= supply.sum() + network.tolerance
    return bool(total and (loads <= supply + network.tolerance).all())


def pack(network: Network, order: Sequence[int]) -> tuple[Flags, Ints]:
    """Serve each in turn if it fits, from the tightest DC that can. Return who, and whence."""
    served, dcs = network.demand == 0, network.fixed_dc.copy()
    room, total = network.dc_supply + network.tolerance, network.dc_supply.sum() + network.tolerance
    for hospital in order:
        demand, dc = network.demand[hospital], dcs[hospital]
        if served[hospital] or demand > total:
            continue
        if dc == OPEN and network.single and len(room):
            dc = np.where(room >= demand, room, np.inf).argmin()
        if dc != OPEN:
            if demand > room[dc]:
                continue
            room[dc] -= demand
        served[hospital], dcs[hospital], total = True, dc, total - demand
    return served, dcs


def hardest_first(network: Network, hospitals: Flags) -> list[int]:
    order = np.lexsort((-network.demand, network.fixed_dc == OPEN))
    return order[hospitals[order]].tolist()
