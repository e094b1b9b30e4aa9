"""Where things stand: the scenario as amended, the plan, and what neither of them can hold."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from solver.model.entities import Hospital, Hours, Team, TravelTime
from solver.model.plan import Plan, Shipment, Visit
from solver.model.ranking import Rank, rank
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.model.wording import clock

# What is due at the very moment of the news has not happened yet, rounding aside.
_INSTANT = 1e-9


@dataclass(frozen=True)
class Leg:
    """A team's trip to a site."""

    team: str
    site: str
    departure: float
    arrival: float


@dataclass(frozen=True)
class Ledger:
    """What replanning must remember.

    `holds` has the time before which a delayed team does nothing new. `detours` are legs that
    led to no service. `parked` stock has left for a hospital that is now unserved. `written_off`
    stock has been taken out of both its batch and the plan. `before_closing` has the hours that
    trips took before news closed them.
    """

    now: Hours = 0.0
    holds: Mapping[str, Hours] = field(default_factory=dict)
    lost_teams: tuple[str, ...] = ()
    closed_dcs: tuple[str, ...] = ()
    cancelled: tuple[Hospital, ...] = ()
    cancelled_roads: tuple[TravelTime, ...] = ()
    detours: tuple[Leg, ...] = ()
    parked: tuple[Shipment, ...] = ()
    written_off: tuple[Shipment, ...] = ()
    before_closing: tuple[TravelTime, ...] = ()


@dataclass(frozen=True)
class Whereabouts:
    """A team can next act at `site`, from `free` on. `leg` took it there, and awaits a service."""

    site: str
    free: float
    leg: Leg | None = None


@dataclass(frozen=True)
class Situation:
    """An operation under way: its `scenario` as news has amended it, and its `plan` at hour `now`.

    Between an inject and the next replan, only the past of `plan` fits `scenario`.
    """

    scenario: Scenario
    plan: Plan
    ledger: Ledger = field(default_factory=Ledger)

    @classmethod
    def of(cls, scenario: Scenario, plan: Plan, ledger: Ledger | None = None) -> Self:
        """The scenario takes on the plan's routes. Unserved hospitals keep their places."""
        routes = plan.routes
        teams = [
            team.model_copy(update={"route": _merged(team, routes.get(team.name, ()), plan)})
            for team in scenario.teams
        ]
        if tuple(teams) != scenario.teams:
            scenario = scenario.replace(teams=teams)
        return cls(scenario, plan, ledger or Ledger())

    @property
    def now(self) -> float:
        return self.ledger.now

    @property
    def rank(self) -> Rank:
        return rank(self.scenario, self.plan)

    def at(self, time: float) -> Self:
        """The same plan, carried out up to `time`. The clock never goes back."""
        return self.noting(now=time) if time > self.now else self

    def noting(self, **entries: Any) -> Self:
        return replace(self, ledger=replace(self.ledger, **entries))

    def amending(self, **tables: Any) -> Self:
        return replace(self, scenario=self.scenario.replace(**tables))

    def adding(self, **rows: Iterable[Any]) -> Self:
        return self.amending(**{t: (*getattr(self.scenario, t), *new) for t, new in rows.items()})

    def is_past(self, time: float) -> bool:
        return time < self.now - _INSTANT

    @cached_property
    def started(self) -> dict[str, Visit]:
        return {visit.hospital: visit for visit in self.plan.visits if self.is_past(visit.start)}

    @cached_property
    def sent(self) -> tuple[Shipment, ...]:
        """Shipments that have left, and are not written off."""
        gone = (
            s
            for s in self.plan.shipments
            if self.is_past(s.departure) or s.hospital in self.started
        )
        return (*gone, *self.ledger.parked)

    @cached_property
    def world(self) -> Scenario:
        """With the cancelled sites, from which a team may still have to travel."""
        scenario, ledger = self.scenario, self.ledger
        if not ledger.cancelled:
            return scenario
        return scenario.replace(
            hospitals=(*scenario.hospitals, *ledger.cancelled),
            travel_times=(*scenario.travel_times, *ledger.cancelled_roads),
        )

    @cached_property
    def travel(self) -> Travel:
        return Travel(self.world)

    @property
    def states(self) -> dict[str, str]:
        """What the plan cannot tell of a team or DC, such as that it is lost."""
        scenario, ledger, states = self.scenario, self.ledger, {}
        closed = {dc.name: scenario.closed_until(dc.name) for dc in scenario.dcs}
        for word, hours in (("Delayed", ledger.holds), ("Closed", closed)):
            for name in (name for name in hours if hours[name] > self.now):
                states[name] = f"{word} until {clock(hours[name], scenario.settings.start)}"
        return (
            states
            | dict.fromkeys(ledger.lost_teams, "Lost")
            | dict.fromkeys(ledger.closed_dcs, "Closed")
        )

    @cached_property
    def whereabouts(self) -> dict[str, Whereabouts]:
        teams = {}
        for team in self.scenario.teams:
            site, free, leg = team.name, team.release, None
            visits = [visit for visit in self.plan.visits if visit.team == team.name]
            done = [visit for visit in visits if visit.hospital in self.started]
            if done:
                site, free = done[-1].hospital, done[-1].finish
            detours = [each for each in self.ledger.detours if each.team == team.name]
            if detours and (not done or detours[-1].departure >= done[-1].departure):
                site, free = detours[-1].site, detours[-1].arrival
            for visit in visits[len(done) :][:1]:
                if self.is_past(visit.departure):
                    site, free = visit.hospital, visit.arrival
                    leg = Leg(team.name, site, visit.departure, visit.arrival)
            free = max(free, self.now, self.ledger.holds.get(team.name, 0.0))
            teams[team.name] = Whereabouts(site, free, leg)
        return teams


def _merged(team: Team, route: tuple[str, ...], plan: Plan) -> tuple[str, ...]:
    merged, place = list(route), 0
    for name in team.route:
        if name in plan.unserved:
            merged.insert(place, name)
        if name in merged:
            place = merged.index(name) + 1
    return tuple(merged)
