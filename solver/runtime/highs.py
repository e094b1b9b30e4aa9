"""Solve a PuLP model with HiGHS, the same way on PuLP 3 and 4."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import pulp

from solver.runtime.run import Budget, Run

Values = Callable[[pulp.LpVariable], float]
# Tighter than the default, because a binary's error is multiplied by hours or units.
INTEGER_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Outcome:
    """Taken from HiGHS itself: PuLP 3 calls a run that hit its time limit optimal."""

    values: Values | None = None
    bound: float = 0.0
    optimal: bool = False
    infeasible: bool = False


def optimise(
    problem: pulp.LpProblem,
    budget: Budget,
    *,
    relaxed: bool = False,
    start: Iterable[tuple[pulp.LpVariable, float]] = (),
    on_solution: Callable[[Values], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
) -> Outcome:
    """Minimise until there is a proof or the budget is spent. `relaxed` drops integrality."""
    if budget.spent():
        return Outcome()
    columns: dict[str, int] = {}

    def reader(solution: Sequence[float]) -> Values:
        return lambda v: solution[columns[v.name]] if v.name in columns else v.lowBound

    def check_in(event: Any) -> None:
        if budget.spent():
            event.interrupt()

    class Solver(pulp.HiGHS):
        def callSolver(self, lp: pulp.LpProblem, **_: object) -> None:
            # Only now: PuLP adds a column of its own to a model with an empty objective.
            columns.update((v.name, column) for column, v in enumerate(lp.variables()))
            highs = lp.solverModel
            highs.setOptionValue("time_limit", budget.remaining)
            highs.cbMipInterrupt.subscribe(check_in)
            if on_bound:
                highs.cbMipInterrupt.subscribe(lambda e: on_bound(e.data_out.mip_dual_bound))
            if on_solution:
                highs.cbMipImprovingSolution.subscribe(
                    lambda event: on_solution(reader(event.data_out.mip_solution))
                )
            if known := {columns[v.name]: value for v, value in start if v.name in columns}:
                highs.setSolution(len(known), list(known), list(known.values()))
            highs.run()

        def findSolutionValues(self, lp: pulp.LpProblem, *args: object) -> Any:
            # PuLP 3 fails on statuses that it does not know, such as an interrupt.
            try:
                return super().findSolutionValues(lp, *args)
            except (KeyError, IndexError):
                return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound

    problem.solve(
        Solver(
            mip=not relaxed,
            msg=False,
            gapRel=0,
            gapAbs=1e-7,
            mip_feasibility_tolerance=INTEGER_TOLERANCE,
            random_seed=budget.seed % 2**31,
        )
    )
    highs = problem.solverModel
    status, info = highs.getModelStatus(), highs.getInfo()
    optimal = status == highspy.HighsModelStatus.kOptimal
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    if problem.isMIP() and not relaxed:
        bound = info.mip_dual_bound
    else:
        bound = info.objective_function_value if optimal else 0.0
    return Outcome(
        values=reader(highs.getSolution().col_value) if found or optimal else None,
        bound=bound if math.isfinite(bound) else 0.0,
        optimal=optimal,
        infeasible=status == highspy.HighsModelStatus.kInfeasible,
    )


def optimise_run(
    problem: pulp.LpProblem,
    run: Run,
    offer: Callable[[Values], object],
    start: Iterable[tuple[pulp.LpVariable, float]] = (),
) -> Outcome:
    """Solve a model of the whole problem, passing its plans and bounds on to the run."""

    def prove(bound: float) -> None:
        if math.isfinite(bound):
            run.prove(bound)

    budget = run.budget.until(run.over)
    outcome = optimise(problem, budget, start=start, on_solution=offer, on_bound=prove)
    if outcome.values:
        offer(outcome.values)
    if not outcome.infeasible:
        prove(outcome.bound)
    # HiGHS proves its own objective, which is the evaluator's only to within its tolerances.
    if outcome.optimal and math.isclose(outcome.bound, run.objective, rel_tol=1e-7, abs_tol=1e-5):
        prove(run.objective)
    return outcome
