"""The lessons teach the dissertation's model, which lacks the rules of format 2."""

import math

from solver.model.scenario import Scenario
from solver.model.wording import listed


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


def sourcing_rules(scenario: Scenario) -> str:
    """What keeps a hospital from the nearest stock. Empty if nothing does."""
    own = {dc.name: [h.name for h in scenario.hospitals if h.dc == dc.name] for dc in scenario.dcs}
    rules = [f"Only {dc} may supply {listed(names)}." for dc, names in own.items() if names]
    if scenario.settings.sourcing == "single" and not all(h.dc for h in scenario.hospitals):
        rules.append("Each order must come whole from one DC.")
    return " ".join(rules) if len(scenario.dcs) > 1 else ""
