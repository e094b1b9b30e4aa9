"""Find routes along the open trips, where closed ones make that hard."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver.model.arrays import Flags
from solver.model.errors import InfeasibleError, NotFoundError
from solver.model.ranking import loss
from solver.routing.builders import by_priority_and_supply, insert
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import units_by_dc
from solver.rules.network import OPEN, Allocation, Network, Routes
from solver.runtime.run import Budget
from solver.supply.packing import overdrawn, pack_exactly, pack_quickly
from solver.supply.selection import Selection, serves_as_much

# Up to this many hospitals, every set that the teams can get round is listed.
MOST_TO_LIST = 10
_MEND = "Open a trip, add a team, or allow a shortfall."


def connect(
    problem: RouteProblem,
    selection: Selection,
    budget: Budget,
    allow_shortfall: bool,
    known: tuple[Network, Allocation] | None,
) -> tuple[Selection, Routes]:
    """Open routes through the selected hospitals, or with a shortfall through the most weight."""
    network, routes = problem.network, by_priority_and_supply(problem, selection.served)
    if selection.proved and problem.allows(routes):
        return selection, routes
    if network.hospital_count <= MOST_TO_LIST:
        selection, routes = _best_listed(problem, budget)
    elif not problem.allows(routes) and not (known and serves_as_much(known[0], selection)):
        # Numba is slow to import, and most constructions need no mending.
        from solver.routing.search import with_fewest_closed_trips

        routes = with_fewest_closed_trips(problem, routes, budget)
        if not problem.allows(routes):
            routes = _heaviest_open(problem, routes, selection.served)
            selection = Selection(network.with_routes(routes).team_of >= 0, selection.dcs, False)
    if known and serves_as_much(known[0], selection):
        drawn = units_by_dc(*known).argmax(axis=1) if network.single and known[1] else OPEN
        dcs = np.where(network.fixed_dc == OPEN, drawn, network.fixed_dc)
        return Selection(known[0].team_of >= 0, dcs, selection.proved), known[0].routes
    if allow_shortfall or selection.served.all():
        return selection, routes
    if selection.proved:
        raise InfeasibleError(f"No routes along the open trips reach every hospital. {_MEND}")
    raise NotFoundError(f"No routes along the open trips were found for every hospital. {_MEND}")


def _best_listed(problem: RouteProblem, budget: Budget) -> tuple[Selection, Routes]:
    """Of all the sets that can be routed, the heaviest that can be supplied."""
    network, proved = problem.network, True
    routed: dict[int, Routes] = {0: ()}
    for team in range(len(network.routes)):
        own = dict(_open_routes(problem, team))
        routed = {
            others | stops: (*routes, route)
            for others, routes in routed.items()
            for stops, route in own.items()
            if not others & stops
        }

    def served(stops: int) -> Flags:
        return stops >> np.arange(network.hospital_count) & 1 == 1

    for stops in sorted(routed, key=lambda stops: loss(network.weight[~served(stops)].tolist())):
        if overdrawn(network, served(stops), network.fixed_dc) is not None:
            continue
        planned = network.with_routes(routed[stops])
        with suppress(InfeasibleError):
            dcs = pack_quickly(planned) if network.single else network.fixed_dc
            if (dcs := pack_exactly(planned, budget) if dcs is None else dcs) is not None:
                return Selection(served(stops), dcs, proved), routed[stops]
            proved = False
    raise AssertionError("Serving nobody always fits.")


def _open_routes(problem: RouteProblem, team: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each set of hospitals that the team can get round, as bits, with a route through them."""
    count, kept = problem.network.hospital_count, problem.skeleton(problem.kept)[team]
    later = {h: sum(1 << other for other in kept[place:]) for place, h in enumerate(kept)}
    stops = np.flatnonzero(problem.may_serve[team]).tolist()
    routes: dict[tuple[int, int], tuple[int, ...]] = {(0, count + team): ()}
    while routes:
        yield from ((visited, route) for (visited, _), route in routes.items())
        routes = {
            (visited | 1 << h, h): (*route, h)
            for (visited, last), route in routes.items()
            for h in stops
            if not visited & later.get(h, 1 << h) and problem.hours.item(last, h) < np.inf
        }


def _heaviest_open(problem: RouteProblem, routes: Routes, wanted: Flags) -> Routes:
    """Leave out the least weight that opens the routes, and put back whoever then fits."""
    routes = tuple(_open_part(problem, team, route) for team, route in enumerate(routes))
    while True:
        left_out = problem.loose(wanted & (problem.network.with_routes(routes).team_of < 0))
        longer = insert(problem, routes, left_out, only_open=True)
        if longer == routes:
            return routes
        routes = longer


def _open_part(problem: RouteProblem, team: int, route: tuple[int, ...]) -> tuple[int, ...]:
    network = problem.network
    places = np.array([network.hospital_count + team, *route])
    worth, before = np.zeros(len(places)), np.zeros(len(places), np.int64)
    # A hospital of no weight is still worth a little.
    weight = network.weight + 1e-9 * (network.weight.mean() or 1)
    for place, hospital in enumerate(route, 1):
        so_far = np.where(problem.hours[places[:place], hospital] < np.inf, worth[:place], -np.inf)
        before[place], worth[place] = so_far.argmax(), so_far.max() + weight[hospital]
    part, place = [], int(worth.argmax())
    while place:
        part.append(route[place - 1])
        place = before[place]
    return tuple(reversed(part))
