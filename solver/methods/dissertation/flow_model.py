"""The flow models of section 5.1: P7 for one hospital a team, and P8 for up to two.

A flow pays for each unit, but one late unit makes a whole hospital late. So Lemmas 5.1 and 5.2 do
not hold: the flow gives a lower bound and a plan, and they need not meet.
"""

import numpy as np

from solver.methods.dissertation import assumptions as assume
from solver.rules.bounds import earliest_starts
from solver.rules.evaluate import costs
from solver.rules.network import Network
from solver.runtime.run import Run
from solver.supply.flow import exact_quantities
from solver.supply.transport import cheapest_flow


def check(network: Network) -> list[str | None]:
    crowded = [
        f'each DC gets one batch, but "{dc.name}" gets {len(chain)}.'
        for dc, chain in zip(network.scenario.dcs, network.dc_batches, strict=True)
        if len(chain) > 1
    ]
    return [assume.short_routes(network, 2), *crowded[:1]]


def solve(run: Run) -> None:
    network = run.network
    assume.require("The flow model", *check(network))

    # P8's flow is free to pick, for a second stop, the best case at the first one.
    earliest = earliest_starts(network)
    arcs = np.argwhere(np.isfinite(network.reach) & (network.needed > 0))
    batch, h = arcs.T
    late = np.array([costs(network, np.maximum(reach, earliest)) for reach in network.reach])
    prices = late.reshape(network.reach.shape)[batch, h] / network.needed[h]
    flow = cheapest_flow(network, arcs, prices, run.budget)
    if flow is None:
        return
    unsupplied = costs(network, earliest)[network.needed == 0].sum()
    # Less the LP's own tolerance, so that the bound stays a bound.
    run.prove(flow.cost * (1 - 1e-9) + unsupplied)

    parts = zip(flow.units.row.tolist(), flow.units.col.tolist(), flow.units.data, strict=True)
    rough = {(batch, h): units for batch, h, units in parts if units > 1e-6 * network.needed[h]}
    if (allocation := exact_quantities(network, rough)) is not None:
        run.offer(allocation)
