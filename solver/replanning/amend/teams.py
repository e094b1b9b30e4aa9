"""News of teams and their shifts."""

from solver.model.entities import Shift, Skill, Team
from solver.model.rule_cells import shift_times
from solver.model.situation import Situation
from solver.replanning.amend.common import Amended, change, named
from solver.replanning.amend.roads import with_trips
from solver.replanning.injects import Inject
from solver.rules.shifts import shift_table
from solver.rules.timing import resumption


def team_delayed(now: Situation, inject: Inject) -> Amended:
    """For a team that is resting, the delay counts from the start of its next shift."""
    name, where = inject.target, now.whereabouts[inject.target]
    number = list(now.whereabouts).index(name)
    until = float(resumption(shift_table(now.scenario), number, where.free)) + inject.value
    if where.site == name:
        return change(now, "teams", name, release=until), []
    return now.noting(holds={**now.ledger.holds, name: until}), []


def team_lost(now: Situation, inject: Inject) -> Amended:
    team = named(now.scenario.teams, inject.target)
    done = [name for name in team.route if name in now.started]
    freed = set(team.route) - set(done)
    hospitals = [h.replace(locked=False) if h.name in freed else h for h in now.scenario.hospitals]
    notices = [
        f"{team.name} first finishes at {name}."
        for name in done
        if now.started[name].finish > now.now
    ]
    now = change(now.amending(hospitals=hospitals), "teams", team.name, route=done, locked=True)
    return now.noting(lost_teams=(*now.ledger.lost_teams, team.name)), notices


def team_added(now: Situation, inject: Inject) -> Amended:
    assert isinstance(inject.added, Team)
    now = now.adding(
        teams=[inject.added.replace(release=max(inject.added.release, now.now))],
        skills=[Skill(site=inject.target, skill=skill) for skill in inject.skills],
        shifts=[Shift(team=inject.target, **shift_times(inject.shift))] if inject.shift else [],
    )
    return with_trips(now, inject.trips), []


def shift_changed(now: Situation, inject: Inject) -> Amended:
    """With no target, it holds for every team. A trip or service that has begun keeps its times."""
    team = inject.target or None
    shifts = [shift for shift in now.scenario.shifts if team and shift.team != team]
    shifts.append(Shift(team=team, **shift_times(inject.shift)))
    busy = (v for v in now.started.values() if v.finish > now.now and team in (None, v.team))
    notices = [f"{visit.team} first finishes at {visit.hospital}, as planned." for visit in busy]
    return now.amending(shifts=shifts), notices
