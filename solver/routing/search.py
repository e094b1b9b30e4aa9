"""Which chains search for routes, on how many cores."""

import math
import os
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from solver.methods.search.annealing import Chain, anneal, cool
from solver.methods.search.chain import PlanChain
from solver.methods.search.randomness import seeded
from solver.model.arrays import Floats
from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.routing.route_chains import IteratedDescent, RouteChain, free_terms
from solver.rules.network import Allocation, Network, Routes
from solver.rules.timing import no_rest, rests
from solver.runtime.compiling import wait_for_kernels
from solver.runtime.run import Budget, Run
from solver.supply.first_come import StockLeft

KERNELS = ("solver.methods.search", "solver.routing.route_chains")
# With more hospitals, a descent after each few swaps takes too long.
MAX_FOR_DESCENTS = 200
# In tidying, an hour of lateness weighs as much as this many on the road.
LATENESS_FIRST = 1e6
TIDYING_STEPS = 500_000
CONNECTING_ROUNDS = 9


def search(
    choice: Choice,
    problem: RouteProblem,
    supplied: Floats,
    soonest: Floats,
    budget: Budget,
    patience: float = 1.0,
) -> None:
    """Improve the best plan until the budget ends, or until that has long been in vain.

    `supplied` and `soonest` are the earliest supply and start times on any routes.
    """
    network, abandoned = problem.network, False
    terms, ample = free_terms(problem), _ample_allocation(choice.network, soonest)
    routes_only = problem.has_choice and not _any_rest(network)

    def work(worker: int) -> None:
        chains: list[Chain] = [PlanChain(terms, network, problem.skeleton(problem.kept))]
        if routes_only and ample is not None:
            second = IteratedDescent if network.hospital_count <= MAX_FOR_DESCENTS else RouteChain
            chains = [RouteChain(problem, terms, ample), second(problem, terms, ample)]
        elif routes_only and worker == 0:
            chains += [RouteChain(problem, terms, supplied=supplied), RouteChain(problem, terms)]
        random = seeded(budget.seed, worker, int(patience))
        anneal(choice, chains, budget.until(lambda: abandoned), random, patience)

    if budget.iterations or (os.cpu_count() or 1) < 2:
        work(0)
        return
    with ThreadPoolExecutor(1) as pool:
        helping = pool.submit(work, 1)
        try:
            work(0)
            # On Windows, Ctrl-C cannot break a wait that has no end.
            while not wait([helping], 0.1).done:
                pass
            helping.result()
        finally:
            abandoned = True


def tidy_routes(choice: Choice, problem: RouteProblem, budget: Budget) -> None:
    """At the same lateness, drive less and serve sooner. Lateness alone lets a team zigzag."""
    network, count = problem.network, problem.network.hospital_count
    if not wait_for_kernels(Run(network, budget, notes=choice.notes), *KERNELS):
        return
    choice.announce("Cutting out needless driving")
    # An hour on the road weighs as much as an hour's wait for all the stops of a usual route.
    priority = network.weight / (network.weight.mean() or 1.0)
    time_price = (1 + priority) / 2 * min(1, len(network.routes) / count)
    terms = free_terms(problem)._replace(
        weight=LATENESS_FIRST * priority, travel_price=1.0, time_price=time_price
    )
    chains: list[Chain] = [PlanChain(terms, network, problem.skeleton(problem.kept))]
    chains += [] if _any_rest(network) else [RouteChain(problem, terms)]
    random = seeded(budget.seed)
    for chain in reversed(chains):
        chain.restart(*choice.best())
        first, unit = chain.best, problem.stop_hours
        cool(chain, random, min(TIDYING_STEPS, 400 * count**2), unit / 4, unit / 100, budget)
        routed, allocation = chain.plan()
        if chain.best < first - 1e-6 and allocation is not None:
            choice.keep(routed, allocation, ties=True)


def with_fewest_closed_trips(problem: RouteProblem, routes: Routes, budget: Budget) -> Routes:
    """Anneal on the number of closed trips. Travel only breaks the ties."""
    network = problem.network.with_routes(routes)
    if not wait_for_kernels(Run(network, budget), *KERNELS):
        return routes
    count, closed = network.hospital_count, np.isinf(problem.hours)
    longest = problem.hours.max(initial=1.0, where=~closed)
    terms = free_terms(problem)._replace(
        hours=np.where(closed, 1.0, problem.hours / (2 * count * longest)),
        weight=np.zeros(count),
        travel_price=1.0,
        shifts=no_rest(len(routes)),
    )
    chain, random = RouteChain(problem, terms), seeded(budget.seed)
    chain.restart(network, {}, math.inf)
    for effort in range(CONNECTING_ROUNDS):
        hot = 0.25 if effort else 1e-6
        cool(
            chain, random, 200 * count << effort, hot, hot / 3, budget.until(lambda: chain.best < 1)
        )
    return chain.plan()[0].routes


def _any_rest(network: Network) -> bool:
    return any(rests(network.shifts, team) for team in range(len(network.routes)))


def _ample_allocation(network: Network, soonest: Floats) -> Allocation | None:
    """An allocation that holds nobody up on any routes. With one, only routes are left to find."""
    if (network.team_of < 0).any():
        return None
    stock = StockLeft(network)
    for hospital in np.argsort(soonest, kind="stable").tolist():
        offer = stock.soonest(hospital)
        if offer is None or offer[0] > soonest[hospital] + 1e-9:
            return None
        stock.take(hospital, offer[1])
    return stock.allocation
