"""How many more units, and where, would let every hospital be served."""

import time

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.model.errors import Shortfall
from solver.model.scenario import Scenario
from solver.model.wording import units
from solver.rules.network import OPEN, Network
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
    if not (network.single and network.dc_count and network.demand.any()):
        return tuple(shortfalls(network))

    def missing(dcs: Ints) -> Floats:
        over = np.bincount(dcs, network.demand, network.dc_count) - network.dc_supply
        return np.where(over > network.tolerance, over, 0.0)

    extra = missing(_roomiest(network))
    least = sum(shortfall.units for shortfall in shortfalls(network))
    if extra.sum() > least + network.tolerance:
        tightest = _tightest(network, Budget(time.monotonic() + time_limit))
        extra = extra if tightest is None else min(extra, missing(tightest), key=np.sum)
    return tuple(
        Shortfall(amount, dc.name, f'"{dc.name}" is {units(amount)} short of whole orders.')
        for dc, amount in zip(scenario.dcs, extra.tolist(), strict=True)
        if amount
    )


def _roomiest(network: Network) -> Ints:
    """Each order to the fullest DC that holds it, or else to the one with the most room."""
    dcs, room = network.fixed_dc.copy(), network.dc_supply.copy()
    for hospital in hardest_first(network, np.ones(len(dcs), np.bool_)):
        if dcs[hospital] == OPEN:
            holds = room >= network.demand[hospital] - network.tolerance
            dcs[hospital] = np.where(holds, room, np.inf).argmin() if holds.any() else room.argmax()
        room[dcs[hospital]] -= network.demand[hospital]
    return dcs


def _tightest(network: Network, budget: Budget) -> Ints | None:
    model = Model.of(network, network.demand > 0, one_dc=True, least=1, more=True)
    costs = np.append(np.zeros(len(model.hospitals)), np.ones(network.dc_count))
    chosen, _ = model.minimise(costs, budget)
    return None if chosen is None else np.maximum(0, model.packing(network, chosen)[1])
