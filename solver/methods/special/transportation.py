"""Algorithm 4.4 (problem P5): equal orders and one hospital a team make an assignment problem."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.errors import NotApplicableError
from solver.methods.flow import oldest_first
from solver.methods.packing import does_not_pack, open_orders
from solver.methods.special import assumptions as assume
from solver.run import Run


def solve(run: Run) -> None:
    network = run.network
    assume.require(
        "The transportation method",
        assume.short_routes(network, 1),
        assume.equal(network, network.demand, "demands"),
    )
    orders = np.flatnonzero(network.needed > 0)
    if not len(orders):
        run.offer({})
        return

    # A slot is one whole order at a DC, named by the batch that completes it.
    wanted = network.needed[orders].cumsum() - network.tolerance
    slots = np.concatenate(
        [
            chain[last[last < len(chain)]]
            for chain in network.dc_batches
            for last in [np.searchsorted(network.quantity[chain].cumsum(), wanted)]
        ]
    )
    starts = np.maximum(network.reach[slots], assume.team_arrivals(network))
    late = np.maximum(0, starts + network.service - network.due)
    costs = np.multiply(late, network.weight, out=late, where=np.isfinite(late))[:, orders]
    whole = network.single or not len(open_orders(network)) or not assume.one_dc(network)
    try:
        chosen, customers = linear_sum_assignment(costs)
    except ValueError:
        customers = orders[:0]
    if len(customers) < len(orders):
        if whole:
            raise does_not_pack()
        raise NotApplicableError(
            "The transportation method does not fit this scenario. It assumes that each order can "
            "come from one DC, but here some must be split. The Automatic method takes any "
            "scenario."
        )

    cell = orders[customers], network.batch_dc[slots[chosen]]
    units = np.zeros((network.hospital_count, network.dc_count))
    rank = np.zeros(units.shape, np.int64)
    units[cell], rank[cell] = network.needed[cell[0]], chosen
    objective = run.offer(oldest_first(network, units, rank))
    if whole:
        run.prove(objective)
    elif not run.proved:
        run.notes.append("This is the best plan with one DC an order. Split orders may do better.")
