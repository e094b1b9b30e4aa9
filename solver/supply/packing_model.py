"""Bin packing of orders into DCs as a MIP, for when the quick rules find no fit."""

import pulp

from solver.methods.greedy import allocate
from solver.runtime.highs import optimise
from solver.runtime.run import Run
from solver.supply.packing import does_not_pack, open_orders, spare_stock


def solve_packing(run: Run) -> None:
    network = run.network
    orders, dcs = open_orders(network).tolist(), range(network.dc_count)
    problem = pulp.LpProblem("packing", pulp.LpMinimize)
    chosen = {
        (dc, h): problem.add_variable(f"source_{dc}_{h}", 0, 1, pulp.LpInteger)
        for dc in dcs
        for h in orders
    }
    # Every packing has the same value, so the first one found ends the search.
    problem.setObjective(pulp.lpSum(chosen.values()))
    for h in orders:
        problem += pulp.lpSum(chosen[dc, h] for dc in dcs) == 1
    for dc, room in enumerate(spare_stock(network).tolist()):
        problem += pulp.lpSum(float(network.needed[h]) * chosen[dc, h] for h in orders) <= room

    outcome = optimise(problem, run.budget)
    if outcome.infeasible:
        raise does_not_pack()
    if outcome.values:
        packing = network.fixed_dc.tolist()
        for (dc, h), variable in chosen.items():
            if outcome.values(variable) > 0.5:
                packing[h] = dc
        if (allocation := allocate(network, packing)) is not None:
            run.offer(allocation)
