"""Apply news, and plan what is left with the past frozen."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module

from solver.methods import run_method
from solver.model.errors import Fault, InputError, NoPlanError, refusal
from solver.model.scenario_checks import capped
from solver.model.situation import Situation
from solver.model.wording import number
from solver.replanning.amend import amend
from solver.replanning.changes import Change, changes, places
from solver.replanning.decisions import as_planned
from solver.replanning.future import Future, Proposal
from solver.replanning.injects import Inject, field_faults, in_order, name_faults
from solver.rules.network import Network
from solver.runtime.run import Budget, Run, proof_margin
from solver.solve import solve_network
from solver.validation.replans import check_step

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
    """The `situation` after one `inject`, with plain `notices` of what it meant.

    `changes` are the hospitals with another team, stop before them or DC. `proved` says whether it
    is proven that no plan with this past is better, and is None if the news called for no replan.
    """

    inject: Inject
    situation: Situation
    notices: list[str]
    changes: list[Change]
    proved: bool | None


def prepare(situation: Situation, patience: float = 8.0) -> None:
    """Load the solvers, which would otherwise take from the first replan's time."""
    # Numba is slow to load, and `import solver` must not wait for it.
    from solver.runtime.compiling import wait_for_kernels
    from solver.warm import FREE_ROUTES, GIVEN_ROUTES

    run = Run(Network.of(situation.scenario), Budget(time.monotonic() + patience))
    import_module("solver.replanning.fewest_changes")
    wait_for_kernels(run, *GIVEN_ROUTES, *FREE_ROUTES)


def replan(
    situation: Situation,
    injects: Iterable[Inject],
    *,
    optimize_routes: bool = False,
    time_limit: float = TIME_LIMIT,
    seed: int = 0,
) -> list[Replanned]:
    """Take the `injects` in time order, and plan what is left after each, with the past frozen.

    Routes are kept unless `optimize_routes` frees those that are not locked. Each replan has
    `time_limit` seconds, and its search starts from `seed`. It is never worse than carrying on,
    and among equally good plans it seeks the one that changes the fewest hospitals.

    Raises `InputError` for any bad inject, before the first is applied.
    """
    if not 0 < time_limit <= 1e6:
        raise refusal(f"The time limit is {time_limit}.", "Give seconds, more than 0.")
    if seed < 0:
        raise refusal(f"The seed is {seed}.", "Give a whole number, 0 or more.")
    injects, steps = list(injects), []
    if faults := capped(fault for inject in injects for fault in field_faults(inject)):
        raise InputError(faults)
    past = f"The plan was already replanned at hour {number(situation.now, 4)}."
    faults = [
        Fault(past, "Give only the news since then.", "injects", each.row, each.target, "time")
        for each in injects
        if situation.is_past(each.time)
    ]
    if faults := faults or capped(name_faults(situation.world, injects)):
        raise InputError(faults)
    prepare(situation)
    for inject in in_order(injects):
        steps.append(respond(situation, inject, Options(optimize_routes, time_limit, seed)))
        situation = steps[-1].situation
    return steps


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
    network = future.network
    movable = ~network.kept(options.optimize_routes) & ~network.comes_first

    proposals = [as_planned(future, network)]
    complete, bound = proposals[0].rank[:2] == (0, 0), None
    if complete and network.hospital_count:
        share = 0.2 if movable.any() else 0.7
        found, proof = best_supplies(proposals[0], budget.within(share * options.time_limit))
        proposals.append(found)
        bound = None if movable.any() else proof
    if movable.any() or not complete:
        with suppress(NoPlanError):
            chosen, bound = _choose(network, options, budget)
            proposals += [best_supplies(chosen, budget.within(0.6 * budget.remaining))[0], chosen]
            proposals.append(as_planned(future, chosen.network))

    # Only now, as the modelling library is slow to import.
    from solver.replanning.fewest_changes import ChangeReducer

    reducer = ChangeReducer(future, places((before or situation).plan), movable)
    best = reducer.best([reducer.reduced(each, budget) for each in reducer.best(proposals)[:2]])[0]
    after = future.joined(best)
    check_step(situation, after)
    *unserved, lateness = best.rank
    bound = 0.0 if bound is None and not any(unserved) else bound
    return after, bound is not None and lateness <= bound + proof_margin(bound)


def best_supplies(proposal: Proposal, budget: Budget) -> tuple[Proposal, float | None]:
    """The best supplies for a proposal's routes, and their lateness if it is proven least."""
    run = Run(proposal.network, budget)
    if any(run.network.routes):
        run_method("exact" if run.network.needed.size <= MANY else "auto", run)
    run.offer(proposal.allocation)
    return Proposal(run.network, run.allocation or {}), run.objective if run.proved else None


def _choose(network: Network, options: Options, budget: Budget) -> tuple[Proposal, float | None]:
    """Whom to serve and on which routes, with a proven least lateness if there is one."""
    steps = max(1, round(STEPS_A_SECOND * options.time_limit))
    budget = replace(budget.within(0.6 * budget.remaining), iterations=steps)
    method = "auto" if network.hospital_count <= FEW else "search"
    found = solve_network(network, method, budget, options.optimize_routes, allow_shortfall=True)
    return Proposal(found.network, found.allocation), found.objective if found.proved else None
