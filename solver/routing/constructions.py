"""The dissertation's outlines for choosing routes too: a way to route, then one to supply."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Flags
from solver.routing import builders
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import costs, start_times
from solver.rules.network import Allocation, Network, Routes
from solver.runtime.run import Budget
from solver.supply.first_come import allocate
from solver.supply.packing import open_orders, spare_stock

# Above this many hospitals, only the steps that take a fraction of a second are used.
LARGE = 500


def first_come(network: Network, budget: Budget | None = None) -> Allocation | None:
    """The greedy rule. On a large network it takes no second look at who can start first."""
    return allocate(network, None, lambda: network.hospital_count > LARGE)


def _is_plain(network: Network) -> bool:
    """The dissertation's ways to supply know of one item, and of no closed trip."""
    return network.dc_count > 0 and len(network.items) == 1 and not network.travel.any_closed


def _by_transportation(network: Network, budget: Budget) -> Allocation | None:
    """Give each hospital a DC by the transportation problem, then draw stock greedily."""
    # Imported here, as SciPy is slow to load.
    from solver.supply.flow import oldest_first
    from solver.supply.transport import assign_dcs

    if not _is_plain(network) or (drawn := assign_dcs(network, budget)) is None:
        return None
    if ((drawn > 0).sum(axis=1) <= 1).all():
        return allocate(network, drawn.argmax(axis=1).tolist())
    arrivals = start_times(network, np.zeros(network.hospital_count))
    turns = np.argsort(np.argsort(arrivals, kind="stable"))
    return oldest_first(network, drawn, np.repeat(turns[:, None], network.dc_count, axis=1))


def _by_matching(network: Network, budget: Budget) -> Allocation | None:
    """Match teams with DCs as in Theorem 4.8. An order that its team's DC cannot fill stays open.

    Where the theorem would run out of DCs, each is cut into equal shares.
    """
    from scipy.optimize import linear_sum_assignment

    if not _is_plain(network):
        return None
    shares = math.ceil(len(network.routes) / network.dc_count)
    used = np.zeros(network.hospital_count)
    for stops in map(list, network.routes):
        used[stops] = network.demand[stops].cumsum() * shares
    never = 2 * (network.all_supplied + network.service.sum() + network.leg.sum()) + 1
    never += 2 * network.due.max(initial=0, where=network.due < np.inf)
    lateness = np.empty((len(network.routes), network.dc_count))
    for dc in range(network.dc_count):
        there = np.minimum(network.stocked_at(dc, used) + network.open_delivery[dc], never)
        late = costs(network, start_times(network, there * (network.needed > 0)))
        lateness[:, dc] = [late[list(route)].sum() for route in network.routes]
    _, matched = linear_sum_assignment(np.repeat(lateness, shares, axis=1))

    dcs, room, orders = network.fixed_dc.copy(), spare_stock(network), open_orders(network)
    for hospital in orders[np.argsort(used[orders], kind="stable")]:
        dc = matched[network.team_of[hospital]] // shares
        if network.allowed[dc, hospital] and network.demand[hospital] <= room[dc]:
            dcs[hospital], room[dc] = dc, room[dc] - network.demand[hospital]
    return allocate(network, dcs.tolist())


@dataclass(frozen=True)
class Construction:
    route: Callable[[RouteProblem, Flags], Routes]
    supply: Callable[[Network, Budget], Allocation | None] = first_come

    @property
    def quick(self) -> bool:
        return self.supply is first_come


# Table 4.8 and section 6.2. The first is the one to run when there is time for no other.
CONSTRUCTIONS = {
    "approach 3": Construction(builders.by_priority_and_supply),
    "hierarchical": Construction(builders.by_priority),
    "cluster": Construction(builders.by_cluster),
    "approach 1": Construction(builders.by_insertion, _by_transportation),
    "approach 2": Construction(builders.by_insertion, _by_matching),
}
