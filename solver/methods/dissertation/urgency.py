"""Algorithm 4.1 (problem P1): one DC serves equal orders, the most urgent first."""

import numpy as np

from solver.methods.dissertation import assumptions as assume
from solver.rules.network import Network
from solver.runtime.run import Run
from solver.supply.first_come import serve_in_order


def check(network: Network) -> list[str | None]:
    return [
        assume.one_dc(network),
        assume.short_routes(network, 1),
        assume.equal(network, network.demand, "demands"),
        assume.equal(network, network.weight, "weights"),
        assume.teams_come_first(network),
    ]


def solve(run: Run) -> None:
    network = run.network
    assume.require("Algorithm 4.1", *check(network))
    urgency = network.delivery[network.batch_dc[0]] + network.service - network.due
    run.prove(run.offer(serve_in_order(network, np.argsort(-urgency, kind="stable").tolist())))
