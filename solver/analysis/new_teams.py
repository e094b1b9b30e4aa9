"""Moves that add a team. They need new routes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from solver.analysis.moves import Move, unused_name
from solver.model.entities import Skill, Team
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed


def extra_team(scenario: Scenario, plan: Plan) -> Move:
    """A twin of the team whose hospitals are the latest: same base, skills, shift and roads."""
    model = _latest_team(scenario.teams, plan)
    skills = scenario.skills_of(model.name)
    return Move(
        "extra_team", model.name, _team_title(model, skills), partial(_add_team, model, skills)
    )


def skilled_team(scenario: Scenario, plan: Plan) -> Move | None:
    """One more team with the skills that are missed most, unless `extra_team` has them.

    Those are the skills of unserved hospitals that no team can take, or else those with the most
    weighted lateness for each team that has them.
    """
    cost = {visit.hospital: visit.weight * visit.tardiness for visit in plan.visits}
    missed: defaultdict[frozenset[str], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    for hospital in scenario.hospitals:
        needed = scenario.skills_of(hospital.name)
        able = sum(needed <= scenario.skills_of(team.name) for team in scenario.teams)
        if able < len(scenario.teams):
            missed[needed][0] += 0 if able else hospital.weight
            missed[needed][1] += 0 if able else 1
            missed[needed][2] += cost.get(hospital.name, 0.0) / max(1, able)
    scarce = max(missed, key=lambda skills: missed[skills], default=None)
    if scarce is None or not any(missed[scarce]):
        return None
    if scarce <= scenario.skills_of(_latest_team(scenario.teams, plan).name):
        return None
    able_teams = [team for team in scenario.teams if scarce <= scenario.skills_of(team.name)]
    model = _latest_team(able_teams or scenario.teams, plan)
    return Move(
        "skilled_team", model.name, _team_title(model, scarce), partial(_add_team, model, scarce)
    )


def _latest_team(teams: Sequence[Team], plan: Plan) -> Team:
    lateness: defaultdict[str, float] = defaultdict(float)
    for visit in plan.visits:
        lateness[visit.team] += visit.weight * visit.tardiness
    return max(teams, key=lambda team: lateness[team.name])


def _team_title(model: Team, skills: frozenset[str]) -> str:
    having = f" with {listed(sorted(skills))}" if skills else ""
    return f"Add one more team{having}, at the base of {model.name}"


def _add_team(model: Team, skills: frozenset[str], scenario: Scenario) -> Scenario:
    team = model.replace(name=unused_name("Extra team", scenario.sites), route=(), locked=False)
    trips = scenario.travel_times
    roads = [replace(trip, origin=team.name) for trip in trips if trip.origin == model.name]
    roads += [replace(t, destination=team.name) for t in trips if t.destination == model.name]
    shifts = [
        shift.replace(team=team.name) for shift in scenario.shifts if shift.team == model.name
    ]
    return scenario.replace(
        teams=(*scenario.teams, team),
        travel_times=(*scenario.travel_times, *roads),
        shifts=(*scenario.shifts, *shifts),
        skills=(*scenario.skills, *(Skill(site=team.name, skill=s) for s in sorted(skills))),
    )
