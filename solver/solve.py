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
    optimize_routes: bool = False,
    allow_shortfall: bool = False,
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

    def snapshot(run: Run) -> Callable[[], Result | None]:
        allocation, proved, bound, notes = run.allocation, run.proved, run.bound, tuple(run.notes)
        seconds = time.monotonic() - began

        def result() -> Result | None:
            if allocation is None:
                return None
            plan = evaluate(network, allocation)
            validate(scenario, plan, free_routes=optimize_routes, allow_shortfall=allow_shortfall)
            if proved:
                return Result(plan, method, "optimal", plan.objective, seconds, notes)
            return Result(plan, method, "feasible", bound, seconds, notes)

        return result

    def report(run: Run) -> None:
        if on_progress:
            objective = None if run.allocation is None else run.objective
            bound, seconds = min(run.bound, run.objective), time.monotonic() - began
            on_progress(Progress(seconds, objective, bound, run.stage, snapshot(run)))

    budget = Budget(began + time_limit, seed, iterations, should_stop or (lambda: False))
    run = Run(network, budget, report)
    run_method(method, run)
    if (result := snapshot(run)()) is None:
        raise NotFoundError(
            "No plan was found in time, though one may exist. Allow more time, or split sourcing."
        )
    return result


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
