"""The lessons teach the dissertation's model, which lacks the rules of format 2."""

import math

from solver.model.scenario import Scenario


def rules_beyond_lessons(scenario: Scenario) -> list[str]:
    """Those that the scenario uses, in a planner's words."""
    rules = {
        "shifts": scenario.shifts,
        "skills": scenario.skills,
        "named items": scenario.orders or scenario.contents,
        "closed sites": scenario.closures,
        "closed trips": any(trip.hours == math.inf for trip in scenario.travel_times),
        "hospitals with no due time": any(h.due == math.inf for h in scenario.hospitals),
    }
    return [rule for rule, used in rules.items() if used]
