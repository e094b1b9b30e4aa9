"""The future as a scenario of its own, which `solve` can take."""

from collections.abc import Mapping
from typing import Any

from solver.model.entities import DC, POSITION_KEYS, Batch, Hospital, Site, Team, TravelTime
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.replanning.future import Draft, Draw, Future, Routes

# Long enough to keep a team from any other first stop.
_BARRED_HOURS = 1000.0


def residual(future: Future, routes: Routes, bound_for: Mapping[str, str]) -> Scenario:
    """Teams start where and when they come free, and only stock that has not left is counted.

    It does not wait for stock on the road, so it may promise more than can be had.
    """
    now, scenario = future.situation, future.situation.scenario
    held = set(bound_for.values())
    routed = {stop for route in routes.values() for stop in route}
    room = not all(team.locked for team in future.teams.values())
    stops = {name: h for name, h in future.hospitals.items() if room or name in routed}
    hospitals = [
        h.model_copy(
            update={
                "demand": future.need[name],
                "dc": future.only_dc[name],
                "locked": h.locked or name in held,
            }
        )
        for name, h in stops.items()
    ]
    batches = [
        Batch(name=name, dc=future.batches[name].dc, arrival=future.available[name], quantity=left)
        for name, left in future.stock.items()
    ]
    sites = {*stops, *(dc.name for dc in scenario.dcs)}
    roads = [r for r in scenario.travel_times if r.origin in sites and r.destination in sites]
    teams = []
    for name, team in future.teams.items():
        stand = now.stands[name]
        place, route = _position(now.world.sites[stand.site]), tuple(routes[name])
        teams.append(Team(name=name, **place, release=stand.free, route=route, locked=team.locked))
        for stop in stops if now.world.travel_times or name in bound_for else ():
            barred = _BARRED_HOURS * (bound_for.get(name, stop) != stop)
            roads.append(TravelTime(name, stop, future.hours(stand.site, stop) + barred))
    return scenario.replace(hospitals=hospitals, batches=batches, teams=teams, travel_times=roads)


def on_routes(future: Future, routes: Routes) -> Scenario:
    """Exactly the problem of supplying these routes.

    A hospital that may have to wait for stock on the road gets a gate: a stop just before it
    that takes no time, and needs a token that arrives with that stock.
    """
    scenario = residual(future, routes, {})
    unhindered = Future(future.situation)
    unhindered.ready = dict.fromkeys(future.ready, 0.0)
    arrivals = unhindered.starts(Draft(routes, {}))
    sites = {*arrivals, *future.teams, *(dc.name for dc in scenario.dcs)}
    hospitals = [hospital for hospital in scenario.hospitals if hospital.name in arrivals]
    roads = [r for r in scenario.travel_times if r.origin in sites and r.destination in sites]

    source = "\0road"
    teams: list[Team] = []
    gates: list[Hospital] = []
    for team in scenario.teams:
        stops, site = [team.name], future.situation.stands[team.name].site
        for name in team.route:
            if future.ready[name] > arrivals[name]:
                gate, place = f"\0{len(gates)}", _position(future.hospitals[name])
                place |= {"demand": 1, "service_time": 0, "due": 0, "weight": 0, "dc": source}
                gates.append(Hospital(name=gate, **place))
                roads.append(TravelTime(stops[-1], gate, future.hours(site, name)))
                roads.append(TravelTime(source, gate, future.ready[name]))
                stops.append(gate)
            stops.append(site := name)
        teams.append(team.model_copy(update={"route": tuple(stops[1:])}))
    return scenario.replace(
        hospitals=(*hospitals, *gates),
        teams=teams,
        travel_times=roads,
        dcs=(*scenario.dcs, *(DC(name=source, **_position(gate)) for gate in gates[:1])),
        batches=(
            *scenario.batches,
            *(Batch(name=source, dc=source, arrival=0, quantity=len(gates)) for _ in gates[:1]),
        ),
    )


def as_draft(future: Future, plan: Plan) -> Draft:
    """The decisions in a plan for one of these scenarios."""
    planned = plan.routes
    routes = {t: [s for s in planned.get(t, ()) if s in future.hospitals] for t in future.teams}
    draws: dict[str, Draw] = {}
    for shipment in plan.shipments:
        if shipment.hospital in future.hospitals:
            draws.setdefault(shipment.hospital, {})[shipment.batch] = shipment.quantity
    return Draft(routes, draws)


def _position(site: Site) -> dict[str, Any]:
    return {key: value for key in POSITION_KEYS if (value := getattr(site, key)) is not None}
