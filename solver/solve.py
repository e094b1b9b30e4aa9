"""The one entry point: from a scenario to a validated result."""

import math
import time
from collections.abc import Callable

from solver.errors import Fault, InputError, NotFoundError, ShortageError
from solver.evaluate import evaluate
from solver.methods import METHODS, run_method
from solver.network import Network
from solver.plan import Progress, Result
from solver.readiness import missing_parts, shortfalls
from solver.run import Budget, Run
from solver.scenario import Scenario
from solver.validate import validate

DEFAULT_TIME_LIMIT = 30.0


def solve(
    scenario: Scenario,
    method: str = "auto",
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find a plan with the least weighted tardiness that `method` can in `time_limit` seconds.

    Once `should_stop` returns true, the best plan so far is returned. Both callables may be
    called from other threads. With `iterations`, `search` takes that many steps, so the same
    `seed` gives the same plan on a fast machine and a slow one.

    Raises `InputError`, `NotApplicableError`, `InfeasibleError` (no plan exists) or
    `NotFoundError` (none was found in time).
    """
    began = time.monotonic()
    if faults := [*_option_faults(method, time_limit, seed, iterations), *missing_parts(scenario)]:
        raise InputError(faults)
    if scenario.unrouted:
        raise InputError(
            Fault("It is on no route.", "Add it to a team's route.", "hospitals", name=name)
            for name in scenario.unrouted
        )
    network = Network.of(scenario)
    if missing := shortfalls(network):
        raise ShortageError(missing)

    def report(run: Run) -> None:
        if on_progress:
            objective = None if run.allocation is None else run.objective
            bound = min(run.bound, run.objective)
            on_progress(Progress(time.monotonic() - began, objective, bound, run.stage))

    budget = Budget(began + time_limit, seed, iterations, should_stop or (lambda: False))
    run = Run(network, budget, report)
    run_method(method, run)
    if run.allocation is None:
        raise NotFoundError(
            "No plan was found in time, though one may exist. Allow more time, or split sourcing."
        )
    plan = evaluate(network, run.allocation)
    validate(scenario, plan)
    return Result(
        plan=plan,
        method=method,
        status="optimal" if run.proved else "feasible",
        lower_bound=plan.objective if run.proved else run.bound,
        seconds=time.monotonic() - began,
        notes=tuple(run.notes),
    )


def _option_faults(method: str, time_limit: float, seed: int, steps: int | None) -> list[Fault]:
    faults = []
    if method not in METHODS:
        faults.append(Fault(f'There is no method "{method}".', f"Use {', '.join(METHODS)}."))
    if not 0 < time_limit < math.inf:
        faults.append(Fault(f"The time limit is {time_limit}.", "Give seconds, more than 0."))
    if seed < 0:
        faults.append(Fault(f"The seed is {seed}.", "Give a whole number, 0 or more."))
    if steps is not None and steps < 1:
        faults.append(Fault(f"The iteration budget is {steps}.", "Give 1 or more."))
    return faults
