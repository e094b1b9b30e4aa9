"""The one validator. It works from names, apart from the evaluator and the methods."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.model.errors import InvalidPlanError
from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.scenario import Scenario
from solver.model.travel import Travel


def validate(
    scenario: Scenario, plan: Plan, *, free_routes: bool = False, allow_shortfall: bool = False
) -> None:
    """Raise `InvalidPlanError`, listing each rule of `scenario` that `plan` breaks.

    `free_routes` lets routes differ within their locks. `allow_shortfall` accepts unserved sites.
    """
    _check(scenario, plan, Travel(scenario), free_routes, allow_shortfall)


def validate_replanned(scenario: Scenario, plan: Plan) -> None:
    """Trips take as long as the plan says: those in its past were made on other roads."""
    _check(scenario, plan, None, free_routes=True, allow_shortfall=True)


def _check(
    scenario: Scenario, plan: Plan, travel: Travel | None, free_routes: bool, allow_shortfall: bool
) -> None:
    broken = list(_names(scenario, plan, allow_shortfall))
    if not broken:
        broken = [
            *_routes(scenario, plan, free_routes),
            *_team_times(scenario, plan, travel),
            *_shipment_times(scenario, plan, travel),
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


def _team_times(scenario: Scenario, plan: Plan, travel: Travel | None) -> Iterator[str]:
    hospitals = {hospital.name: hospital for hospital in scenario.hospitals}
    visits = {visit.hospital: visit for visit in plan.visits}
    routes = plan.routes
    for team in scenario.teams:
        route, free = routes.get(team.name, ()), team.release
        pairs = list(zip((team.name, *route), route, strict=False))
        legs = travel.trips(pairs) if travel else [0.0] * len(pairs)
        for name, hours in zip(route, legs, strict=True):
            visit, hospital = visits[name], hospitals[name]
            if _before(visit.departure, free):
                yield f'"{team.name}" leaves for "{name}" before it is free.'
            if _before(visit.arrival, visit.departure + hours) or _before(
                visit.start, visit.arrival
            ):
                yield f'"{name}" starts before "{team.name}" can be there.'
            free = visit.start + hospital.service_time
            stated = visit.due, visit.weight
            exact = abs(visit.finish - free) <= TIME_TOLERANCE
            if not exact or stated != (hospital.due, hospital.weight):
                yield f'The service time, due time or weight of "{name}" is not the scenario\'s.'


def _shipment_times(scenario: Scenario, plan: Plan, travel: Travel | None) -> Iterator[str]:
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
        if _before(shipment.arrival, shipment.departure + hours):
            yield f'Batch "{batch.name}" reaches "{shipment.hospital}" sooner than it can.'
        if _before(starts[shipment.hospital], max(shipment.departure + hours, shipment.arrival)):
            yield f'"{shipment.hospital}" starts before batch "{batch.name}" can be there.'


def _quantities(scenario: Scenario, plan: Plan) -> Iterator[str]:
    tolerance = 1e-7 + 1e-11 * sum(hospital.demand for hospital in scenario.hospitals)
    received: defaultdict[str, float] = defaultdict(float)
    drawn: defaultdict[str, float] = defaultdict(float)
    for shipment in plan.shipments:
        if not shipment.quantity > 0:
            yield f'The shipment of "{shipment.batch}" to "{shipment.hospital}" is not positive.'
        received[shipment.hospital] += shipment.quantity
        drawn[shipment.batch] += shipment.quantity
    for batch in scenario.batches:
        if drawn[batch.name] > batch.quantity + tolerance:
            yield f'Batch "{batch.name}" ships {drawn[batch.name]:g} of {batch.quantity:g} units.'
    unserved = set(plan.unserved)
    for hospital in scenario.hospitals:
        units = received[hospital.name]
        if hospital.name not in unserved and abs(units - hospital.demand) > tolerance:
            yield f'"{hospital.name}" receives {units:g} of {hospital.demand:g} units.'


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
