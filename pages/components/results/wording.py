"""A plan and its quality in a planner's words. Everything here is plain text."""

import math

from pages.components.store.jobs import Job
from pages.components.text import clock, counted, hours, number, seconds
from solver import Plan, Result, Scenario, Visit
from solver.methods import METHODS
from solver.plan import TIME_TOLERANCE


def solver_label(method: str) -> str:
    return METHODS[method].label if method in METHODS else method


def percent_up(fraction: float) -> str:
    """Rounded up, because it is a promise."""
    steps = 10 if fraction < 0.1 else 1
    return f"{number(max(1, math.ceil(round(100 * fraction * steps, 6))) / steps)} %"


def proof(result: Result) -> str:
    if result.status == "optimal":
        return "Proven best"
    if result.best_for_routes:
        return "Proven best for its routes only"
    if result.gap is None:
        return "Not proven best"
    return f"At most {percent_up(result.gap)} above the best possible"


def verdict(plan: Plan) -> str:
    late, unserved = len(plan.late_visits), len(plan.unserved)
    total = len(plan.visits) + unserved
    if unserved:
        first = f"{unserved:,} of {counted(total, 'hospital')} {_are(unserved)} not served"
        return f"{first}, and {late:,} {_are(late)} late" if late else first
    if late:
        return f"{late:,} of {counted(total, 'hospital')} {_are(late)} late"
    return "Every hospital is served on time"


def worst_off(scenario: Scenario, plan: Plan) -> str:
    """Who is latest, and what held up their team. Empty if nobody is late."""
    if not plan.late_visits:
        return ""
    worst = plan.late_visits[0]
    route = [visit for visit in plan.visits if visit.team == worst.team]
    lead = f"{worst.hospital} is worst off, {hours(worst.tardiness)} late."
    return f"{lead} {_hold_up(scenario, plan, worst, route[: route.index(worst)])}"


def running(job: Job, elapsed: float) -> str:
    """A running solve's best value, its bound and its time."""
    best, bound = job.progress.get("objective"), job.progress.get("bound")
    parts = [
        "no plan yet" if best is None else f"best so far {number(best)} h of weighted lateness"
    ]
    if best and bound:
        parts[0] += f", at most {percent_up(best / bound - 1)} above the best possible"
    limit = job.options.get("time_limit")
    return " · ".join([*parts, f"{elapsed:.0f} s" + (f" of {seconds(limit)}" if limit else "")])


def _hold_up(scenario: Scenario, plan: Plan, visit: Visit, before: list[Visit]) -> str:
    start = scenario.settings.start
    feeding = {s.batch for s in plan.shipments if s.hospital == visit.hospital}
    if visit.wait > TIME_TOLERANCE and feeding:
        # The batch that set the start is the one whose shipment left as soon as it could.
        arrivals = {b.name: b.arrival for b in scenario.batches if b.name in feeding}
        last = min(
            (s for s in plan.shipments if s.hospital == visit.hospital),
            key=lambda s: s.departure - arrivals[s.batch],
        )
        return (
            f"{visit.team} waits there {hours(visit.wait)} for {last.batch}, which reaches "
            f"{last.dc} at {clock(arrivals[last.batch], start)}."
        )
    arrives = f"{visit.team} gets there at {clock(visit.arrival, start)}"
    if not before:
        return f"{arrives}, straight from its base."
    waited = sum(earlier.wait for earlier in before)
    waits = f" and {hours(waited)} of waiting for supplies" if waited > TIME_TOLERANCE else ""
    return f"{arrives}, after {counted(len(before), 'other hospital')}{waits}."


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
