"""The one entry point: from a scenario to a validated result."""

import math
import time
from collections.abc import Callable

from solver.methods import METHODS, run_method
from solver.model.errors import Fault, InputError, NotFoundError, ShortageError
from solver.model.plan import Plan, Progress, Result
from solver.model.scenario import Scenario
from solver.routing.choice import Choice
from solver.routing.choose import CHOOSING_WHOM, SEARCHING, choose
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import evaluate
from solver.rules.network import Allocation, Network
from solver.rules.readiness import missing_parts, shortfalls
from solver.runtime.run import Budget, Run, proof_margin
from solver.supply.packing import does_not_pack
from solver.supply.selection import select, serves_as_much
from solver.validation.plans import validate

DEFAULT_TIME_LIMIT = 30.0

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
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find a plan with the least weighted tardiness that `method` can in `time_limit` seconds.

    Hospitals on no route are placed, and `optimize_routes` frees all routes but the locked ones.
    With `allow_shortfall`, too little supply gives the plan that serves the most weight. The
    result is never worse than `start`, a plan that is valid under the same options.

    Once `should_stop` returns true, the best plan so far is returned. Both callables may be
    called from other threads. With `iterations`, `search` takes that many steps, so the same
    `seed` gives the same plan on a fast machine and a slow one.

    Raises `InputError`, `NotApplicableError`, `InfeasibleError` (no plan exists) or
    `NotFoundError` (none was found in time), and `InvalidPlanError` for a bad `start`.
    """
    began = time.monotonic()
    if faults := [*_option_faults(method, time_limit, seed, iterations), *missing_parts(scenario)]:
        raise InputError(faults)
    if start:
        validate(scenario, start, free_routes=optimize_routes, allow_shortfall=allow_shortfall)
    network = Network.of(scenario)
    known = _as_arrays(network, start) if start else None
    if (missing := shortfalls(network)) and not allow_shortfall:
        raise ShortageError(missing)
    budget = Budget(began + time_limit, seed, iterations, should_stop or (lambda: False))
    problem, selection = RouteProblem.of(network, optimize_routes), None
    if problem.has_choice or missing or (allow_shortfall and network.single):
        if on_progress and missing:
            on_progress(Progress(time.monotonic() - began, None, None, CHOOSING_WHOM))
        share = (0.4 if method in SEARCHING else 0.1) if allow_shortfall else 0.9
        selection = select(network, budget.within(share * time_limit), known)
        if not allow_shortfall and not selection.served.all():
            raise does_not_pack() if selection.proved else NotFoundError(_NOT_FOUND)
    # A bound on lateness says nothing while more weight might be served.
    bounded = selection is None or selection.proved

    def is_sound(run: Run) -> bool:
        # A bound well above a plan in hand can only be a method's fault, and proves nothing.
        return bounded and run.bound <= run.objective + 1e4 * proof_margin(run.objective)

    def snapshot(run: Run) -> Callable[[], Result | None]:
        routed, allocation, seconds = run.network, run.allocation, time.monotonic() - began
        proved, bound = (run.proved, run.bound) if is_sound(run) else (False, None)
        notes = (*dict.fromkeys(run.notes), *([] if bounded else [_MORE_MIGHT_BE_SERVED]))
        settled = isinstance(run, Choice) and problem.has_choice and run.settled(routed.routes)

        def result() -> Result | None:
            if allocation is None:
                return None
            plan = evaluate(routed, allocation)
            validate(scenario, plan, free_routes=optimize_routes, allow_shortfall=allow_shortfall)
            return Result(
                plan=plan,
                method=method,
                status="optimal" if proved else "feasible",
                lower_bound=plan.objective if proved else bound,
                seconds=seconds,
                notes=notes,
                routes_chosen=problem.has_choice,
                # With hospitals unserved, the given routes leave it open which ones they are.
                best_for_routes=settled and not proved and not plan.unserved,
            )

        return result

    def report(run: Run) -> None:
        if on_progress:
            objective = None if run.allocation is None else run.objective
            bound = min(run.bound, run.objective) if is_sound(run) else None
            seconds = time.monotonic() - began
            on_progress(Progress(seconds, objective, bound, run.stage, snapshot(run)))

    run: Run
    if selection and (problem.has_choice or not selection.served.all()):
        run = Choice(network, budget, report)
        if known and serves_as_much(known[0], selection):
            run.keep(*known)
        choose(run, problem, selection, method)
    else:
        run = Run(network, budget, report)
        if known and not (start and start.unserved):
            run.offer(known[1])
        run_method(method, run)
        if selection and run.allocation is None:
            run.offer(selection.allocate(network))
    if (result := snapshot(run)()) is None:
        raise NotFoundError(_NOT_FOUND)
    return result


def _as_arrays(network: Network, plan: Plan) -> tuple[Network, Allocation]:
    sites, routes = network.travel.index, plan.routes
    batches = {name: number for number, name in enumerate(network.batch_names)}
    allocation: Allocation = {}
    for shipment in (s for s in plan.shipments if s.batch in batches):
        pair = batches[shipment.batch], sites[shipment.hospital]
        allocation[pair] = allocation.get(pair, 0.0) + shipment.quantity
    stops = ([sites[name] for name in routes.get(team.name, ())] for team in network.scenario.teams)
    return network.with_routes(stops), allocation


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
