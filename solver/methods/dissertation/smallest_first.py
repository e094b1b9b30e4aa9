"""Algorithm 4.2 (problem P2): of two batches, the first goes to the smallest orders."""

from itertools import pairwise

import numpy as np

from solver.methods.dissertation import assumptions as assume
from solver.rules.network import Network
from solver.runtime.run import Run
from solver.supply.first_come import serve_in_order


def check(network: Network) -> list[str | None]:
    batches = len(network.arrival)
    return [
        assume.one_dc(network),
        None if batches == 2 else f"there are two batches, but there are {batches}.",
        _all_due_at_once(network),
        _rising_demand(network),
        _clustered(network),
        assume.equal(network, network.weight, "weights"),
        assume.teams_come_first(network),
    ]


def solve(run: Run) -> None:
    network = run.network
    assume.require("Algorithm 4.2", *check(network))
    # Demand rises along each route, so a stable sort of all stops keeps every route's order.
    stops = [hospital for route in network.routes for hospital in route]
    objective = run.offer(serve_in_order(network, sorted(stops, key=lambda h: network.demand[h])))
    if not any(network.service[list(route[:-1])].any() for route in network.routes) and all(
        network.demand[stops] > 0
    ):
        run.prove(objective)
    elif not run.proved:
        run.notes.append(
            "Lemma 4.2 leaves out service times and empty orders, so it proves nothing here."
        )


def _all_due_at_once(network: Network) -> str | None:
    for h in np.flatnonzero((network.due != 0) & (network.team_of >= 0)):
        return f"all are due at hour 0, but {assume.name(network, h)} is at {network.due[h]:g}."
    return None


def _rising_demand(network: Network) -> str | None:
    for before, after in (pair for route in network.routes for pair in pairwise(route)):
        if network.demand[after] < network.demand[before]:
            names = assume.name(network, after), assume.name(network, before)
            return "demand never falls along a route, but {} needs less than {}.".format(*names)
    return None


def _clustered(network: Network) -> str | None:
    for before, after in (pair for route in network.routes for pair in pairwise(route)):
        if network.leg[after] or any(network.delivery[:, before] != network.delivery[:, after]):
            names = assume.name(network, before), assume.name(network, after)
            return "a route's hospitals are in one place, but {} and {} are not.".format(*names)
    return None
