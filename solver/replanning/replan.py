"""Apply news, and plan what is left with the past frozen."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from solver.model.errors import Fault, InputError, NoPlanError
from solver.model.plan import Result
from solver.model.scenario_checks import capped
from solver.model.situation import Situation
from solver.model.wording import number
from solver.replanning.amend import amend
from solver.replanning.changes import Change, changes, places
from solver.replanning.decisions import as_planned
from solver.replanning.fewest_changes import ChangeReducer
from solver.replanning.future import Draft, Future, Routes
from solver.replanning.injects import Inject, in_order, name_faults
from solver.replanning.residual import as_draft, on_routes, residual
from solver.routing import walks
from solver.rules.network import Network
from solver.runtime.compiling import wait_for_kernels
from solver.runtime.run import Budget, Run, proof_margin
from solver.solve import solve
from solver.validation.replans import check_step
from solver.warm import GIVEN_ROUTES

TIME_LIMIT = 2.5
# The search is paced by steps, so that the same news gives the same plan.
STEPS_A_SECOND = 40_000
# So few hospitals that every choice can be tried, and so many that a proof is unlikely.
FEW, MANY = 7, 150


@dataclass(frozen=True)
class Options:
    """`time_limit` is for each replan."""

    optimize_routes: bool = False
    time_limit: float = TIME_LIMIT
    seed: int = 0


@dataclass(frozen=True)
class Replanned:
    """`proved`: no plan with this past is better. None if the inject called for no replan."""

    inject: Inject
    situation: Situation
    notices: list[str]
    changes: list[Change]
    proved: bool | None


def prepare(situation: Situation, patience: float = 8.0) -> None:
    """Load the solvers, which would otherwise take from the first replan's time."""
    run = Run(Network.of(situation.scenario), Budget(time.monotonic() + patience))
    wait_for_kernels(run, *GIVEN_ROUTES, *walks.KERNELS)


def replan(
    situation: Situation, injects: Iterable[Inject], options: Options
) -> Iterator[Replanned]:
    """Take the injects one at a time, in time order. Bad ones raise `InputError` at the start."""
    injects = in_order(injects)
    past = f"The plan was already replanned at hour {number(situation.now, 4)}."
    faults = [
        Fault(past, "Give only the news since then.", "injects", each.row, each.target, "time")
        for each in injects
        if situation.is_past(each.time)
    ]
    if faults := faults or capped(name_faults(situation.world, injects)):
        raise InputError(faults)
    for inject in injects:
        step = respond(situation, inject, options)
        situation = step.situation
        yield step


def respond(situation: Situation, inject: Inject, options: Options) -> Replanned:
    before = situation.at(inject.time)
    amended, notices = amend(before, inject)
    if amended == before:
        return Replanned(inject, before, notices, [], None)
    after, proved = plan_ahead(amended, options, before)
    return Replanned(inject, after, notices, changes(before, after), proved)


def plan_ahead(
    situation: Situation, options: Options, before: Situation | None = None
) -> tuple[Situation, bool]:
    """The best future found, never worse than carrying on, and whether it is proven best."""
    budget = Budget(time.monotonic() + options.time_limit, options.seed)
    future = Future(situation)
    given = future.given_routes()
    kept = {stop for route in given.values() for stop in route}
    movable = set(future.hospitals) - kept
    if options.optimize_routes:
        movable |= {s for t, route in given.items() if not future.teams[t].locked for s in route}
    movable -= set(future.bound_for.values())

    drafts = [as_planned(future)]
    complete = future.cost(drafts[0])[:2] == (0, 0)
    bound = 0.0 if complete else None
    if future.teams and (kept or not all(team.locked for team in future.teams.values())):
        if complete and future.hospitals:
            share = 0.2 if movable else 0.7
            found, proof = _supply(future, given, budget.within(share * options.time_limit))
            drafts += found
            bound = bound if movable or proof is None else proof
        if future.hospitals and (movable or not complete):
            with suppress(NoPlanError):
                chosen, proof = _choose(future, given, options, budget)
                found, _ = _supply(future, chosen.routes, budget.within(0.6 * budget.remaining))
                drafts += [*found, chosen]
                bound = bound if proof is None else proof

    reducer = ChangeReducer(future, places((before or situation).plan), frozenset(movable))
    best = reducer.best([reducer.steady(draft, budget) for draft in reducer.best(drafts)[:2]])[0]
    after = future.splice(best)
    check_step(situation, after)
    *unserved, lateness = future.cost(best)
    bound = 0.0 if bound is None and not any(unserved) else bound
    return after, bound is not None and lateness <= bound + proof_margin(bound)


def _supply(future: Future, routes: Routes, budget: Budget) -> tuple[list[Draft], float | None]:
    """The best supplies for these routes, and their lateness if it is proven least."""
    scenario = on_routes(future, routes)
    if scenario.hospitals:
        method = "exact" if len(scenario.hospitals) <= MANY else "auto"
        with suppress(NoPlanError):
            result = solve(scenario, method, time_limit=budget.remaining + 1e-3, seed=budget.seed)
            return [as_draft(future, result.plan)], _proof(result)
    return [], None


def _choose(
    future: Future, given: Routes, options: Options, budget: Budget
) -> tuple[Draft, float | None]:
    """Whom to serve and on which routes, with a proven least lateness if there is one."""
    bound_for = {t: goal for t, goal in future.bound_for.items() if goal in given[t]}
    steps, sure = max(1, round(STEPS_A_SECOND * options.time_limit)), True
    while True:
        result = solve(
            residual(future, given, bound_for),
            "auto" if len(future.hospitals) <= FEW else "search",
            time_limit=0.6 * budget.remaining + 1e-3,
            seed=options.seed,
            iterations=steps,
            optimize_routes=options.optimize_routes,
            allow_shortfall=True,
        )
        unserved = result.plan.unserved
        # Holding a team to its goal is fair only if that goal must be served.
        sure = sure and not (unserved and bound_for)
        if not any(goal in unserved for goal in bound_for.values()):
            break
        bound_for = {team: goal for team, goal in bound_for.items() if goal not in unserved}
    draft = as_draft(future, result.plan)
    goals = {t: goal for t, goal in future.bound_for.items() if goal not in unserved}
    routes = {
        team: [
            *([goals[team]] if team in goals else []),
            *(s for s in r if s not in goals.values()),
        ]
        for team, r in draft.routes.items()
    }
    return Draft(routes, draft.draws), _proof(result) if sure else None


def _proof(result: Result) -> float | None:
    return result.objective if result.status == "optimal" else None
