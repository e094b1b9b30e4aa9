"""Fit whole orders into the DCs' total supply. When it arrives plays no part."""

from collections.abc import Sequence

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.model.errors import InfeasibleError
from solver.rules.network import OPEN, Network
from solver.runtime.run import Budget
from solver.supply.source_model import Model


def does_not_pack() -> InfeasibleError:
    return InfeasibleError(
        "No plan exists: there is enough supply in all, but the orders cannot be fitted into the "
        "DCs when each must come from one. Allow split sourcing, or add stock."
    )


def spare_stock(network: Network) -> Floats:
    """What each DC has beyond the orders that are fixed to it."""
    fixed = network.fixed_dc == np.arange(network.dc_count)[:, None]
    return network.dc_supply - fixed @ network.needed


def open_orders(network: Network) -> Ints:
    return np.flatnonzero((network.fixed_dc == OPEN) & (network.needed > 0))


def fits(network: Network, served: Flags, dcs: Ints) -> bool:
    """Whether supply covers the served, each from its DC in `dcs`, or from any if `OPEN`."""
    demand, supply = network.demand * served, network.dc_supply
    loads = np.bincount(dcs[dcs != OPEN], demand[dcs != OPEN], network.dc_count)
    total = demand.sum() <= supply.sum() + network.tolerance
    return bool(total and (loads <= supply + network.tolerance).all())


def pack(network: Network, order: Sequence[int], nearest: bool = False) -> tuple[Flags, Ints]:
    """Serve each in turn if it fits, from the tightest or nearest DC. Return who, and whence."""
    served, dcs = network.demand == 0, network.fixed_dc.copy()
    room, total = network.dc_supply + network.tolerance, network.dc_supply.sum() + network.tolerance
    for hospital in order:
        demand, dc = network.demand[hospital], dcs[hospital]
        if served[hospital] or demand > total:
            continue
        if dc == OPEN and network.single and len(room):
            dc = np.where(
                room >= demand, network.delivery[:, hospital] if nearest else room, np.inf
            )
            dc = dc.argmin()
        if dc != OPEN:
            if demand > room[dc]:
                continue
            room[dc] -= demand
        served[hospital], dcs[hospital], total = True, dc, total - demand
    return served, dcs


def hardest_first(network: Network, hospitals: Flags) -> list[int]:
    order = np.lexsort((-network.demand, network.fixed_dc == OPEN))
    return order[hospitals[order]].tolist()


def pack_quickly(network: Network) -> Ints | None:
    """A DC for each hospital on a route, or None if the quick rules find no fit."""
    order = hardest_first(network, network.team_of >= 0)
    packings = (pack(network, order, nearest) for nearest in (True, False))
    return next((dcs for served, dcs in packings if served[order].all()), None)


def pack_exactly(network: Network, budget: Budget) -> Ints | None:
    """The same by a MIP: None if time runs out, and `InfeasibleError` if there is no fit."""
    model = Model.of(network, network.team_of >= 0, one_dc=True, least=1)
    chosen, proved = model.minimise(np.zeros(len(model.hospitals)), budget)
    if chosen is None and proved:
        raise does_not_pack()
    return None if chosen is None else model.packing(network, chosen)[1]
