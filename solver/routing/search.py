"""Which chains search for routes, on how many cores."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.methods.search.annealing import Chain, anneal
from solver.methods.search.chain import PlanChain
from solver.methods.search.randomness import seeded
from solver.model.arrays import Floats
from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.routing.route_chains import IteratedDescent, RouteChain, free_terms
from solver.rules.network import Allocation, Network
from solver.rules.timing import rests
from solver.runtime.run import Budget
from solver.supply.first_come import StockLeft

KERNELS = ("solver.methods.search", "solver.routing.route_chains")
# With more hospitals, a descent after each few swaps takes too long.
MAX_FOR_DESCENTS = 200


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
    network, teams, abandoned = problem.network, range(len(problem.may_serve)), False
    terms, ample = free_terms(problem), _ample_allocation(choice.network, soonest)
    routes_only = problem.has_choice and not any(rests(network.shifts, t) for t in teams)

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
            helping.result()
        finally:
            abandoned = True


def tidy(choice: Choice, problem: RouteProblem) -> None:
    """Cut out needless travel. Lateness alone lets a team with time to spare zigzag."""
    network, allocation, objective = choice.best()
    price = 1e-6 * (float(network.weight.mean()) or 1.0)
    chain = RouteChain(problem, free_terms(problem)._replace(travel_price=price))
    chain.restart(network, allocation, objective)
    steps = 5 * min(chain.chunk, 2_000 * network.hospital_count)
    chain.advance(seeded(choice.budget.seed), steps, 0.0)
    choice.keep(chain.plan()[0], allocation, ties=True)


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
