"""Algorithm 4.4 (problem P5): equal orders and one hospital a team make an assignment problem."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.methods.dissertation import assumptions as assume
from solver.model.arrays import Ints
from solver.rules.evaluate import costs, start_times
from solver.rules.network import Network
from solver.rules.stock import last_needed
from solver.runtime.run import Run
from solver.supply.flow import oldest_first
from solver.supply.packing import does_not_pack, open_orders


def check(network: Network) -> list[str | None]:
    unequal, orders = assume.equal(network, network.demand, "demands"), (network.needed > 0).sum()
    split = not unequal and not _whole(network) and len(_slots(network)) < orders
    return [
        assume.short_routes(network, 1),
        unequal,
        "each order can come from one DC, but here some must be split." if split else None,
    ]


def solve(run: Run) -> None:
    network = run.network
    assume.require("The transportation method", *check(network))
    orders = np.flatnonzero(network.needed > 0)
    if not len(orders):
        run.offer({})
        return

    slots = _slots(network)
    by_batch = {b: costs(network, start_times(network, network.reach[b])) for b in set(slots)}
    table = np.array([by_batch[batch] for batch in slots]).reshape(-1, network.hospital_count)
    try:
        chosen, customers = linear_sum_assignment(table[:, orders])
    except ValueError:
        customers = orders[:0]
    if len(customers) < len(orders):
        raise does_not_pack()

    cell = orders[customers], network.batch_dc[slots[chosen]]
    units = np.zeros((network.hospital_count, network.dc_count))
    rank = np.zeros(units.shape, np.int64)
    units[cell], rank[cell] = network.needed[cell[0]], chosen
    objective = run.offer(oldest_first(network, units, rank))
    if _whole(network):
        run.prove(objective)
    elif not run.proved:
        run.notes.append("This is the best plan with one DC an order. Split orders may do better.")


def _whole(network: Network) -> bool:
    """Whether no plan can split an order between DCs."""
    return network.single or not len(open_orders(network)) or not assume.one_dc(network)


def _slots(network: Network) -> Ints:
    """A slot is one whole order at a DC, named by the batch that completes it."""
    wanted = network.needed[network.needed > 0].cumsum()
    return np.concatenate(
        [
            chain[last[last < len(chain)]]
            for chain in network.dc_batches
            for last in [last_needed(network.quantity[chain], wanted, network.tolerance)]
        ]
    )
