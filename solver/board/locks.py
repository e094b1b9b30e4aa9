"""Locks: a hospital stays with its team, or a team's route as it is."""

from collections.abc import Collection
from dataclasses import replace

from solver.board.moves import Move
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.rules.network import Network


def locked(scenario: Scenario) -> set[str]:
    teams = {team.name for team in scenario.teams if team.locked}
    return teams | {hospital.name for hospital in scenario.hospitals if hospital.locked}


def with_locks(scenario: Scenario, names: Collection[str]) -> Scenario:
    """With just these hospitals and teams locked."""
    tables = {
        table: [
            row if row.locked == (row.name in names) else row.replace(locked=not row.locked)
            for row in getattr(scenario, table)
        ]
        for table in ("hospitals", "teams")
    }
    return scenario.replace(**tables)


def broken_lock(network: Network, move: Move) -> str | None:
    """The lock that forbids a move, in plain words."""
    teams, hospital = network.scenario.teams, network.travel.index[move.hospital]
    home = teams[network.team_of[hospital]].name
    if network.kept(optimize_routes=True)[hospital]:
        return f"The route of {home} is locked. Unlock the team first."
    for number, team in enumerate(teams):
        # A team that may not serve it breaks another rule, which the solver names.
        able = team.name == move.team and network.may_serve[number, hospital]
        if able and not network.may_take(optimize_routes=True)[number, hospital]:
            if team.locked:
                return f"The route of {team.name} is locked. Unlock the team first."
            return f"It is locked to {home}. Unlock it first."
    return None


def after_unlocking(result: Result) -> Result:
    """What was proven over the routes that a lock allowed now holds only for the plan's own."""
    if not result.routes_chosen:
        return result
    proven = result.status == "optimal" or result.best_for_routes
    return replace(result, status="feasible", lower_bound=None, best_for_routes=proven)
