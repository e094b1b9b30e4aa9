"""The rolling horizon: each window as it is solved, and then as it is fixed."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from solver.methods.dissertation import rh
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.rules.evaluate import evaluate
from solver.rules.network import Allocation, Network
from solver.runtime.run import Run, proof_margin
from solver.teaching.steps import Trace, figure, hospital_names, new_run, outcome, plan_of


@dataclass(frozen=True)
class Step:
    """A round's `order` of hospitals, and its shipments: `fixed` for good, or only `proposed`.

    In a `fix` step, the proposed shipments are the ones that are released.
    """

    why: str
    phase: Literal["order", "solve", "fix", "plan"]
    order: tuple[int, ...]
    fixed: Allocation = field(default_factory=dict)
    proposed: Allocation = field(default_factory=dict)
    settled: frozenset[int] = frozenset()
    window: rh.Window | None = None
    plan: Plan | None = None


def trace(scenario: Scenario) -> Trace[Step]:
    run = new_run(scenario)
    steps, plan = list(_rounds(run)), plan_of(run)
    if run.budget.spent():
        why = "Time ran out, and the best plan so far is kept"
    elif any(step.plan == plan for step in steps):
        why = "The best round's plan is kept"
    elif steps:
        why = "No round beat the LP relaxation's plan, rounded up, so that one is kept"
    else:
        why = "The LP relaxation's plan, rounded up, already meets a bound, so no window is needed"
    visits = sorted(plan.visits, key=lambda visit: visit.start)
    order = tuple(run.network.travel.index[v.hospital] for v in visits)
    end = _whole(f"{why}: {outcome(run)}.", order, run.allocation or {}, plan)
    return Trace(run.network, [*steps, end], plan, run.proved)


def _rounds(run: Run) -> Iterator[Step]:
    network, rounds, previous = run.network, 0, np.inf
    for event in rh.progress(run):
        if isinstance(event, rh.Horizon):
            horizon, rounds = event, rounds + 1
            source = "the last round's plan" if rounds > 1 else "the model's LP relaxation"
            why = f"Round {rounds} queues the hospitals by their start times in {source}."
            step = Step(why, "order", tuple(horizon.queue))
        elif isinstance(event, rh.Window):
            why = _solving(network, event)
            yield replace(step, why=why, phase="solve", proposed=event.shipped, window=event)
            released = {pair: n for pair, n in event.shipped.items() if not event.first[pair[0]]}
            settled = frozenset(step.order) - set(horizon.queue)
            why = _fixing(network, event, settled)
            step = Step(why, "fix", step.order, dict(horizon.fixed), released, settled, event)
        else:
            plan = evaluate(network, event)
            if run.proved:
                then = "that meets a bound, so the method stops"
            elif plan.objective > previous - proof_margin(plan.objective):
                then = "that is no better than the round before, so the method stops"
            else:
                then = "another round will try to beat it"
            why = f"Round {rounds} ends with {figure(plan.objective)} h of weighted lateness"
            step, previous = _whole(f"{why}, and {then}.", step.order, event, plan), plan.objective
        yield step


def _whole(why: str, order: tuple[int, ...], allocation: Allocation, plan: Plan) -> Step:
    return Step(why, "plan", order, allocation, settled=frozenset(order), plan=plan)


def _solving(network: Network, window: rh.Window) -> str:
    ahead = np.bincount(network.batch_dc[window.second], minlength=1).max()
    batches = ("the last batches", "each DC's next two batches", "more batches, as two will not do")
    return (
        f"The window holds {batches[min(ahead, 2)]} and the hospitals next in the queue, "
        f"{hospital_names(network, window.hospitals)}, and the model is solved for these alone."
    )


def _fixing(network: Network, window: rh.Window, settled: frozenset[int]) -> str:
    done = [h for h in window.hospitals if h in settled]
    back = [h for h in window.hospitals if h not in settled]
    fixed = "Shipments from the first batches are fixed, which settles "
    fixed += hospital_names(network, done) if done else "no hospital yet"
    if not back:
        return f"{fixed} and leaves nothing to release."
    stay = "stays" if len(back) == 1 else "stay"
    return (
        f"{fixed}; the rest are released, so {hospital_names(network, back)} {stay} in the queue."
    )
