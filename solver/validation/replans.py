"""Check a replanned plan by walking through it, apart from the code that built it."""

from collections import Counter
from collections.abc import Iterator

from solver.model.errors import InvalidPlanError
from solver.model.plan import TIME_TOLERANCE
from solver.model.situation import Leg, Situation
from solver.validation.plans import validate_replanned


def check(situation: Situation) -> None:
    """Raise `InvalidPlanError` unless the plan can be carried out from here on."""
    scenario, plan = situation.scenario, situation.plan
    validate_replanned(scenario, plan)
    _refuse([*_travel(situation), *_stock(situation)])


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


def _travel(situation: Situation) -> Iterator[str]:
    """Trips still to begin take today's travel times. Earlier ones took those of their day."""
    ledger, trips = situation.ledger, []
    last = {team.name: Leg(team.name, team.name, 0, 0) for team in situation.scenario.teams}
    for leg in _legs(situation):
        previous, last[leg.team] = last[leg.team], leg
        if leg.departure < previous.arrival - TIME_TOLERANCE:
            yield f'"{leg.team}" leaves "{previous.site}" before it is there.'
        if not situation.is_past(leg.departure) and previous.site != leg.site:
            trips.append((previous.site, leg.site, leg.arrival - leg.departure))
    for s in situation.plan.shipments:
        if not situation.is_past(s.departure):
            trips.append((s.dc, s.hospital, s.arrival - s.departure))
            if s.dc in ledger.closed_dcs:
                yield f'A shipment leaves "{s.dc}", which is closed.'
    needed = situation.travel.trips([(origin, end) for origin, end, _ in trips])
    for (origin, end, taken), hours in zip(trips, needed, strict=True):
        if taken < hours - TIME_TOLERANCE:
            yield f'The trip from "{origin}" to "{end}" is too quick.'
    for visit in situation.plan.visits:
        held = visit.start < ledger.holds.get(visit.team, 0) - TIME_TOLERANCE
        if not situation.is_past(visit.start) and (held or visit.team in ledger.lost_teams):
            yield f'"{visit.team}" is not free to start at "{visit.hospital}".'


def _stock(situation: Situation) -> Iterator[str]:
    left = {batch.name: batch.quantity * (1 + 1e-9) + 1e-6 for batch in situation.scenario.batches}
    for shipment in (*situation.plan.shipments, *situation.ledger.parked):
        left[shipment.batch] -= shipment.quantity
    yield from (f'Batch "{name}" ships more than it has.' for name in left if left[name] < 0)


def _refuse(broken: list[str]) -> None:
    if broken:
        raise InvalidPlanError("\n".join(["The replanned plan breaks the rules:", *broken]))
