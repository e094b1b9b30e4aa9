"""Problem P6: give each team a DC of its own, by the cheapest matching."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.methods.dissertation import assumptions as assume
from solver.model.arrays import Floats
from solver.rules.evaluate import costs, start_times
from solver.rules.network import Network
from solver.runtime.run import Run
from solver.supply.first_come import serve_in_order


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
    try:
        matches = linear_sum_assignment(route_costs(network)[teams])
    except ValueError:
        return {}, "each team can be given a DC that can supply its whole route."
    return {teams[row]: dc for row, dc in zip(*matches, strict=True)}, None


def route_costs(network: Network) -> Floats:
    """`[team, dc]`: the weighted tardiness on that DC's stock alone, or infinity if it cannot be.

    The published pseudo-code leaves out the team's trip to its first hospital. It counts here.
    """
    drawn, table = (
        np.zeros(network.hospital_count),
        np.empty((len(network.routes), network.dc_count)),
    )
    for route in map(list, network.routes):
        drawn[route] = network.needed[route].cumsum()
    for dc, hours in enumerate(network.open_delivery):
        supplied = np.where(network.needed > 0, network.stocked_at(dc, drawn) + hours, 0)
        starts = start_times(network, supplied)
        own = np.where(np.isinf(starts), np.inf, costs(network, starts))
        table[:, dc] = [own[list(route)].sum() for route in network.routes]
    return table
