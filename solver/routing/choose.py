"""From constructions, through the search, to a method on the routes that were found."""

import math
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache
from threading import Event

from solver.model.arrays import Flags
from solver.model.errors import InfeasibleError, NotApplicableError
from solver.routing.bounds import free_bound, soonest_starts, soonest_supply
from solver.routing.builders import by_insertion
from solver.routing.choice import Choice
from solver.routing.constructions import CONSTRUCTIONS, LARGE, first_come
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import objective_of
from solver.rules.network import Allocation, Network, Routes
from solver.runtime.run import Budget
from solver.supply.selection import Selection

# These search for routes. The other methods run on the best constructed ones.
SEARCHING = ("auto", "exact", "mip", "search")
CHOOSING_WHOM = "Choosing whom to serve"
# With so few hospitals, the search soon leaves the cores to the proof.
TINY = 14
Start = tuple[Network, Allocation]


def choose(
    choice: Choice,
    problem: RouteProblem,
    selection: Selection,
    method: str,
    open_routes: Routes | None = None,
    tidy: bool = False,
) -> None:
    """Find routes and supplies for the selected hospitals, or for others of equal weight.

    `open_routes` serve them along open trips. Without `tidy`, given routes that are as good stay.
    """
    given = _given(problem, selection)
    if method in SEARCHING and given:
        choice.keep(*given)
    done = method in SEARCHING and choice.allocation is not None and choice.over()
    starts = [] if done else _construct(choice, problem, selection, method in SEARCHING)
    if open_routes is not None and not (done or starts):
        starts = [_supplied(problem, selection, open_routes)]
        if method in SEARCHING:
            choice.keep(*starts[0])
    if method in SEARCHING:
        _search(choice, problem, selection, method, given, tidy)
    else:
        _apply(choice, method, starts, given)
        if problem.network.hospital_count <= LARGE and selection.served.all():
            supplied = soonest_supply(problem.network)
            choice.prove(free_bound(problem, soonest_starts(problem, supplied)))


def _given(problem: RouteProblem, selection: Selection) -> Start | None:
    """The given routes, if they hold every selected hospital and keep to the rules."""
    network, served = problem.network, selection.served
    if (served & (network.team_of < 0)).any():
        return None
    routes = tuple(tuple(h for h in route if served[h]) for route in network.routes)
    allowed = not problem.has_choice or problem.allows(routes)
    return _supplied(problem, selection, routes) if allowed else None


def _supplied(problem: RouteProblem, selection: Selection, routes: Routes) -> Start:
    network = problem.network.with_routes(routes)
    allocation = first_come(network)
    return network, selection.allocate(network) if allocation is None else allocation


def _construct(
    choice: Choice, problem: RouteProblem, selection: Selection, searching: bool
) -> list[Start]:
    if not problem.has_choice:
        return []
    choice.announce("Building routes")
    large = problem.network.hospital_count > LARGE
    budget, starts = _share(choice.budget, 0.3), {}

    @cache
    def build(route: Callable[[RouteProblem, Flags], Routes]) -> Start | None:
        routes = route(problem, selection.served)
        return _supplied(problem, selection, routes) if problem.allows(routes) else None

    constructions = list(CONSTRUCTIONS.values())
    if large:
        # Insertion suits a few hospitals to place, and is slow for many.
        few = (~problem.kept).sum() <= LARGE and problem.kept.any()
        constructions = [c for c in constructions if (c.route is by_insertion) == few]
    for construction in constructions:
        if (built := build(construction.route)) is None:
            if budget.spent():
                break
            continue
        network, allocation = built
        starts[network.routes] = network, allocation
        if searching:
            choice.keep(network, allocation)
            slow = not (construction.quick or large or choice.proved)
            if slow and (other := construction.supply(network, budget)) is not None:
                choice.keep(network, other)
        if choice.proved or budget.spent() or (large and not searching):
            break
    return list(starts.values())


def _apply(choice: Choice, method: str, starts: list[Start], given: Start | None) -> None:
    """The method's own plan, on the given routes and on the best constructed ones that it takes."""
    starts.sort(key=lambda start: objective_of(*start))
    refusals: list[NotApplicableError] = []
    groups = [group for group in ([given] if given else [], starts) if group]
    for number, group in enumerate(groups):
        for network, _ in group:
            try:
                notes = choice.settle(
                    method, network, _share(choice.budget, 1 / (len(groups) - number))
                )
            except NotApplicableError as refusal:
                refusals.append(refusal)
                continue
            if choice.network is network:
                choice.notes[:] = notes
            break
    if choice.allocation is None:
        if refusals and not choice.route_bounds:
            raise refusals[0]
        choice.keep(*groups[-1][0])
        choice.notes.append("The method found no plan, so this one is a quick construction.")


def _search(
    choice: Choice,
    problem: RouteProblem,
    selection: Selection,
    method: str,
    given: Start | None,
    tidy: bool,
) -> None:
    if choice.budget.spent() or (choice.proved and not problem.has_choice):
        return
    # Numba is slow to import, and the other methods do without it.
    from solver.routing.proving.alongside import proving
    from solver.routing.search import KERNELS, search, tidy_routes
    from solver.runtime.compiling import wait_for_kernels

    budget, supplied = choice.budget, soonest_supply(problem.network)
    soonest = soonest_starts(problem, supplied)
    if selection.served.all():
        choice.prove(free_bound(problem, soonest))
    # A search that is paced by steps must not depend on how far another method gets in time.
    paced = method == "search" and budget.iterations is not None
    finisher = "auto" if method == "search" and not paced else method
    if not paced:
        budget = replace(budget, iterations=None)

    def settle(start: Start | None, stage: str, share: float) -> None:
        if start and not choice.over() and not choice.settled(start[0].routes):
            choice.announce(stage)
            with suppress(InfeasibleError):
                choice.settle(finisher, start[0], _share(budget, share), start[1])

    def tidy_up() -> None:
        moved = not given or choice.network.routes != given[0].routes
        if problem.has_choice and (tidy or moved):
            tidy_routes(choice, problem, _share(budget, 0.5))

    settle(given, "Planning supplies for the given routes", 1.0 if paced else 0.25)
    ready = wait_for_kernels(choice, *KERNELS)
    bounding = proving(choice, problem, selection, supplied, soonest)
    with bounding if ready and not paced else nullcontext(Event()) as search_ended:
        if ready and not choice.over():
            choice.announce("Searching for better routes" if problem.has_choice else CHOOSING_WHOM)
            patience = 0.1 if problem.network.hospital_count <= TINY and not paced else 1.0
            share = _share(budget, 1.0 if paced else 0.9)
            search(choice, problem, supplied, soonest, share, patience)
        search_ended.set()
        tidy_up()
        # The given routes get another turn, unless it is proven by now that they cannot win.
        rival = given and not paced and not choice.settled(given[0].routes)
        rival = rival and given and given[0].routes != choice.network.routes
        tidied = choice.network.routes
        settle(choice.best()[:2], "Planning supplies for the best routes", 0.6 if rival else 1.0)
        if rival:
            settle(given, "Planning supplies for the given routes", 1.0)
    if choice.network.routes != tidied:
        tidy_up()


def _share(budget: Budget, fraction: float) -> Budget:
    return budget.within(fraction * budget.remaining if fraction < 1 else math.inf)
