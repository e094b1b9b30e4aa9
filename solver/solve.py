"""The one entry point: from a scenario to a validated result."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from solver.methods import METHODS, refuse_unhandled, run_method
from solver.methods.tidying import tidy_supplies
from solver.model.errors import Fault, InputError, NotFoundError, ShortageError
from solver.model.plan import Plan, Progress, Result
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped
from solver.model.spelling import misspellings
from solver.routing.choice import Choice
from solver.routing.choose import CHOOSING_WHOM, SEARCHING, choose
from solver.routing.connecting import connect
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import decisions_in, evaluate, objective_of
from solver.rules.network import Allocation, Network
from solver.rules.obstacles import obstacles_in
from solver.rules.readiness import missing_parts, shortfalls
from solver.rules.units import Units
from solver.runtime.run import Budget, Run, never, proof_margin
from solver.supply.packing import does_not_pack
from solver.supply.selection import Selection, select, serves_as_much
from solver.validation.plans import validate

DEFAULT_TIME_LIMIT = 30.0
TIDYING = ("auto", "exact", "search")
# Tidying is left this share of the time limit. Its last savings are slow, so it ends after the
# most seconds for each hospital, but it gets the least even after Stop or the limit.
TIDYING_SHARE, LEAST_TIDYING, MOST_TIDYING = 0.05, 0.4, 0.02

_NOT_FOUND = "No plan was found in time, though one may exist. Allow more time, or split sourcing."
_MORE_MIGHT_BE_SERVED = "It is not proven that this plan serves the most priority weight."


def solve(
    scenario: Scenario,
    method: str = "auto",
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    iterations: int | None = None,
    optimize_routes: bool = False,
    allow_shortfall: bool = False,
    start: Plan | None = None,
    tidy: bool = True,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find a plan with the least weighted tardiness that `method` can in `time_limit` seconds.

    Hospitals on no route are placed, and `optimize_routes` frees all routes but the locked ones.
    With `allow_shortfall`, too little supply gives the plan that serves the most weight. The
    result is never worse than `start`, a plan that is valid under the same options.

    `auto`, `exact` and `search` end by changing free routes and supplies so that people are served
    sooner and teams and trucks drive less, at no more lateness. Turn `tidy` off to save that time.

    `on_progress` hears of each better plan or bound. Once `should_stop` returns true, the best
    plan so far is tidied and returned. Both may be called from other threads. With `iterations`,
    `search` takes that many steps, so the same `seed` gives the same plan at any speed.

    Raises `InputError`, `NotApplicableError`, `InfeasibleError` (no plan exists) or
    `NotFoundError` (none was found in time), and `InvalidPlanError` for a bad `start`.
    """
    began = time.monotonic()

    def checked(plan: Plan) -> Plan:
        validate(scenario, plan, free_routes=optimize_routes, allow_shortfall=allow_shortfall)
        return plan

    def result(found: Found, seconds: float) -> Result:
        return found.result(checked(found.plan()), method, seconds)

    def report(stage: str, bound: float | None, found: Found | None) -> None:
        if on_progress:
            now, objective = time.monotonic() - began, found.objective if found else None
            on_progress(
                Progress(
                    now, objective, bound, stage, lambda: result(found, now) if found else None
                )
            )

    if faults := [*_option_faults(method, time_limit, seed, iterations), *missing_parts(scenario)]:
        raise InputError(faults)
    network = Network.of(scenario)
    known = decisions_in(network, checked(start)) if start else None
    budget = Budget(began + time_limit, seed, iterations, should_stop or never)
    tidy, share = tidy and method in TIDYING, budget.within((1 - TIDYING_SHARE) * time_limit)
    options = optimize_routes, allow_shortfall, known, report, tidy
    found = solve_network(network, method, share if tidy else budget, *options)
    if tidy:
        report("Shortening the trucks' trips", found.bound, found)
        found = found.tidied(_for_tidying(budget, time_limit, network.hospital_count))
    return result(found, time.monotonic() - began)


def _for_tidying(budget: Budget, time_limit: float, hospitals: int) -> Budget:
    # Some time is kept for checking the plan. A search by steps must not depend on the clock.
    most = math.inf if budget.iterations else MOST_TIDYING * hospitals
    seconds = min(most, budget.remaining - TIDYING_SHARE * time_limit / 2)
    least = time.monotonic() + LEAST_TIDYING

    def should_stop() -> bool:
        return time.monotonic() > least and budget.should_stop()

    return replace(
        budget, deadline=least + max(0, seconds - LEAST_TIDYING), should_stop=should_stop
    )


def tidied(scenario: Scenario, result: Result, time_limit: float = 1.0) -> Result:
    """The last step of `solve`, for a result that was found without it."""
    network, allocation = decisions_in(Network.of(scenario), result.plan)
    plan = evaluate(
        network, tidy_supplies(network, allocation, Budget(time.monotonic() + time_limit))
    )
    validate(scenario, plan, free_routes=True, allow_shortfall=True)
    return replace(result, plan=plan)


@dataclass(frozen=True)
class Found:
    """The best routes and allocation at one moment of a solve, and what is proven of them."""

    network: Network
    allocation: Allocation
    objective: float
    bound: float | None
    proved: bool
    notes: tuple[str, ...]
    routes_chosen: bool
    best_for_routes: bool

    def plan(self) -> Plan:
        return evaluate(self.network, self.allocation)

    def in_units_of(self, given: Network, units: Units) -> "Found":
        return replace(
            self,
            network=given.with_routes(self.network.routes),
            allocation=units.converted(given, self.allocation, back=True),
            objective=self.objective / units.cost,
            bound=self.bound and self.bound / units.cost,
        )

    def tidied(self, budget: Budget) -> "Found":
        allocation = tidy_supplies(self.network, self.allocation, budget)
        objective = objective_of(self.network, allocation)
        # Starting sooner can lower the lateness of a plan that was not proven best.
        bound = None if self.bound is None else min(self.bound, objective)
        proved = self.proved or bound == objective
        return replace(self, allocation=allocation, objective=objective, bound=bound, proved=proved)

    def result(self, plan: Plan, method: str, seconds: float) -> Result:
        return Result(
            plan=plan,
            method=method,
            status="optimal" if self.proved else "feasible",
            lower_bound=plan.objective if self.proved else self.bound,
            seconds=seconds,
            notes=self.notes,
            routes_chosen=self.routes_chosen,
            # With hospitals unserved, the given routes leave it open which ones they are.
            best_for_routes=self.best_for_routes and not self.proved and not plan.unserved,
            format=self.network.scenario.format,
        )


def solve_network(
    network: Network,
    method: str,
    budget: Budget,
    optimize_routes: bool = False,
    allow_shortfall: bool = False,
    known: tuple[Network, Allocation] | None = None,
    report: Callable[[str, float | None, Found | None], None] = lambda stage, bound, found: None,
    tidy: bool = False,
) -> Found:
    """`solve`, for a network that says more than a scenario can, as in replanning."""
    if (blocked := obstacles_in(network, optimize_routes)) and not allow_shortfall:
        raise InputError(capped([*blocked, *misspellings(network.scenario)]))
    refuse_unhandled(method, network)
    if missing := shortfalls(network):
        if not allow_shortfall:
            raise ShortageError(missing)
        report(CHOOSING_WHOM, None, None)
    units, given = Units.of(network), network
    network = units.applied(given)
    known = known and (network.with_routes(known[0].routes), units.converted(given, known[1]))
    problem, selection = RouteProblem.of(network, optimize_routes), None
    if problem.has_choice or missing or blocked or (allow_shortfall and network.single):
        selection = _whom_to_serve(network, method, budget, optimize_routes, allow_shortfall, known)
    open_routes = None
    if selection and problem.has_choice and network.travel.any_closed:
        share = budget.within((0.5 if allow_shortfall else 0.9) * budget.remaining)
        selection, open_routes = connect(problem, selection, share, allow_shortfall, known)

    def found_by(run: Run) -> Found | None:
        found = _found(run, problem, selection)
        return found.in_units_of(given, units) if found and network is not given else found

    def on_change(run: Run) -> None:
        bound = _bound(run, selection)
        report(run.stage, bound and bound / units.cost, found_by(run))

    if selection and (problem.has_choice or not selection.served.all()):
        run: Run = (choice := Choice(network, budget, on_change))
        if known and serves_as_much(known[0], selection):
            choice.keep(*known)
        choose(choice, problem, selection, method, open_routes, tidy)
    else:
        run = Run(network, budget, on_change)
        if known and (known[0].team_of >= 0).all():
            run.offer(known[1])
        run_method(method, run)
        if selection and run.allocation is None:
            run.offer(selection.allocate(network))
    if (found := found_by(run)) is None:
        raise NotFoundError(_NOT_FOUND)
    return found


def _whom_to_serve(
    network: Network,
    method: str,
    budget: Budget,
    optimize_routes: bool,
    allow_shortfall: bool,
    known: tuple[Network, Allocation] | None,
) -> Selection:
    share = (0.4 if method in SEARCHING else 0.1) if allow_shortfall else 0.9
    selection = select(network, budget.within(share * budget.remaining), known, optimize_routes)
    if not allow_shortfall and not selection.served.all():
        raise does_not_pack() if selection.proved else NotFoundError(_NOT_FOUND)
    return selection


def _serves_most(run: Run, selection: Selection | None) -> bool:
    if selection is None:
        return True
    return selection.proved and (run.allocation is None or serves_as_much(run.network, selection))


def _bound(run: Run, selection: Selection | None) -> float | None:
    # A bound on lateness says nothing while more weight might be served. One well above a plan
    # in hand can only be a method's fault, and proves nothing.
    faulty = run.bound > run.objective + 1e4 * proof_margin(run.objective)
    return None if faulty or not _serves_most(run, selection) else min(run.bound, run.objective)


def _found(run: Run, problem: RouteProblem, selection: Selection | None) -> Found | None:
    network, bound, notes = run.network, _bound(run, selection), [*dict.fromkeys(run.notes)]
    if run.allocation is None:
        return None
    notes += [] if _serves_most(run, selection) else [_MORE_MIGHT_BE_SERVED]
    proved, chosen = bound is not None and run.proved, problem.has_choice
    settled = isinstance(run, Choice) and chosen and run.settled(network.routes)
    return Found(network, run.allocation, run.objective, bound, proved, (*notes,), chosen, settled)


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
