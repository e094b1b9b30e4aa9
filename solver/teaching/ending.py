"""How a lesson ends when its method has no proof: beside the plan that is proven best."""

from dataclasses import dataclass

from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed, some_names
from solver.runtime.run import proof_margin
from solver.teaching import exact_trace
from solver.teaching.steps import figure

MOST_NAMED = 4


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
        why = "The exact method does prove it, for these routes."
        return Ending(why, None) if exact.proved else None
    was = {visit.hospital: visit for visit in plan.visits}
    gains = {v.hospital: v.weight * (was[v.hospital].tardiness - v.tardiness) for v in best.visits}
    helped = sorted((h for h in gains if gains[h] > TIME_TOLERANCE), key=lambda h: -gains[h])
    later = [v.hospital for v in best.visits if v.start > was[v.hospital].start + TIME_TOLERANCE]
    price = f", while {_some(later)} must wait longer" if later else ""
    return Ending(
        f"{'The best' if exact.proved else 'A better'} plan for these routes has "
        f"{figure(best.objective)} h of weighted lateness, not {figure(plan.objective)} h. "
        "It hands out the stock so that "
        f"{_some(helped)} can start sooner{price}.",
        best,
    )


def _some(names: list[str]) -> str:
    return listed(names) if len(names) <= MOST_NAMED else some_names(names, MOST_NAMED - 1)
