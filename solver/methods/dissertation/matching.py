"""Problem P6: give each team a DC of its own, by the cheapest matching."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.methods.dissertation import assumptions as assume
from solver.model.arrays import Floats
from solver.rules.network import Network
from solver.rules.stock import serve_in_order
from solver.runtime.run import Run


def check(network: Network) -> list[str | None]:
    return [_match(network)[1]]


def solve(run: Run) -> None:
    network = run.network
    matches, failure = _match(network)
    assume.require("Matching", failure)
    dcs = network.fixed_dc.copy()
    for team, dc in matches.items():
        dcs[list(network.routes[team])] = dc
    stops = [hospital for route in network.routes for hospital in route]
    run.offer(serve_in_order(network, stops, dcs.tolist()))
    if not run.proved:
        run.notes.append("Only plans with one DC a team were compared. Sharing DCs may do better.")


def _match(network: Network) -> tuple[dict[int, int], str | None]:
    """Each team's DC, or else the assumption that fails."""
    teams = [team for team, route in enumerate(network.routes) if network.needed[list(route)].any()]
    if len(teams) > (dcs := network.dc_count):
        return {}, f"each team has a DC of its own, but {len(teams)} teams share {dcs}."
    costs = np.array([route_costs(network, team) for team in teams])
    try:
        matches = linear_sum_assignment(costs.reshape(len(teams), dcs))
    except ValueError:
        return {}, "each team can be given a DC that can supply its whole route."
    return {teams[row]: dc for row, dc in zip(*matches, strict=True)}, None


def route_costs(network: Network, team: int) -> Floats:
    """By DC: the team's weighted tardiness on that DC's stock alone, or infinity if it cannot be.

    The published pseudo-code leaves out the team's trip to its first hospital. It counts here.
    """
    route, costs = list(network.routes[team]), np.full(network.dc_count, np.inf)
    needs = network.needed[route] > 0
    drawn = network.needed[route].cumsum() - network.tolerance
    service = network.service[route]
    offset = np.cumsum(network.leg[route] + service) - service
    for dc, chain in enumerate(network.dc_batches):
        last = np.searchsorted(network.quantity[chain].cumsum(), drawn)
        if last[-1] < len(chain) and network.allowed[dc, route][needs].all():
            supplied = np.where(needs, network.reach[chain[last], route], 0)
            starts = np.maximum.accumulate(np.maximum(supplied - offset, network.release[team]))
            late = np.maximum(0, starts + offset + service - network.due[route])
            costs[dc] = late @ network.weight[route]
    return costs
