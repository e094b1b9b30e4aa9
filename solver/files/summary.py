"""A result in a planner's words, for the dashboard, the command line and the workbook."""

import math
from datetime import datetime

from solver.analysis.duty import LONG_DUTY, duties, overworked
from solver.analysis.trucks import truck_hours
from solver.model.clocks import moment_at
from solver.model.plan import Plan, Result
from solver.model.scenario import Scenario
from solver.model.wording import counted, hours, number, some_names, units
from solver.rules.obstacles import obstacles
from solver.supply.cover import units_to_cover

WIDEST_GAP = 1.0
COVER_SECONDS = 1.0


def margin(gap: float | None) -> str | None:
    """The gap, rounded up as it is a promise. None if it is too wide to tell a planner anything."""
    if gap is None or gap > WIDEST_GAP:
        return None
    steps = 10 if gap < 0.1 else 1
    return f"{number(max(1, math.ceil(round(100 * gap * steps, 6))) / steps)} %"


def proof(result: Result) -> str:
    """How far the plan can be from the best one. With given routes, other routes may be better."""
    scope = "" if result.routes_chosen else " for these routes"
    if result.status == "optimal":
        return f"Proven best{scope}"
    if within := margin(result.gap):
        return f"At most {within} above the best possible{scope}"
    return "Proven best for its routes only" if result.best_for_routes else "Not proven best"


def long_duty_warning(scenario: Scenario, plan: Plan) -> str:
    """Empty unless the plan keeps a team on duty too long."""
    if not (teams := overworked(scenario, plan)):
        return ""
    worst = f"{teams[0].team} is on duty for {hours(teams[0].longest)} without rest."
    others = counted(len(teams) - 1, "more team is", "more teams are")
    return f"{worst} {others} on duty for over {hours(LONG_DUTY)}." if teams[1:] else worst


def driving(scenario: Scenario, plan: Plan) -> tuple[float, float]:
    """The hours that teams drive, and that trucks drive one way."""
    teams = sum(duty.driving for duty in duties(scenario, plan).values())
    return teams, truck_hours(plan.shipments)


def cover(scenario: Scenario) -> str:
    """How many more units would let a plan serve the hospitals that it leaves out."""
    missing, blocked = units_to_cover(scenario, COVER_SECONDS), obstacles(scenario)
    if not missing and blocked:
        return f"More supply would not help. {blocked[0].problem}"
    if not missing:
        return "There is enough supply for every hospital: solve again with more time."
    parts = [f"{units(part.units, part.item)} at {part.dc or 'any DC'}" for part in missing]
    goal = "end the shortage" if blocked else "cover every hospital"
    if len({part.item for part in missing}) > 1:
        return f"To {goal}, add {some_names(parts, 4)}."
    total = f"{units(math.fsum(part.units for part in missing))} more"
    total += f" of {missing[0].item}" if missing[0].item else ""
    if len(missing) == 1:
        return f"{total} at {missing[0].dc or 'any DC'} would {goal}."
    return f"{total} would {goal}: {', '.join(parts)}."


def clock_time(scenario: Scenario, hour: float) -> datetime | None:
    """The clock time of an hour, to the minute. None without a start, or off the calendar."""
    start = scenario.settings.start
    try:
        moment = moment_at(start, hour + 1 / 120) if start else None
    except OverflowError:
        return None
    return moment.replace(second=0, microsecond=0) if moment else None
