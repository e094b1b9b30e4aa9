"""Concrete changes to a scenario that might help, the most promising first."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, zip_longest
from statistics import fmean
from typing import Any, Literal

from solver.analysis.lateness import delays
from solver.model.entities import Batch, Team
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.model.wording import clock, hours, listed, units
from solver.supply.cover import units_to_cover

Kind = Literal[
    "batch_earlier", "batch_larger", "preposition", "team_earlier", "cover", "reroute", "extra_team"
]


@dataclass(frozen=True)
class Move:
    """`target` names the batch, DC or team, and `title` is plain text. `apply` makes the edit."""

    kind: Kind
    target: str | None
    title: str
    apply: Callable[[Scenario], Scenario]


def moves_on_same_routes(scenario: Scenario, plan: Plan) -> list[Move]:
    """Kinds take turns, so that a short search tries each. Moves of a kind are of one size."""
    blame: defaultdict[str | None, float] = defaultdict(float)
    lateness: defaultdict[str, float] = defaultdict(float)
    for delay in delays(scenario, plan):
        lateness[delay.visit.team] += delay.visit.weight * delay.visit.tardiness
        for cause in (delay.cause, *delay.ties):
            blame[cause.batch] += delay.visit.weight * delay.supply_hours
    late = [visit.tardiness for visit in plan.late_visits]
    step = _round_figure(fmean(late)) if late else 0.0
    orders = [hospital.demand for hospital in scenario.hospitals if hospital.demand]
    amount = _round_figure(fmean(orders)) if orders else 0.0

    start, horizon = scenario.settings.start, max((v.start for v in plan.late_visits), default=0)
    batches = sorted(scenario.batches, key=lambda batch: batch.arrival)
    earlier = [
        Move(
            "batch_earlier",
            batch.name,
            f"Bring {batch.name} forward by {hours(min(step, batch.arrival))}, to "
            f"{clock(max(0, batch.arrival - step), start)}",
            partial(_edit, "batches", batch.name, {"arrival": max(0, batch.arrival - step)}),
        )
        for batch in sorted(batches, key=lambda batch: -blame[batch.name])
        if amount and step and batch.quantity and 0 < batch.arrival < horizon + step
    ]
    larger = [
        Move(
            "batch_larger",
            batch.name,
            f"Add {units(amount)} to {batch.name} at {batch.dc}",
            partial(_edit, "batches", batch.name, {"quantity": batch.quantity + amount}),
        )
        for batch in batches
        if amount and (plan.unserved or batch.arrival < horizon)
    ]
    stocked = [
        Move(
            "preposition",
            dc.name,
            f"Pre-position {units(amount)} at {dc.name}",
            partial(preposition, {dc.name: amount}),
        )
        for dc in scenario.dcs
        if amount
    ]
    released = [
        Move(
            "team_earlier",
            team.name,
            f"Release {team.name} earlier by {hours(min(step, team.release))}, at "
            f"{clock(max(0, team.release - step), start)}",
            partial(_edit, "teams", team.name, {"release": max(0, team.release - step)}),
        )
        for team in sorted(scenario.teams, key=lambda team: -lateness[team.name])
        if step and team.release and team.route
    ]
    kinds = zip_longest(_cover(scenario, plan), earlier, stocked, larger, released)
    return [move for turn in kinds for move in turn if move]


def extra_team(scenario: Scenario, plan: Plan) -> Move:
    """A twin of the team whose hospitals are the latest: same base, release and road times."""
    lateness = dict.fromkeys((team.name for team in scenario.teams), 0.0)
    for visit in plan.visits:
        lateness[visit.team] += visit.weight * visit.tardiness
    model = max(scenario.teams, key=lambda team: lateness[team.name])
    title = f"Add one more team, at the base of {model.name}"
    return Move("extra_team", model.name, title, partial(_add_team, model))


def _cover(scenario: Scenario, plan: Plan) -> Iterator[Move]:
    if not plan.unserved or not scenario.dcs:
        return
    travel = Travel(scenario)
    nearest = min(
        scenario.dcs, key=lambda dc: sum(travel.trips([(dc.name, h) for h in plan.unserved]))
    )
    extra: dict[str, float] = {}
    for shortfall in units_to_cover(scenario, time_limit=0.5):
        dc = shortfall.dc or nearest.name
        extra[dc] = extra.get(dc, 0.0) + shortfall.units
    if extra:
        places = listed(f"{units(amount)} at {dc}" for dc, amount in extra.items())
        title = f"Cover the shortage: pre-position {places}"
        yield Move("cover", None, title, partial(preposition, extra))


def _edit(table: str, name: str, changes: dict[str, Any], scenario: Scenario) -> Scenario:
    rows = [row.replace(**changes) if row.name == name else row for row in getattr(scenario, table)]
    return scenario.replace(**{table: rows})


def preposition(extra: dict[str, float], scenario: Scenario) -> Scenario:
    batches = list(scenario.batches)
    for dc, amount in extra.items():
        name = _unused("Pre-positioned stock", (batch.name for batch in batches))
        batches.append(Batch(name=name, dc=dc, arrival=0, quantity=amount))
    return scenario.replace(batches=batches)


def _add_team(model: Team, scenario: Scenario) -> Scenario:
    team = model.replace(name=_unused("Extra team", scenario.sites), route=(), locked=False)
    trips = scenario.travel_times
    roads = [replace(trip, origin=team.name) for trip in trips if trip.origin == model.name]
    roads += [replace(t, destination=team.name) for t in trips if t.destination == model.name]
    return scenario.replace(
        teams=(*scenario.teams, team), travel_times=(*scenario.travel_times, *roads)
    )


def _unused(name: str, names: Iterable[str]) -> str:
    taken = set(names)
    return next(n for n in (f"{name} {i}" if i > 1 else name for i in count(1)) if n not in taken)


def _round_figure(amount: float) -> float:
    """The least of 1, 2, 3, 5, 10, 20, … that is at least `amount`."""
    power = math.floor(math.log10(amount))
    return next(f for f in (float(f"{d}e{power}") for d in (1, 2, 3, 5, 10)) if f >= amount)
