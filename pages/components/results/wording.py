"""A plan and its quality in a planner's words. Everything here is plain text."""

from pages.components.text import counted, number, seconds
from solver import Plan, Scenario
from solver.files.summary import margin
from solver.methods import METHODS
from solver.workspace.jobs import Job


def solver_label(method: str) -> str:
    return METHODS[method].label if method in METHODS else method


def verdict(plan: Plan) -> str:
    late, unserved = len(plan.late_visits), len(plan.unserved)
    total = len(plan.visits) + unserved
    if unserved:
        first = f"{unserved:,} of {counted(total, 'hospital')} {_are(unserved)} not served"
        return f"{first}, and {late:,} {_are(late)} late" if late else first
    if late:
        return f"{late:,} of {counted(total, 'hospital')} {_are(late)} late"
    return "Every hospital is served on time"


def placing(scenario: Scenario) -> str:
    count = len(scenario.unrouted)
    return f"It also routes the {counted(count, 'hospital')} that no team has yet." if count else ""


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


def sentences(*parts: str) -> str:
    """Those that are not empty, as one paragraph."""
    return " ".join(filter(None, parts))


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
