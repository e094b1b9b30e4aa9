"""How a lesson ends when its method has no proof: beside the plan that is proven best."""

from dataclasses import dataclass

from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.runtime.run import proof_margin
from solver.teaching import exact_trace
from solver.teaching.steps import figure

MOST_NAMED = 3


@dataclass(frozen=True)
class Ending:
    """`better` is None if the method's own plan is as good as any."""

    why: str
    better: Plan | None


def ending(scenario: Scenario, plan: Plan) -> Ending | None:
    """None if the exact method has nothing to add in the time that it gets."""
    exact = exact_trace.trace(scenario)
    best = exact.plan
    if plan.objective - best.objective <= proof_margin(best.objective):
        why = f"The exact method proves that no plan gets below {figure(best.objective)} h."
        return Ending(f"{why} So this one is the best.", None) if exact.proved else None
    was = {visit.hospital: visit for visit in plan.visits}
    gains = {v.hospital: v.weight * (was[v.hospital].tardiness - v.tardiness) for v in best.visits}
    helped = sorted((h for h in gains if gains[h] > TIME_TOLERANCE), key=lambda h: -gains[h])
    helped = helped[:MOST_NAMED]
    return Ending(
        f"{'The best' if exact.proved else 'A better'} plan has {figure(best.objective)} h of "
        f"weighted lateness, not {figure(plan.objective)} h. It hands out the stock so that "
        f"{listed(helped)} can start sooner.",
        best,
    )
