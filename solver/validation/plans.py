"""The one validator. It works from names, apart from the evaluator and the methods."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.model.errors import InvalidPlanError
from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.model.wording import item_name
from solver.validation.calendars import Calendar

# Work that overruns its shift by more than this, and less than the tolerance, may pause or not.
_LEAST_OVERRUN = 5e-10
# What began this long before a replan is in its past.
_PAST = 1e-9
# By hospital or batch, and item.
_Units = defaultdict[tuple[str, str | None], float]


def validate(
    scenario: Scenario, plan: Plan, *, free_routes: bool = False, allow_shortfall: bool = False
) -> None:
    """Raise `InvalidPlanError`, listing each rule of `scenario` that `plan` breaks.

    `free_routes` lets routes differ within their locks. `allow_shortfall` accepts unserved sites.
    """
    _check(scenario, plan, Travel(scenario), free_routes, allow_shortfall)


def validate_replanned(scenario: Scenario, plan: Plan, now: float = 0.0) -> None:
    """Trips take as long as the plan says: those in its past were made on other roads.

    What began before `now` did so under other shifts and closures too.
    """
    _check(scenario, plan, None, free_routes=True, allow_shortfall=True, now=now)


def _check(
    scenario: Scenario,
    plan: Plan,
    travel: Travel | None,
    free_routes: bool,
    allow_shortfall: bool,
    now: float = 0.0,
) -> None:
    broken = list(_names(scenario, plan, allow_shortfall))
    if not broken:
        broken = [
            *_routes(scenario, plan, free_routes),
            *_skills(scenario, plan),
            *_team_times(scenario, plan, travel, now),
            *_shipment_times(scenario, plan, travel, now),
            *_quantities(scenario, plan),
            *_sourcing(scenario, plan),
        ]
    if broken:
        raise InvalidPlanError("\n".join(["The plan breaks the scenario's rules:", *broken]))


def _names(scenario: Scenario, plan: Plan, allow_shortfall: bool) -> Iterator[str]:
    hospitals = {hospital.name for hospital in scenario.hospitals}
    visited = [visit.hospital for visit in plan.visits]
    counts = Counter([*visited, *plan.unserved])
    for name in sorted(hospitals | counts.keys()):
        if name not in hospitals:
            yield f'There is no hospital named "{name}".'
        elif counts[name] != 1:
            yield f'"{name}" is in the plan {counts[name]} times, not once.'
    if plan.unserved and not allow_shortfall:
        yield f"These hospitals are unserved: {', '.join(plan.unserved)}."
    for name in sorted(plan.routes.keys() - {team.name for team in scenario.teams}):
        yield f'There is no team named "{name}".'
    for name in sorted({s.batch for s in plan.shipments} - {b.name for b in scenario.batches}):
        yield f'There is no batch named "{name}".'
    for name in sorted({s.hospital for s in plan.shipments} - set(visited)):
        yield f'"{name}" gets supplies but no visit.'


def _routes(scenario: Scenario, plan: Plan, free_routes: bool) -> Iterator[str]:
    routes, unserved = plan.routes, set(plan.unserved)
    locked = {hospital.name for hospital in scenario.hospitals if hospital.locked}
    for team in scenario.teams:
        given = [name for name in team.route if name not in unserved]
        route, wanted = list(routes.get(team.name, ())), set(given)
        if team.locked and route != given:
            yield f'The locked route of "{team.name}" is changed.'
        elif not free_routes and [name for name in route if name in wanted] != given:
            yield f'"{team.name}" does not follow its route.'
        for name in sorted((wanted & locked) - set(route)):
            yield f'"{name}" is locked to "{team.name}".'


def _skills(scenario: Scenario, plan: Plan) -> Iterator[str]:
    for visit in plan.visits:
        for skill in sorted(scenario.skills_of(visit.hospital) - scenario.skills_of(visit.team)):
            yield f'"{visit.team}" lacks the skill "{skill}", which "{visit.hospital}" needs.'


def _team_times(scenario: Scenario, plan: Plan, travel: Travel | None, now: float) -> Iterator[str]:
    hospitals = {hospital.name: hospital for hospital in scenario.hospitals}
    visits = {visit.hospital: visit for visit in plan.visits}
    routes = plan.routes
    for team in scenario.teams:
        route, free = routes.get(team.name, ()), team.release
        calendar = Calendar(scenario, team.name)
        pairs = list(zip((team.name, *route), route, strict=False))
        legs = travel.trips(pairs) if travel else [None] * len(pairs)
        for (origin, name), hours in zip(pairs, legs, strict=True):
            visit, hospital = visits[name], hospitals[name]
            if _before(visit.departure, free):
                yield f'"{team.name}" leaves for "{name}" before it is free.'
            yield from _trip(visit, origin, hours, calendar)
            if 0 <= visit.start < now - _PAST:
                exact = not _before(visit.finish, visit.start + hospital.service_time)
            else:
                yield from _start(visit, calendar, scenario.closed_until(name))
                overruns = TIME_TOLERANCE, _LEAST_OVERRUN
                ends = (calendar.after(visit.start, hospital.service_time, o) for o in overruns)
                exact = any(abs(visit.finish - end) <= TIME_TOLERANCE for end in ends)
            free = visit.finish
            if not exact or (visit.due, visit.weight) != (hospital.due, hospital.weight):
                yield f'The service time, due time or weight of "{name}" is not the scenario\'s.'


def _start(visit: Visit, calendar: Calendar, opens: float) -> Iterator[str]:
    if not calendar.on_shift(visit.start):
        yield f'"{visit.hospital}" starts while "{visit.team}" rests.'
    if visit.start < opens - TIME_TOLERANCE:
        yield f'"{visit.hospital}" starts while it is closed.'


def _trip(visit: Visit, origin: str, hours: float | None, calendar: Calendar) -> Iterator[str]:
    """With no `hours`, the trip takes as long as the plan says."""
    if hours == math.inf:
        yield f'"{visit.team}" takes the closed trip from "{origin}" to "{visit.hospital}".'
        return
    if hours is not None and not calendar.may_leave(visit.departure, hours):
        yield f'The trip of "{visit.team}" to "{visit.hospital}" does not keep to its shift.'
    there = visit.departure if hours is None else calendar.after(visit.departure, hours)
    if _before(visit.arrival, there) or _before(visit.start, visit.arrival):
        yield f'"{visit.hospital}" starts before "{visit.team}" can be there.'


def _shipment_times(
    scenario: Scenario, plan: Plan, travel: Travel | None, now: float
) -> Iterator[str]:
    batches = {batch.name: batch for batch in scenario.batches}
    starts = {visit.hospital: visit.start for visit in plan.visits}
    pairs = [(batches[s.batch].dc, s.hospital) for s in plan.shipments]
    trips = travel.trips(pairs) if travel else [s.arrival - s.departure for s in plan.shipments]
    for shipment, hours in zip(plan.shipments, trips, strict=True):
        batch = batches[shipment.batch]
        if shipment.dc != batch.dc:
            yield f'Batch "{batch.name}" is not at "{shipment.dc}".'
        if _before(shipment.departure, batch.arrival):
            yield f'A shipment leaves before batch "{batch.name}" arrives.'
        elif now - _PAST <= shipment.departure < scenario.closed_until(batch.dc) - TIME_TOLERANCE:
            yield f'A shipment leaves "{batch.dc}" while it is closed.'
        if hours == math.inf:
            yield f'A shipment takes the closed trip from "{batch.dc}" to "{shipment.hospital}".'
            continue
        if _before(shipment.arrival, shipment.departure + hours):
            yield f'Batch "{batch.name}" reaches "{shipment.hospital}" sooner than it can.'
        if _before(starts[shipment.hospital], max(shipment.departure + hours, shipment.arrival)):
            yield f'"{shipment.hospital}" starts before batch "{batch.name}" can be there.'


def _quantities(scenario: Scenario, plan: Plan) -> Iterator[str]:
    # Counted from the rows, and not taken from the scenario's own sums, which the methods use.
    needed: _Units = defaultdict(float, {(h.name, None): h.demand for h in scenario.hospitals})
    held: _Units = defaultdict(float, {(b.name, None): b.quantity for b in scenario.batches})
    for order in scenario.orders:
        needed[order.hospital, order.item] += order.quantity
    for content in scenario.contents:
        held[content.batch, content.item] += content.quantity
    tolerance = 1e-7 + 1e-11 * sum(needed.values())
    received: _Units = defaultdict(float)
    drawn: _Units = defaultdict(float)
    for shipment in plan.shipments:
        if not shipment.quantity > 0:
            yield f'The shipment of "{shipment.batch}" to "{shipment.hospital}" is not positive.'
        received[shipment.hospital, shipment.item] += shipment.quantity
        drawn[shipment.batch, shipment.item] += shipment.quantity

    def share(units: float, whole: float, item: str | None) -> str:
        of = "" if item is None and scenario.items == (None,) else f" of {item_name(item)}"
        return f"{units:g} of {whole:g} units{of}"

    for (name, item), units in drawn.items():
        if units > held[name, item] + tolerance:
            yield f'Batch "{name}" ships {share(units, held[name, item], item)}.'
    unserved = set(plan.unserved)
    for name, item in needed | received:
        units, whole = received[name, item], needed[name, item]
        if name not in unserved and abs(units - whole) > tolerance:
            yield f'"{name}" receives {share(units, whole, item)}.'


def _sourcing(scenario: Scenario, plan: Plan) -> Iterator[str]:
    sources = defaultdict(set)
    for shipment in plan.shipments:
        sources[shipment.hospital].add(shipment.dc)
    for hospital in scenario.hospitals:
        if hospital.dc and sources[hospital.name] - {hospital.dc}:
            yield f'"{hospital.name}" may be supplied only by "{hospital.dc}".'
        elif scenario.settings.sourcing == "single" and len(sources[hospital.name]) > 1:
            yield f'"{hospital.name}" is supplied by more than one DC.'


def _before(time: float, limit: float) -> bool:
    # Written so that a NaN fails too.
    return not time >= limit - TIME_TOLERANCE
