"""Cut any scenario down to a routed and supplied one that fits on a screen."""

from itertools import islice, zip_longest

from solver.methods.greedy import first_plan
from solver.model.errors import InfeasibleError
from solver.model.scenario import Scenario
from solver.rules.network import Network
from solver.rules.readiness import shortfalls
from solver.supply.first_come import allocate
from solver.teaching.steps import new_run

MOST_HOSPITALS = 10
MOST_TEAMS = 4
MOST_BATCHES = 14
MOST_TRIES = 100


def is_ready(scenario: Scenario) -> bool:
    """Whether the methods for given routes can take it as it stands."""
    has_routes = bool(scenario.hospitals and scenario.batches) and not scenario.unrouted
    return has_routes and not shortfalls(Network.of(scenario))


def excerpt(scenario: Scenario) -> Scenario | None:
    """The scenario itself if it will do. Else the first stops that can be supplied, if any."""
    if not (scenario.hospitals and scenario.teams and any(b.quantity for b in scenario.batches)):
        return None
    if _is_small(scenario) and is_ready(scenario) and _packs(scenario):
        return scenario

    network = Network.of(scenario)
    routes: list[list[int]] = [[] for _ in network.routes]
    batches: set[int] = set()
    for team, hospital in islice(_stops_in_turn(network), MOST_TRIES):
        routes[team].append(hospital)
        allocation = allocate(network.with_routes(routes))
        used = {batch for batch, _ in allocation or ()}
        if allocation is None or len(used) > MOST_BATCHES:
            routes[team].pop()
            continue
        batches = used
        if sum(map(len, routes)) == MOST_HOSPITALS:
            break
    if not any(routes):
        return None
    spare = (batch for batch in range(len(network.arrival)) if batch not in batches)
    return _only(network, routes, batches | set(islice(spare, MOST_BATCHES - len(batches))))


def _is_small(scenario: Scenario) -> bool:
    return (
        len(scenario.hospitals) <= MOST_HOSPITALS
        and sum(bool(team.route) for team in scenario.teams) <= MOST_TEAMS
        and len(scenario.batches) <= MOST_BATCHES
    )


def _packs(scenario: Scenario) -> bool:
    try:
        return first_plan(new_run(scenario)) is not None
    except InfeasibleError:
        return False


def _stops_in_turn(network: Network) -> list[tuple[int, int]]:
    """(team, hospital), first stops first. Unrouted hospitals are dealt out by due time."""
    teams = sorted(range(len(network.routes)), key=lambda team: not network.routes[team])
    routes = [[(team, h) for h in network.routes[team]] for team in teams[:MOST_TEAMS]]
    for h in network.due.argsort(kind="stable").tolist():
        if network.team_of[h] < 0:
            shortest = min(range(len(routes)), key=lambda place: len(routes[place]))
            routes[shortest].append((teams[shortest], h))
    return [stop for stops in zip_longest(*routes) for stop in stops if stop]


def _only(network: Network, routes: list[list[int]], batches: set[int]) -> Scenario:
    scenario = network.scenario
    hospitals = [scenario.hospitals[h] for h in sorted(h for route in routes for h in route)]
    names = {network.batch_names[batch] for batch in batches}
    kept = [batch for batch in scenario.batches if batch.name in names]
    sources = {batch.dc for batch in kept} | {hospital.dc for hospital in hospitals}
    dcs = [dc for dc in scenario.dcs if dc.name in sources]
    teams = [
        team.replace(route=[scenario.hospitals[h].name for h in route])
        for team, route in zip(scenario.teams, routes, strict=True)
        if route
    ]
    sites = {site.name for site in (*hospitals, *dcs, *teams)}
    return scenario.replace(
        name=f"{scenario.name} (excerpt)",
        hospitals=hospitals,
        dcs=dcs,
        batches=kept,
        teams=teams,
        travel_times=[t for t in scenario.travel_times if {t.origin, t.destination} <= sites],
    )
