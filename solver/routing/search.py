"""The search over routes and supplies: rounds of annealing, each from the best plan so far."""

import math
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Floats
from solver.routing.choice import Choice
from solver.routing.dice import new_dice
from solver.routing.problem import RouteProblem
from solver.routing.walks import JointWalk, KickWalk, RouteWalk, Walk
from solver.rules.evaluate import starts_of
from solver.rules.network import Allocation, Network
from solver.runtime.run import Budget
from solver.supply.first_come import StockLeft

REPORT_SECONDS = 0.5
# With more hospitals, a descent after each kick takes too long.
MAX_FOR_KICKS = 200
# In multiples of `_usual_change`. A round that finds nothing is followed by a hotter one.
LEAST_HEAT, MOST_HEAT, FREEZING = 0.08, 3.0, 0.06
Start = Callable[[Network, Allocation], Walk]


@dataclass
class Style:
    """One way to search. Its rounds grow longer, and it learns how hot they should begin."""

    start: Start
    steps: int
    heat: float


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

    def joint(network: Network, allocation: Allocation) -> Walk:
        return JointWalk(problem, network, allocation)

    def routes_only(network: Network, allocation: Allocation) -> Walk:
        return RouteWalk(problem, network, ample or allocation)

    def kicked(network: Network, allocation: Allocation) -> Walk:
        small = network.hospital_count <= MAX_FOR_KICKS
        return (KickWalk if small else RouteWalk)(problem, network, ample or allocation)

    def hopeful(network: Network, allocation: Allocation) -> Walk:
        return RouteWalk(problem, network, allocation, supplied)

    crews: list[list[Start]]
    if (ample := _ample_allocation(choice.network, soonest)) is not None:
        crews = [[routes_only, kicked], [routes_only, kicked]]
    elif problem.has_choice:
        crews = [[joint, hopeful, routes_only], [joint]]
    else:
        crews = [[joint], [joint]]

    if budget.iterations or (os.cpu_count() or 1) < 2:
        _work(choice, problem, crews[0], budget, patience, 0)
        return
    abandoned = False
    shared = budget.until(lambda: abandoned)
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(_work, choice, problem, crews[1], shared, patience, 1)
        try:
            _work(choice, problem, crews[0], budget, patience, 0)
            second.result()
        finally:
            abandoned = True


def tidy(choice: Choice, problem: RouteProblem) -> None:
    """Cut out needless travel. Lateness alone lets a team with time to spare zigzag."""
    network, allocation = choice.best()
    toll = 1e-6 * (float(network.weight.mean()) or 1.0)
    walk = RouteWalk(problem, network, allocation, toll=toll)
    dice = new_dice(np.random.default_rng(choice.budget.seed))
    for _ in range(5):
        walk.step(dice, min(walk.chunk, 2_000 * network.hospital_count), 0.0)
    choice.keep(walk.plan()[0], allocation, ties=True)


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


def _work(
    choice: Choice,
    problem: RouteProblem,
    starts: Sequence[Start],
    budget: Budget,
    patience: float,
    worker: int,
) -> None:
    network, rng = problem.network, np.random.default_rng([budget.seed, worker, int(patience)])
    styles = [Style(start, 100 * network.hospital_count, LEAST_HEAT) for start in starts]
    turn, in_vain, steps_left = 0, 0.0, budget.iterations or math.inf
    while in_vain < patience and steps_left > 0 and not (choice.proved or budget.spent()):
        style, before = styles[turn % len(styles)], choice.objective
        walk = style.start(*choice.best())
        steps, first_cost = int(min(style.steps, steps_left)), walk.best
        unit, heat = _usual_change(problem, *choice.best()), style.heat * 2 ** rng.uniform(-1, 1)
        _cool(choice, walk, rng, steps, unit * heat, min(1 / 6, FREEZING / heat), budget)

        steps_left -= steps
        style.steps = max(1_000, min(int(1.6 * style.steps), walk.patience // 60))
        in_vain += steps / max(1, walk.patience)
        if choice.objective < before * (1 - 1e-7):
            in_vain = 0.0
        if choice.objective > before * 0.995:
            turn += 1
        if walk.best >= first_cost:
            style.heat = LEAST_HEAT if style.heat > MOST_HEAT else 2 * style.heat


def _usual_change(problem: RouteProblem, network: Network, allocation: Allocation) -> float:
    """The scale of a move's cost: one hospital a little later, and a trip that delays the late."""
    starts = starts_of(network, allocation)
    late = (starts + network.service > network.due) & (network.team_of >= 0)
    delayed = network.weight[late].sum() / len(network.routes)
    return float(0.3 * network.weight.mean() * problem.stop_hours + delayed * network.leg.mean())


def _cool(
    choice: Choice,
    walk: Walk,
    rng: np.random.Generator,
    steps: int,
    hot: float,
    cooling: float,
    budget: Budget,
) -> None:
    """One round: cool by the factor `cooling`, then freeze. It hurries if time is short."""
    dice, chunk = new_dice(rng), min(walk.chunk, steps // 30 + 1)
    began = reported_at = time.monotonic()
    seconds, reported = budget.remaining, math.inf

    def report() -> float:
        if walk.best < min(reported, choice.objective - 1e-9):
            network, allocation = walk.plan()
            if allocation is not None:
                choice.keep(network, allocation)
        return walk.best

    for done in range(0, steps, chunk):
        if choice.proved or budget.spent():
            break
        now, fraction = time.monotonic(), done / steps
        if not budget.iterations:
            fraction = max(fraction, (now - began) / seconds)
        walk.step(
            dice,
            min(chunk, steps - done),
            hot * cooling**fraction * min(1, max(0, 9.5 - 10 * fraction)),
        )
        if not budget.iterations and now > reported_at + REPORT_SECONDS:
            reported, reported_at = report(), now
    report()
