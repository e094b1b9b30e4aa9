"""Each hospital's story, as the panels of the board and the map tell it. All text is plain."""

import math
from collections import defaultdict
from typing import Any

from solver import Hospital, Plan, Scenario, Shipment, Visit
from solver.analysis.explain import Explanation
from solver.board.effects import lateness_words
from solver.model.wording import clock, item_among, listed, number, units
from solver.rules.obstacles import unserved_reasons

Fact = tuple[str, str]


def stories(
    scenario: Scenario, plan: Plan, explanation: Explanation | None
) -> dict[str, dict[str, Any]]:
    visits = {visit.hospital: visit for visit in plan.visits}
    shipments: defaultdict[str, list[Shipment]] = defaultdict(list)
    for shipment in plan.shipments:
        shipments[shipment.hospital].append(shipment)
    sentences = dict(explanation.sentences if explanation else {})
    # Without an explanation, the plan may follow news of which the scenario knows nothing.
    for name, reason in unserved_reasons(scenario, plan).items() if explanation else ():
        sentences[name] = f"Not served. {reason}"
    details = explanation.details if explanation else {}
    told = {}
    for hospital in scenario.hospitals:
        name, visit = hospital.name, visits.get(hospital.name)
        told[name] = {
            "name": name,
            "locked": hospital.locked,
            "outcome": lateness_words(visit.tardiness if visit else math.inf).capitalize(),
            "why": sentences.get(name, ""),
            "details": details.get(name, ()),
            "facts": _facts(scenario, hospital, visit),
            "supplies": _supplies(scenario, shipments[name]),
            "batches": [shipment.batch for shipment in shipments[name]],
        }
    return told


def _facts(scenario: Scenario, hospital: Hospital, visit: Visit | None) -> list[Fact]:
    def at(hour: float) -> str:
        return clock(hour, scenario.settings.start)

    name, facts = hospital.name, []
    if visit:
        facts += [("Team", visit.team), ("Arrives", at(visit.arrival))]
        facts += [("Starts", at(visit.start)), ("Finishes", at(visit.finish))]
    facts.append(("Due", at(hospital.due) if hospital.due < math.inf else "No due time"))
    facts.append(("Priority", number(hospital.weight)))
    if opens := scenario.closed_until(name):
        facts.append(("Closed until", at(opens)))
    if skills := scenario.skills_of(name):
        facts.append(("Skills", listed(sorted(skills))))
    if not visit and (needs := scenario.needs(name)):
        facts.append(
            ("Needs", listed(_amount(scenario, amount, item) for item, amount in needs.items()))
        )
    return facts


def _supplies(scenario: Scenario, shipments: list[Shipment]) -> list[str]:
    amounts: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for shipment in shipments:
        amounts[shipment.batch, shipment.dc].append(
            _amount(scenario, shipment.quantity, shipment.item)
        )
    return [f"{listed(parts)} from {batch}, at {dc}" for (batch, dc), parts in amounts.items()]


def _amount(scenario: Scenario, amount: float, item: str | None) -> str:
    return units(round(amount, 2) or amount, item_among(item, scenario.items))
