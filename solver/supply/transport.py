"""The transportation problem from batches to hospitals, and DC assignments drawn from it."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from solver.model.arrays import Floats, Ints
from solver.rules.evaluate import start_times
from solver.rules.network import OPEN, Network
from solver.runtime.child import Send, in_child
from solver.runtime.run import Budget
from solver.supply.packing import open_orders, spare_stock

# Past this, only a sample of each hospital's late batches is offered, to keep the LP quick.
MAX_ARCS = 20_000
# A larger LP takes long enough to keep Stop waiting.
MAX_ARCS_IN_PROCESS = 10_000


@dataclass(frozen=True)
class Flow:
    """Units by `[batch, hospital]`, and their cost."""

    units: coo_array
    cost: float


def cheapest_flow(network: Network, arcs: Ints, costs: Floats, budget: Budget) -> Flow | None:
    """Meet every demand over `arcs` of (batch, hospital), at `costs` a unit. None if out of time.

    An arc may also take stock left over from its DC's earlier batches.
    """
    if not len(arcs):
        return Flow(coo_array((len(network.arrival), network.hospital_count)), 0.0)
    if budget.spent():
        return None
    if len(arcs) <= MAX_ARCS_IN_PROCESS:
        return _solve(network, arcs, costs, budget)
    flows: list[Flow | None] = [None]
    task = partial(_send_flow, replace(network), arcs, costs, Budget(budget.deadline))
    in_child(task, flows.append, budget.spent)
    return flows[-1]


def _send_flow(network: Network, arcs: Ints, costs: Floats, budget: Budget, send: Send) -> None:
    send(_solve(network, arcs, costs, budget))


def _solve(network: Network, arcs: Ints, costs: Floats, budget: Budget) -> Flow | None:
    batches, hospitals = len(network.arrival), network.hospital_count
    older = np.concatenate([chain[:-1] for chain in network.dc_batches])
    newer = np.concatenate([chain[1:] for chain in network.dc_batches])
    ships, carries = np.arange(len(arcs)), len(arcs) + np.arange(len(older))
    width = len(ships) + len(carries)
    signs = np.concatenate([np.ones(width), -np.ones(len(carries))])
    cells = np.concatenate([arcs[:, 0], older, newer]), np.concatenate([ships, carries, carries])
    answer = linprog(
        np.concatenate([costs, np.zeros(len(carries))]),
        A_ub=coo_array((signs, cells), shape=(batches, width)),
        b_ub=network.quantity,
        A_eq=coo_array((np.ones(len(ships)), (arcs[:, 1], ships)), shape=(hospitals, width)),
        b_eq=network.needed,
        options={"time_limit": budget.remaining},
    )
    if not answer.success:
        return None
    return Flow(coo_array((answer.x[ships], tuple(arcs.T)), shape=(batches, hospitals)), answer.fun)


def assign_dcs(network: Network, budget: Budget) -> Floats | None:
    """Units by `[hospital, dc]`, by the first approach of section 4.5.

    A team's arrival is the due time of its supplies. None if the LP is too large or slow, or if
    single sourcing leaves an order that fits in no DC.
    """
    wanted_by = start_times(network)
    flow = None
    if len(open_orders(network)) and network.dc_count > 1:
        if network.hospital_count * network.dc_count > MAX_ARCS:
            return None
        arcs = _useful_arcs(network, wanted_by)
        batch, h = arcs.T
        hours = network.delivery[network.batch_dc[batch], h]
        late = np.maximum(0, network.arrival[batch] + hours - wanted_by[h])
        # Squared, or all ways to share out late stock would tie. Then nearer DCs come first.
        costs = late**2 + 1e-3 * hours
        flow = cheapest_flow(network, arcs, costs, budget.within(budget.remaining / 2))
        if flow is None:
            return None
    return whole_orders(network, flow, wanted_by)


def whole_orders(network: Network, flow: Flow | None, times: Floats) -> Floats | None:
    """Round a flow to one DC an order, in order of `times`. Split only what fits in none."""
    shares = np.zeros((network.hospital_count, network.dc_count))
    if flow:
        np.add.at(shares, (flow.units.col, network.batch_dc[flow.units.row]), flow.units.data)
    units = np.zeros_like(shares)
    fixed = np.flatnonzero(network.fixed_dc != OPEN)
    units[fixed, network.fixed_dc[fixed]] = network.needed[fixed]
    room, owed = spare_stock(network), np.zeros(network.dc_count)
    orders = open_orders(network)
    for h in orders[np.argsort(times[orders], kind="stable")]:
        demand = network.needed[h]
        # Rounding errors are carried along, so that each DC stays near its share over time.
        owed += shares[h]
        named = shares[h] > 1e-6 * demand
        ranked = np.lexsort((network.delivery[:, h], np.where(named, -owed, np.inf)))
        fits = ranked[room[ranked] >= demand - network.tolerance]
        if len(fits):
            units[h, fits[0]] = demand
        elif network.single:
            return None
        else:
            filled = np.minimum(np.maximum(room[ranked], 0).cumsum(), demand)
            units[h, ranked] = np.diff(filled, prepend=0)
        room -= units[h]
        owed -= units[h]
    return units


def _useful_arcs(network: Network, wanted_by: Floats) -> Ints:
    """From each DC: its last batch that is in time, and the later ones."""
    orders = np.flatnonzero(network.needed > 0)
    most = max(2, MAX_ARCS // (len(orders) * network.dc_count))
    arcs = []
    for dc, chain in enumerate(network.dc_batches):
        if not len(chain):
            continue
        steps = np.arange(len(chain))
        if len(chain) > most:
            steps = np.geomspace(1, len(chain), most).round().astype(np.int64) - 1
        served = orders[network.allowed[dc, orders]]
        leave_by = wanted_by[served] - network.delivery[dc, served]
        in_time = np.maximum(0, np.searchsorted(network.arrival[chain], leave_by, "right") - 1)
        batches = chain[np.minimum(in_time[:, None] + steps, len(chain) - 1)]
        arcs.append(np.stack([batches.ravel(), np.repeat(served, len(steps))], axis=1))
    return np.unique(np.concatenate(arcs), axis=0)
