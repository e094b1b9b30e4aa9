"""One stop, moved to another place."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from solver.model.errors import refusal
from solver.model.plan import Plan
from solver.model.scenario import Scenario

# Each team's hospitals in order, by name. A team without work may be left out.
NamedRoutes = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Move:
    """`hospital` goes to `team`, `after` that stop or else first. With no team it is unserved."""

    hospital: str
    team: str | None
    after: str | None = None

    def __str__(self) -> str:
        if self.team is None:
            return f"Leave {self.hospital} unserved"
        place = f"after {self.after}" if self.after else "as its first stop"
        return f"Move {self.hospital} to {self.team}, {place}"

    def applied(self, routes: NamedRoutes) -> dict[str, tuple[str, ...]]:
        """The routes after the move, without teams that have no work."""
        moved = {team: [h for h in route if h != self.hospital] for team, route in routes.items()}
        if self.team is not None:
            route = moved.setdefault(self.team, [])
            if self.after is not None and self.after not in route:
                raise refusal(f"{self.after} is no longer on the route of {self.team}.")
            route.insert(route.index(self.after) + 1 if self.after else 0, self.hospital)
        return {team: tuple(route) for team, route in moved.items() if route}


@dataclass(frozen=True)
class Preview:
    """The plan that `moves` would give. `proof` says how good its supplies are, as plain text."""

    moves: tuple[Move, ...]
    plan: Plan
    proof: str = ""


def every_move(scenario: Scenario, plan: Plan, hospital: str) -> Iterator[Move]:
    """To each other place on the plan's routes."""
    routes = plan.routes
    for team in scenario.teams:
        route = routes.get(team.name, ())
        for place, after in enumerate((None, *route)):
            if hospital not in (after, *route[place : place + 1]):
                yield Move(hospital, team.name, after)
