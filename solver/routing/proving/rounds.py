"""Ever finer relaxations and ever longer label searches, for each set that might be served."""

import heapq
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats
from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.routing.proving.first_cuts import first_cuts
from solver.routing.proving.labels import MOST_VISITS, LabelSearch
from solver.routing.proving.prices import Prices
from solver.routing.proving.sources import hopeful_sources
from solver.routing.proving.visits import visits_of
from solver.rules.evaluate import starts_of
from solver.rules.timing import lateness_cost
from solver.runtime.run import Budget


class Round(NamedTuple):
    """Steps of the grid for each stop of a route, visits remembered by each, and labels allowed."""

    steps: int
    remembered: int
    labels: int


ROUNDS = (
    Round(12, 0, 3_000),
    Round(24, 3, 30_000),
    Round(64, 5, 300_000),
    Round(160, 6, 5_000_000),
)
# Up to so many visits a proof is likely. With more, labels go on if they close this much of a gap.
FEW, PROMISING = 25, 0.15
# Limits on the sets times their pairs of visits, and on a grid's steps times pairs and teams.
MOST_PAIRS, MOST_WORK = 90_000, 300_000_000
# An ascent ends when this share of the gap takes it too many evaluations.
HEADWAY = 0.01
REPORT_SECONDS = 0.25


def can_bound(served_sets: list[Flags]) -> bool:
    return sum(int(served.sum()) ** 2 for served in served_sets) <= MOST_PAIRS


def raise_bound(
    choice: Choice, problem: RouteProblem, served_sets: list[Flags], soonest: Floats, budget: Budget
) -> None:
    cases = [(0.0, _bounds(choice, problem, served, soonest, budget)) for served in served_sets]
    bound, reported = 0.0, 0.0
    for bound in _least(choice, cases):
        if budget.spent():
            break
        if time.monotonic() > reported + REPORT_SECONDS:
            choice.prove(bound)
            reported = time.monotonic()
    choice.prove(bound)


def _least(choice: Choice, cases: list[tuple[float, Iterator[float]]]) -> Iterator[float]:
    """Each case is a bound and those to come. Always work on the least, which holds for all."""
    queue = sorted((bound, number, bounds) for number, (bound, bounds) in enumerate(cases))
    while queue and not choice.rules_out(queue[0][0]):
        bound, number, bounds = queue[0]
        yield bound
        if (higher := next(bounds, None)) is None:
            return
        heapq.heapreplace(queue, (max(bound, higher), number, bounds))
    yield choice.objective


def _bounds(
    choice: Choice, problem: RouteProblem, served: Flags, soonest: Floats, budget: Budget
) -> Iterator[float]:
    network, count, teams = problem.network, int(served.sum()), len(problem.may_serve)
    if not problem.may_serve[:, served].any(axis=0).all():
        yield math.inf
    finishes = (soonest + network.service)[served]
    alone = sum(map(lateness_cost, network.weight[served], network.due[served], finishes))
    yield alone if np.isfinite(finishes).all() else math.inf
    visits = visits_of(problem, served, soonest)
    prices = Prices(visits, first_cuts(network, visits), choice.objective / math.sqrt(count))
    labels = LabelSearch(choice, network, visits) if count <= MOST_VISITS else None
    for each in ROUNDS:
        if network.single and each is ROUNDS[-2]:
            yield from _bounds_by_sources(choice, problem, served, soonest, budget)
        # With few visits a fine grid costs next to nothing.
        steps = each.steps * max(count // teams, min(40, 8_000 // count**2), 10)
        steps = min(steps, MOST_WORK // (teams * count**2) + 1)
        relaxation = prices.relaxation(_horizon(choice), steps, each.remembered)
        mark, in_vain = -math.inf, 0
        for bound in prices.ascend(relaxation):
            yield bound
            in_vain += 1
            if bound > mark:
                mark, in_vain = bound + HEADWAY * (choice.objective - bound), 0
            if in_vain > 30 + 2 * len(prices.best):
                break
        # With few visits the last search is sure to come, and would only repeat the one before.
        if labels and not (count <= FEW and each is ROUNDS[-2]):
            for reached in labels.search(relaxation, prices.best, each.labels, budget):
                yield reached
            stalled = reached - bound < PROMISING * (choice.objective - bound)
            if each is ROUNDS[-2] and stalled:
                labels = None


def _bounds_by_sources(
    choice: Choice, problem: RouteProblem, served: Flags, soonest: Floats, budget: Budget
) -> Iterator[float]:
    """One choice of DCs after another, so that only one holds labels at a time."""
    if (cases := hopeful_sources(problem, served, soonest, choice.objective)) is None:
        return
    lows = [*(low for low, _ in cases), math.inf]
    for (low, fixed), others in zip(cases, lows[1:], strict=True):
        for bound in _least(choice, [(low, _bounds(choice, fixed, served, soonest, budget))]):
            yield min(bound, others)
        if not choice.rules_out(bound):
            return
    yield choice.objective


def _horizon(choice: Choice) -> float:
    """Any is valid. One a little after the best plan's last start loses least."""
    network, allocation, _ = choice.best()
    origin, served = network.release.min(), network.team_of >= 0
    last = (starts_of(network, allocation) + network.service)[served].max(initial=origin)
    return float(origin + 1.1 * (last - origin))
