"""What the traces share. Their sentences are plain text."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from solver.model.errors import NotFoundError
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed, number
from solver.rules.bounds import route_bound
from solver.rules.evaluate import evaluate
from solver.rules.network import Network
from solver.runtime.run import Budget, Run

TIME_LIMIT = 10.0

Step = TypeVar("Step")


@dataclass(frozen=True)
class Trace(Generic[Step]):
    """A method's steps, each with a sentence `why`, and the plan that they end in."""

    network: Network
    steps: list[Step]
    plan: Plan
    proved: bool


def new_run(scenario: Scenario) -> Run:
    """A run as `solve` starts it."""
    run = Run(Network.of(scenario), Budget(time.monotonic() + TIME_LIMIT))
    run.prove(route_bound(run.network))
    return run


def plan_of(run: Run) -> Plan:
    if run.allocation is None:
        raise NotFoundError(f"The method found no plan for this case within {TIME_LIMIT:g} s.")
    return evaluate(run.network, run.allocation)


def outcome(run: Run) -> str:
    proof = (
        "proven best for these routes" if run.proved else "which this method does not prove best"
    )
    return f"{figure(run.objective)} h of weighted lateness, {proof}"


def figure(value: float) -> str:
    """Two decimals, as in the dissertation's tables."""
    return number(value, 2)


def hospital_names(network: Network, hospitals: Iterable[int]) -> str:
    return listed(network.scenario.hospitals[h].name for h in hospitals)
