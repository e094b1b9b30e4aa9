"""Each DC's stock over time: up when a batch arrives, down when a shipment leaves."""

from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import units


def stock_levels(
    scenario: Scenario, plan: Plan, dc: str, item: str | None = None
) -> list[tuple[float, float, str]]:
    """(hour, units of the item, what happened) after each event. Arrivals come first in a tie."""
    events = [
        (batch.arrival, amount, f"{batch.name} brings {units(amount, item)}")
        for batch in scenario.batches
        if batch.dc == dc and (amount := scenario.holds(batch.name).get(item))
    ]
    events += [
        (s.departure, -s.quantity, f"{units(s.quantity, item)} to {s.hospital}")
        for s in plan.shipments
        if (s.dc, s.item) == (dc, item)
    ]
    levels, level = [], 0.0
    for hour, change, what in sorted(events, key=lambda event: (round(event[0], 6), -event[1])):
        level = max(0.0, level + change)
        levels.append((hour, level, what))
    return levels
