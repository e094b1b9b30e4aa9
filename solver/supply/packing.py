"""Fit whole orders into the DCs' total supply. When it arrives plays no part."""

from collections.abc import Sequence

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.model.errors import InfeasibleError
from solver.rules.network import OPEN, Network, only
from solver.rules.sharing import Sharing
from solver.runtime.run import Budget
from solver.supply.source_model import Model


def does_not_pack() -> InfeasibleError:
    return InfeasibleError(
        "No plan exists: there is enough supply in all, but the orders cannot be fitted into the "
        "DCs when each must come from one. Allow split sourcing, or add stock."
    )


def spare_by_item(network: Network, dcs: Ints) -> Floats:
    """Units by `[item, dc]` beyond the orders that `dcs` holds to each DC."""
    orders = network.orders * (network.team_of >= 0)
    return network.supply - orders @ (dcs[:, None] == np.arange(network.dc_count))


def spare_stock(network: Network) -> Floats:
    """What each DC has beyond the orders that are fixed to it, all items together."""
    return spare_by_item(network, network.fixed_dc).sum(axis=0)


def open_orders(network: Network) -> Ints:
    return np.flatnonzero((network.fixed_dc == OPEN) & (network.needed > 0))


def sharings(network: Network, dcs: Ints) -> list[Sharing]:
    """One for each item, with each hospital held to its DC in `dcs` unless that is `OPEN`."""
    hours = np.where(only(dcs, network.dc_count), network.open_delivery, np.inf)
    return [Sharing(supply, hours, network.tolerance) for supply in network.supply]


def overdrawn(network: Network, served: Flags, dcs: Ints) -> Flags | None:
    """DCs that hold less than the served hospitals confined to them need. None if all fits."""
    for orders, sharing in zip(network.orders, sharings(network, dcs), strict=True):
        for h in hardest_first(network, served & (orders > 0)):
            if sharing.add(h, orders[h]) > network.tolerance:
                return sharing.searched
    return None


def pack(network: Network, order: Sequence[int], nearest: bool = False) -> tuple[Flags, Ints]:
    """Serve each in turn if it fits, from the tightest or nearest DC. Return who, and whence."""
    served, dcs = np.zeros(network.hospital_count, np.bool_), network.fixed_dc.copy()
    room, shares = network.supply + network.tolerance, sharings(network, dcs)
    for h in dict.fromkeys(order):
        wanted = network.orders[:, h]
        if not wanted.any():
            served[h] = True
        elif network.single:
            if (holds := (room >= wanted[:, None]).all(axis=0) & network.allowed[:, h]).any():
                measure = network.delivery[:, h] if nearest else room[wanted > 0].sum(axis=0)
                served[h], dcs[h] = True, np.where(holds, measure, np.inf).argmin()
                room[:, dcs[h]] -= wanted
        elif (wanted <= room.sum(axis=1)).all():
            missing = (share.add(h, units) for share, units in zip(shares, wanted, strict=True))
            served[h] = all(units <= network.tolerance for units in missing)
            for share in () if served[h] else shares:
                share.remove(h)
    return served, dcs


def hardest_first(network: Network, hospitals: Flags) -> list[int]:
    order = np.lexsort((-network.demand, network.allowed.sum(axis=0)))
    return order[hospitals[order]].tolist()


def pack_quickly(network: Network) -> Ints | None:
    """A DC for each hospital on a route, or None if the quick rules find no fit."""
    order = hardest_first(network, network.team_of >= 0)
    packings = (pack(network, order, nearest) for nearest in (True, False))
    return next((dcs for served, dcs in packings if served[order].all()), None)


def pack_exactly(network: Network, budget: Budget) -> Ints | None:
    """The same by a MIP: None if time runs out, and `InfeasibleError` if there is no fit."""
    model = Model.of(network, network.needed > 0, one_dc=True, least=1)
    chosen, proved = model.minimise(np.zeros(len(model.hospitals)), budget)
    if chosen is None and proved:
        raise does_not_pack()
    return None if chosen is None else model.packing(network, chosen)[1]
