"""Check a replanned plan by walking through it, apart from the code that built it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.model.errors import InvalidPlanError
from solver.model.plan import TIME_TOLERANCE
from solver.model.situation import Leg, Situation
from solver.validation.calendars import Calendar
from solver.validation.plans import validate_replanned


def check(situation: Situation) -> None:
    """Raise `InvalidPlanError` unless the plan can be carried out from here on."""
    scenario, plan = situation.scenario, situation.plan
    validate_replanned(scenario, plan, situation.now)
    _refuse(
        [*_team_trips(situation), *_truck_trips(situation), *_free(situation), *_stock(situation)]
    )


def check_step(before: Situation, after: Situation) -> None:
    """Also, that what had happened stands, and that nothing else has."""
    check(after)
    broken = []
    if before.started != after.started:
        broken.append("The services that had started are changed.")
    if Counter(before.sent) != Counter(after.sent):
        broken.append("The shipments that had left are changed.")
    if _legs_begun(before) != _legs_begun(after):
        broken.append("The trips that teams had begun are changed.")
    _refuse(broken)


def _legs(situation: Situation) -> list[Leg]:
    """In order. A detour can begin at the same moment as a visit only by following it."""
    legs = [Leg(v.team, v.hospital, v.departure, v.arrival) for v in situation.plan.visits]
    return sorted([*legs, *situation.ledger.detours], key=lambda leg: leg.departure)


def _legs_begun(situation: Situation) -> Counter[Leg]:
    return Counter(leg for leg in _legs(situation) if situation.is_past(leg.departure))


def _team_trips(situation: Situation) -> Iterator[str]:
    """Trips still to begin keep to today's roads and shifts. Earlier ones kept to their day's."""
    ahead = []
    last = {team.name: Leg(team.name, team.name, 0, 0) for team in situation.scenario.teams}
    for leg in _legs(situation):
        previous, last[leg.team] = last[leg.team], leg
        if leg.departure < previous.arrival - TIME_TOLERANCE:
            yield f'"{leg.team}" leaves "{previous.site}" before it is there.'
        if not situation.is_past(leg.departure) and previous.site != leg.site:
            ahead.append((previous.site, leg))
    needed = situation.travel.trips([(origin, leg.site) for origin, leg in ahead])
    for (origin, leg), hours in zip(ahead, needed, strict=True):
        calendar = Calendar(situation.scenario, leg.team)
        if hours < math.inf and not calendar.may_leave(leg.departure, hours):
            yield f'The trip of "{leg.team}" to "{leg.site}" does not keep to its shift.'
        else:
            yield from _arrives(origin, leg.site, leg.arrival, calendar.after(leg.departure, hours))


def _truck_trips(situation: Situation) -> Iterator[str]:
    ahead = [s for s in situation.plan.shipments if not situation.is_past(s.departure)]
    needed = situation.travel.trips([(s.dc, s.hospital) for s in ahead])
    for s, hours in zip(ahead, needed, strict=True):
        if s.dc in situation.ledger.closed_dcs:
            yield f'A shipment leaves "{s.dc}", which is closed.'
        yield from _arrives(s.dc, s.hospital, s.arrival, s.departure + hours)


def _arrives(origin: str, end: str, planned: float, soonest: float) -> Iterator[str]:
    if planned < soonest - TIME_TOLERANCE:
        fault = "closed" if soonest == math.inf else "too quick"
        yield f'The trip from "{origin}" to "{end}" is {fault}.'


def _free(situation: Situation) -> Iterator[str]:
    ledger = situation.ledger
    for visit in situation.plan.visits:
        held = visit.start < ledger.holds.get(visit.team, 0) - TIME_TOLERANCE
        if not situation.is_past(visit.start) and (held or visit.team in ledger.lost_teams):
            yield f'"{visit.team}" is not free to start at "{visit.hospital}".'


def _stock(situation: Situation) -> Iterator[str]:
    shipped: defaultdict[tuple[str, str | None], float] = defaultdict(float)
    for shipment in (*situation.plan.shipments, *situation.ledger.parked):
        shipped[shipment.batch, shipment.item] += shipment.quantity
    for (name, item), units in shipped.items():
        if units > situation.scenario.holds(name).get(item, 0) * (1 + 1e-9) + 1e-6:
            yield f'Batch "{name}" ships more than it has.'


def _refuse(broken: list[str]) -> None:
    if broken:
        raise InvalidPlanError("\n".join(["The replanned plan breaks the rules:", *broken]))
