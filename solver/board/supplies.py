"""Solve the supplies again for routes that were changed by hand, while the planner waits."""

import math
import threading
from collections.abc import Collection
from dataclasses import replace
from functools import cache

from solver.board.locks import broken_lock
from solver.board.moves import Move, NamedRoutes
from solver.model.edits import with_tables
from solver.model.errors import InfeasibleError, InputError, refusal
from solver.model.plan import Plan, Result
from solver.model.scenario import Scenario
from solver.rules.evaluate import decisions_in, evaluate
from solver.rules.network import Network
from solver.runtime.run import STILL_PREPARING
from solver.solve import solve

# The longest that a move waits for the solvers to load. After that it gets a simpler plan.
LOADING_SECONDS = 2.0
_HEAVIEST = 1e6


def move_seconds(scenario: Scenario) -> float:
    """How long the supplies of one move may take. A small network is worth a rare longer wait."""
    count = len(scenario.hospitals)
    return 1.5 if count <= 50 else min(3.0, max(0.65, count / 165))


@cache
def load_solvers() -> threading.Thread:
    """Start to load them in this process, so that a move need not wait for a free worker."""

    def load() -> None:
        from solver.runtime.compiling import load_kernels
        from solver.warm import GIVEN_ROUTES

        load_kernels(*GIVEN_ROUTES)

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    return thread


def try_move(scenario: Scenario, plan: Plan, move: Move, seconds: float | None = None) -> Result:
    """The plan after a move, with the best supplies that are found in `seconds`.

    A hospital that was unserved pushes out others, if there is too little for all. A move that
    breaks a rule raises a `ReliefError` that names the rule.
    """
    hospitals = {hospital.name for hospital in scenario.hospitals}
    if move.hospital not in hospitals or move.team not in {None, *(t.name for t in scenario.teams)}:
        raise refusal("That stop or team is no longer in the scenario.")
    if lock := broken_lock(Network.of(scenario), move):
        raise refusal(lock)
    routes, seconds = move.applied(plan.routes), seconds or move_seconds(scenario)
    if not routes:
        raise refusal("A plan must serve at least one hospital.")
    try:
        try:
            return _supplied(scenario, routes, plan, seconds)
        except InfeasibleError:
            if move.hospital not in plan.unserved:
                raise
            fewer = _making_room(scenario, routes, move.hospital, seconds)
            return _supplied(scenario, fewer, plan, seconds)
    except InputError as error:
        raise refusal(" ".join(fault.problem for fault in error.faults[:3])) from None


def supply_proof(result: Result) -> str:
    if result.status == "optimal" or result.best_for_routes:
        return "Supplies are proven best for these routes."
    cold = " The fast solvers are still loading." if STILL_PREPARING in result.notes else ""
    return f"Supplies are not proven best for these routes.{cold}"


def _supplied(scenario: Scenario, routes: NamedRoutes, earlier: Plan, seconds: float) -> Result:
    served = _only_routes(scenario, routes)
    network = Network.of(served)
    _refuse_closed_trips(network)
    loading = load_solvers()
    loading.join(LOADING_SECONDS)
    method = "greedy" if loading.is_alive() else "auto"
    start = _same_shipments(network, earlier)
    result = solve(served, method, time_limit=seconds, start=start, tidy=False)
    if method == "greedy" and result.status != "optimal":
        result = replace(result, notes=(STILL_PREPARING,))
    unserved = tuple(h.name for h in scenario.hospitals if h.name not in served.sites)
    result = replace(result, plan=replace(result.plan, unserved=unserved), format=scenario.format)
    if not unserved:
        return result
    # The proof says nothing of plans that serve other hospitals.
    proven = result.status == "optimal"
    return replace(result, status="feasible", lower_bound=None, best_for_routes=proven)


def _refuse_closed_trips(network: Network) -> None:
    """`solve` would too, but might say only that a hospital cannot be reached."""
    for team, route in zip(network.scenario.teams, network.routes, strict=True):
        for origin, stop, hospital in zip(
            ("its base", *team.route), team.route, route, strict=False
        ):
            if network.leg[hospital] == math.inf:
                raise refusal(f"{team.name} cannot go from {origin} to {stop}: the trip is closed.")


def _same_shipments(network: Network, earlier: Plan) -> Plan | None:
    """The network's routes on the earlier plan's batches, if those can serve them."""
    served = {hospital.name for hospital in network.scenario.hospitals}
    if {visit.hospital for visit in earlier.visits} != served or not keeps_route_rules(network):
        return None
    return evaluate(network, decisions_in(network, earlier)[1])


def keeps_route_rules(network: Network) -> bool:
    """Whether each team may serve its stops, and can get to them."""
    stops = [h for route in network.routes for h in route]
    allowed = network.may_serve[network.team_of[stops], stops]
    return bool((allowed & (network.leg[stops] < math.inf)).all())


def _making_room(
    scenario: Scenario, routes: NamedRoutes, newcomer: str, seconds: float
) -> NamedRoutes:
    """The routes without the least priority that has to go, for the newcomer to be supplied."""
    served = _only_routes(scenario, routes)
    # Scaled so that the newcomer outweighs all the others together.
    scale = min(1.0, _HEAVIEST / 2 / (sum(h.weight for h in served.hospitals) or 1))
    top = 2 * scale * sum(h.weight for h in served.hospitals) or 1.0
    hospitals = [
        h.replace(weight=min(_HEAVIEST, top if h.name == newcomer else scale * h.weight))
        for h in served.hospitals
    ]
    weighted = served.replace(hospitals=hospitals)
    plan = solve(weighted, "greedy", time_limit=10 * seconds, allow_shortfall=True).plan
    if newcomer in plan.unserved:
        raise refusal(f"There is too little supply for {newcomer}, even if it comes first.")
    return plan.routes


def _only_routes(scenario: Scenario, routes: NamedRoutes) -> Scenario:
    """With these routes, and without the hospitals that are on none."""
    teams = [team.replace(route=routes.get(team.name, ())) for team in scenario.teams]
    gone: Collection[str] = {h.name for h in scenario.hospitals}.difference(*routes.values())
    if not gone:
        return scenario.replace(teams=teams)
    return with_tables(
        scenario,
        teams=teams,
        hospitals=[h for h in scenario.hospitals if h.name not in gone],
        travel_times=[
            t for t in scenario.travel_times if t.origin not in gone and t.destination not in gone
        ],
    )
