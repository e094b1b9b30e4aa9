"""Simulated annealing for given and free routes: rounds of cooling, each from the best plan."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Protocol

from solver.methods.search.chain import PlanChain
from solver.methods.search.randomness import Random, seeded, uniform
from solver.methods.search.terms import terms_of
from solver.rules.evaluate import costs, starts_of
from solver.rules.network import Allocation, Network
from solver.runtime.run import Budget, Run

# A chain's rounds grow, up to a share of its patience.
FIRST_STEPS_PER_STOP, LONGEST = 100, 1 / 60
# Where a round ends. Like the heats, it is in units of `usual_change`.
COLD = 0.04
REPORT_SECONDS = 0.25


class Chain(Protocol):
    """One way to change a plan. `best` is the least cost met since `restart` gave it a plan.

    `chunk` steps take a small fraction of a second. After `patience` steps in vain, it is spent.
    Its rounds begin at the first of its `heats`, and at the next after one that finds nothing.
    Each is `growth` times as long as the last.
    """

    best: float
    chunk: int
    patience: int
    growth: float
    heats: tuple[float, ...]

    def restart(self, network: Network, allocation: Allocation, objective: float) -> None: ...

    def advance(self, random: Random, steps: int, temperature: float) -> None: ...

    def plan(self) -> tuple[Network, Allocation | None]: ...


def improve(run: Run, budget: Budget) -> None:
    """Anneal from the run's plan, on its routes, until the run is over or the budget is spent."""
    if not budget.spent():
        chain = PlanChain(terms_of(run.network), run.network)
        anneal(run, [chain], budget, seeded(budget.seed))


def imitate(run: Run, allocation: Allocation) -> None:
    """Offer a plan in the order of an allocation that need not keep to single sourcing."""
    chain = PlanChain(terms_of(run.network), run.network)
    chain.imitate(run.network, allocation)
    if chain.best < run.objective:
        run.offer(chain.plan()[1])


def anneal(
    run: Run,
    chains: Sequence[Chain],
    budget: Budget,
    random: Random,
    patience: float = math.inf,
) -> None:
    """Let the chains take turns, until the budget ends or they have long searched in vain.

    The last round is fitted to the budget's iterations, or else to its deadline.
    """
    lengths = [FIRST_STEPS_PER_STOP * run.network.hospital_count] * len(chains)
    failures, paces = [0] * len(chains), [0.0] * len(chains)
    turn, in_vain, left, budget = 0, 0.0, budget.iterations or math.inf, budget.until(run.over)

    def report() -> None:
        if chain.best < run.objective - 1e-9:
            network, allocation = chain.plan()
            if allocation is not None:
                run.keep(network, allocation)

    while in_vain < patience and left > 0 and not budget.spent():
        chain, began, steps = chains[turn], time.monotonic(), lengths[turn]
        network, allocation, before = run.best()
        chain.restart(network, allocation, before)
        unit, first_cost = usual_change(network, allocation), chain.best
        if budget.iterations:
            steps = int(left) if left <= 2 * steps else steps
        elif budget.remaining <= 2 * steps * paces[turn]:
            steps = 1 << 60
        heat = chain.heats[failures[turn] % len(chain.heats)] * 2 ** (uniform(random) - 0.5)
        done = cool(chain, random, steps, unit * heat, unit * min(COLD, heat / 6), budget, report)

        left, paces[turn] = left - done, (time.monotonic() - began) / max(done, 1)
        lengths[turn] = max(1_000, int(min(chain.growth * done, LONGEST * chain.patience)))
        in_vain = 0.0 if run.objective < before * (1 - 1e-7) else in_vain + done / chain.patience
        failures[turn] += chain.best >= first_cost
        if run.objective > before * 0.995:
            turn = (turn + 1) % len(chains)


def usual_change(network: Network, allocation: Allocation) -> float:
    """The scale of a move's cost: one hospital a little later, and a trip that delays the late."""
    late, trip = costs(network, starts_of(network, allocation)) > 0, network.leg.mean()
    one = 0.3 * network.weight.mean() * (network.service.mean() + trip)
    return float(one + network.weight[late].sum() / len(network.routes) * trip) or 1.0


def cool(
    chain: Chain,
    random: Random,
    steps: int,
    hot: float,
    cold: float,
    budget: Budget,
    report: Callable[[], None] = lambda: None,
) -> int:
    """One round, which ends frozen, and hurries if time is short. Return the steps taken."""
    began = reported_at = time.monotonic()
    seconds, chunk, done = budget.remaining, min(chain.chunk, steps // 30 + 1), 0
    reported = chain.best
    while done < steps and not budget.spent():
        now, cooled, tried = time.monotonic(), done / steps, min(chunk, steps - done)
        if not budget.iterations:
            cooled = max(cooled, (now - began) / seconds)
            if chain.best < reported and now > reported_at + REPORT_SECONDS:
                report()
                reported, reported_at = chain.best, now
        freezing = min(1, max(1e-3, 9.5 - 10 * cooled))
        chain.advance(random, tried, hot * (cold / hot) ** cooled * freezing)
        done += tried
    report()
    return done
