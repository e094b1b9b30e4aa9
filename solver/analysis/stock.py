"""Each DC's stock over time: up when a batch arrives, down when a shipment leaves."""

from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import units


def stock_levels(scenario: Scenario, plan: Plan, dc: str) -> list[tuple[float, float, str]]:
    """(hour, units in stock, what happened) after each event. Arrivals come first in a tie."""
    events = [
        (batch.arrival, batch.quantity, f"{batch.name} brings {units(batch.quantity)}")
        for batch in scenario.batches
        if batch.dc == dc
    ]
    events += [
        (s.departure, -s.quantity, f"{units(s.quantity)} to {s.hospital}")
        for s in plan.shipments
        if s.dc == dc
    ]
    levels, level = [], 0.0
    for hour, change, what in sorted(events, key=lambda event: (round(event[0], 6), -event[1])):
        level = max(0.0, level + change)
        levels.append((hour, level, what))
    return levels


def stock_at(scenario: Scenario, plan: Plan, hour: float) -> dict[str, float]:
    """Each DC's units in stock at one moment."""
    levels = {dc.name: 0.0 for dc in scenario.dcs}
    for batch in scenario.batches:
        levels[batch.dc] += batch.quantity if batch.arrival <= hour else 0
    for shipment in plan.shipments:
        levels[shipment.dc] -= shipment.quantity if shipment.departure <= hour else 0
    return {dc: max(0.0, level) for dc, level in levels.items()}
