"""A result in a planner's words, for the command line and the plan's workbook."""

import math
from datetime import datetime, timedelta

from solver.plan import Result
from solver.scenario import Scenario


def proof(result: Result) -> str:
    """How far the plan can be from the best one."""
    if result.status == "optimal":
        return "Proven best"
    parts = ["Best for these routes; other routes may be better"] if result.best_for_routes else []
    if result.gap is not None:
        # Rounded up, because it is a promise.
        percent = max(1, math.ceil(result.gap * 10_000)) / 100
        parts.append(f"At most {percent:,.2f} % above the best possible")
    return ". ".join(parts) or "Not proven best"


def clock_time(scenario: Scenario, hour: float) -> datetime | None:
    """The clock time of an hour, to the minute. None without a start, or off the calendar."""
    start = scenario.settings.start
    try:
        moment = start + timedelta(hours=hour, seconds=30) if start else None
    except OverflowError:
        return None
    return moment.replace(second=0, microsecond=0) if moment else None
