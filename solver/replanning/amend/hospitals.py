"""News of hospitals, and of sites that close for a time."""

import math
from dataclasses import replace

from solver.model.edits import with_tables
from solver.model.entities import Closure, Hospital, Order, Skill
from solver.model.situation import Situation
from solver.replanning.amend.common import Amended, change, named, require_waiting, unknown
from solver.replanning.amend.roads import with_trips
from solver.replanning.amend.stock import unheld, write_off
from solver.replanning.injects import Inject


def due_changed(now: Situation, inject: Inject) -> Amended:
    require_waiting(now, inject.target)
    return change(now, "hospitals", inject.target, due=inject.value), []


def order_cancelled(now: Situation, inject: Inject) -> Amended:
    name, notices = inject.target, []
    require_waiting(now, name)
    for item in now.scenario.needs(name):
        now, written_off = write_off(now, name, item, keep=0)
        notices += written_off
    scenario, ledger = now.scenario, now.ledger
    legs = [where.leg for where in now.whereabouts.values() if where.leg and where.leg.site == name]
    notices += [f"{leg.team} had set out for {name}, and goes on from there." for leg in legs]
    roads = [road for road in scenario.travel_times if name in (road.origin, road.destination)]
    rest = with_tables(
        scenario,
        hospitals=[hospital for hospital in scenario.hospitals if hospital.name != name],
        teams=[t.replace(route=[stop for stop in t.route if stop != name]) for t in scenario.teams],
        travel_times=[r for r in scenario.travel_times if name not in (r.origin, r.destination)],
    )
    return replace(now, scenario=rest).noting(
        cancelled=(*ledger.cancelled, named(scenario.hospitals, name)),
        cancelled_roads=(*ledger.cancelled_roads, *roads),
    ), notices


def hospital_added(now: Situation, inject: Inject) -> Amended:
    assert isinstance(inject.added, Hospital)
    name, team = inject.target, inject.team
    now = now.adding(
        hospitals=[inject.added],
        orders=[Order(hospital=name, item=item, quantity=units) for item, units in inject.items],
        skills=[Skill(site=name, skill=skill) for skill in inject.skills],
    )
    now, scenario = with_trips(now, inject.trips), now.scenario
    skills = {skill for each in scenario.teams for skill in scenario.skills_of(each.name)}
    notices = unheld(now, [*dict(inject.items)]) + unknown("No team has", inject.skills, skills)
    if not team:
        return now, notices
    if team in now.ledger.lost_teams:
        return now, [*notices, f"{team} is lost, so {name} has no team yet."]
    if lacking := set(inject.skills) - scenario.skills_of(team):
        return now, [*notices, f'{team} lacks "{min(lacking)}", so {name} has no team yet.']
    route = list(named(scenario.teams, team).route)
    behind = {*now.started, now.whereabouts[team].site}
    earliest = max((place for place, stop in enumerate(route, 1) if stop in behind), default=0)
    wanted = len(route) if inject.stop is None else math.ceil(inject.stop) - 1
    route.insert(max(earliest, wanted), name)
    if wanted < earliest:
        notices.append(f"Too late for that stop: {name} comes as early as it still can.")
    return change(now, "teams", team, route=route), notices


def site_closed(now: Situation, inject: Inject) -> Amended:
    """It replaces an earlier closure, so it can also say that a site opens sooner."""
    name, until = inject.target, max(inject.value, now.now)
    require_waiting(now, name)
    if until == max(now.scenario.closed_until(name), now.now):
        why = "by then it is open again" if until == now.now else "that was known"
        return now, [f"No effect: {why}."]
    others = [closure for closure in now.scenario.closures if closure.site != name]
    return now.amending(closures=[*others, Closure(site=name, until=until)]), []
