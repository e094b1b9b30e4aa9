"""How many more units, and where, would let every hospital be served."""

import time

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.model.errors import Shortfall
from solver.model.scenario import Scenario
from solver.model.wording import units
from solver.rules.network import Network
from solver.rules.readiness import shortfalls
from solver.runtime.run import Budget
from solver.supply.packing import hardest_first
from solver.supply.source_model import Model


def units_to_cover(scenario: Scenario, time_limit: float = 2.0) -> tuple[Shortfall, ...]:
    """Extra units that are enough for everyone; none if supply is enough already.

    A `dc` of None means any DC. They are the fewest that would do, except that under single
    sourcing the search for the tightest packing ends at `time_limit`.
    """
    network = Network.of(scenario)
    among = (network.demand > 0) & network.allowed.any(axis=0)
    if not (network.single and among.any()):
        return tuple(shortfalls(network))

    def missing(dcs: Ints) -> Floats:
        loads = [np.bincount(dcs[among], row[among], network.dc_count) for row in network.orders]
        over = np.array(loads) - network.supply
        return np.where(over > network.tolerance, over, 0.0)

    extra = missing(_roomiest(network, among))
    least = sum(shortfall.units for shortfall in shortfalls(network))
    if extra.sum() > least + network.tolerance:
        tightest = _tightest(network, among, Budget(time.monotonic() + time_limit))
        extra = extra if tightest is None else min(extra, missing(tightest), key=np.sum)

    def shortfall(amount: float, dc: str, item: str | None) -> Shortfall:
        what = units(amount, item)
        return Shortfall(amount, dc, f'"{dc}" is {what} short of whole orders.', item)

    return tuple(
        shortfall(float(extra[item, dc]), scenario.dcs[dc].name, network.items[item])
        for item, dc in np.argwhere(extra)
    )


def _roomiest(network: Network, among: Flags) -> Ints:
    """Each order to the fullest DC that holds it, or else to the one that lacks the least."""
    dcs, room = network.fixed_dc.copy(), network.supply.copy()
    for h in hardest_first(network, among):
        wanted = network.orders[:, h]
        after = (room - wanted[:, None])[wanted > 0]
        lacking = np.maximum(0, -after - network.tolerance).sum(axis=0)
        dcs[h] = np.lexsort((after.sum(axis=0), lacking, ~network.allowed[:, h]))[0]
        room[:, dcs[h]] -= wanted
    return dcs


def _tightest(network: Network, among: Flags, budget: Budget) -> Ints | None:
    model = Model.of(network, among, one_dc=True, least=1, more=True)
    # The model counts each item in its usual order, and the answer is to be least in units.
    sizes = network.orders[:, model.hospitals].mean(axis=1)
    costs = np.append(
        np.zeros(len(model.hospitals)), np.repeat(sizes / sizes.max(), network.dc_count)
    )
    chosen, _ = model.minimise(costs, budget)
    return None if chosen is None else model.packing(network, chosen)[1]
