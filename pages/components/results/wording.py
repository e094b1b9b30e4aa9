"""A plan and its quality in a planner's words. Everything here is plain text."""

import math

from pages.components.store.jobs import Job
from pages.components.text import counted, number, seconds
from solver import Plan, Result
from solver.methods import METHODS

WIDEST_GAP = 1.0


def solver_label(method: str) -> str:
    return METHODS[method].label if method in METHODS else method


def margin(gap: float | None) -> str | None:
    """The gap, rounded up as it is a promise. None if it is too wide to tell a planner anything."""
    if gap is None or gap > WIDEST_GAP:
        return None
    steps = 10 if gap < 0.1 else 1
    return f"{number(max(1, math.ceil(round(100 * gap * steps, 6))) / steps)} %"


def proof(result: Result) -> str:
    if result.status == "optimal":
        return "Proven best"
    if result.best_for_routes:
        return "Proven best for its routes only"
    within = margin(result.gap)
    return f"At most {within} above the best possible" if within else "Not proven best"


def verdict(plan: Plan) -> str:
    late, unserved = len(plan.late_visits), len(plan.unserved)
    total = len(plan.visits) + unserved
    if unserved:
        first = f"{unserved:,} of {counted(total, 'hospital')} {_are(unserved)} not served"
        return f"{first}, and {late:,} {_are(late)} late" if late else first
    if late:
        return f"{late:,} of {counted(total, 'hospital')} {_are(late)} late"
    return "Every hospital is served on time"


def running(job: Job, elapsed: float) -> str:
    """A running solve's best value, its bound and its time."""
    best, bound = job.progress.get("objective"), job.progress.get("bound")
    parts = [
        "no plan yet" if best is None else f"best so far {number(best)} h of weighted lateness"
    ]
    if best and bound and (within := margin(best / bound - 1)):
        parts[0] += f", at most {within} above the best possible"
    limit = job.options.get("time_limit")
    return " · ".join([*parts, f"{elapsed:.0f} s" + (f" of {seconds(limit)}" if limit else "")])


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
