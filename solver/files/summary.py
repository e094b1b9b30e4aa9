"""A result in a planner's words, for the dashboard, the command line and the workbook."""

import math
from datetime import datetime, timedelta

from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.model.wording import number, units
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
    """How far the plan can be from the best one."""
    if result.status == "optimal":
        return "Proven best"
    if result.best_for_routes:
        return "Proven best for its routes only"
    within = margin(result.gap)
    return f"At most {within} above the best possible" if within else "Not proven best"


def cover(scenario: Scenario) -> str:
    """How many more units would let a plan serve the hospitals that it leaves out."""
    missing = units_to_cover(scenario, COVER_SECONDS)
    if not missing:
        return "There is enough supply for every hospital: solve again with more time."
    total = f"{units(math.fsum(part.units for part in missing))} more"
    places = [f"at {part.dc or 'any DC'}" for part in missing]
    if len(missing) == 1:
        return f"{total} {places[0]} would cover every hospital."
    parts = (f"{units(part.units)} {place}" for part, place in zip(missing, places, strict=True))
    return f"{total} would cover every hospital: {', '.join(parts)}."


def clock_time(scenario: Scenario, hour: float) -> datetime | None:
    """The clock time of an hour, to the minute. None without a start, or off the calendar."""
    start = scenario.settings.start
    try:
        moment = start + timedelta(hours=hour, seconds=30) if start else None
    except OverflowError:
        return None
    return moment.replace(second=0, microsecond=0) if moment else None
