"""A scenario as arrays, with routes chosen: the form that methods work on."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.rules.stock import last_needed
from solver.rules.timing import Shifts, no_rest

OPEN = -1
Routes = tuple[tuple[int, ...], ...]
# What a method decides besides routes: units by (batch, hospital).
Allocation = dict[tuple[int, int], float]


@dataclass(frozen=True, eq=False)
class Network:
    """Hospitals, DCs and teams keep their scenario order. Batches are sorted by arrival.

    Empty batches are left out. No service starts before `ready`. `may_serve[team, hospital]` and
    `allowed[dc, hospital]` say who may go there, and `delivery[dc, hospital]` how long a shipment
    takes. A hospital that `comes_first` is its team's next stop, if it is served at all.
    """

    scenario: Scenario
    travel: Travel
    routes: Routes
    demand: Floats
    service: Floats
    due: Floats
    weight: Floats
    ready: Floats
    may_serve: Flags
    comes_first: Flags
    allowed: Flags
    single: bool
    release: Floats
    shifts: Shifts
    batch_names: tuple[str, ...]
    batch_dc: Ints
    arrival: Floats
    quantity: Floats
    delivery: Floats

    @classmethod
    def of(cls, scenario: Scenario, travel: Travel | None = None) -> Self:
        travel = travel or Travel(scenario)
        hospitals = scenario.hospitals
        dcs = {dc.name: number for number, dc in enumerate(scenario.dcs)}
        batches = sorted((b for b in scenario.batches if b.quantity > 0), key=lambda b: b.arrival)
        dc_sites = len(hospitals) + np.arange(len(dcs))
        fixed = np.array([dcs[h.dc] if h.dc else OPEN for h in hospitals], np.int64)
        return cls(
            scenario=scenario,
            travel=travel,
            routes=tuple(tuple(travel.index[h] for h in team.route) for team in scenario.teams),
            demand=_floats(h.demand for h in hospitals),
            service=_floats(h.service_time for h in hospitals),
            due=_floats(h.due for h in hospitals),
            weight=_floats(h.weight for h in hospitals),
            ready=np.zeros(len(hospitals)),
            may_serve=np.ones((len(scenario.teams), len(hospitals)), np.bool_),
            comes_first=np.zeros(len(hospitals), np.bool_),
            allowed=only(fixed, len(dcs)),
            single=scenario.settings.sourcing == "single",
            release=_floats(team.release for team in scenario.teams),
            shifts=no_rest(len(scenario.teams)),
            batch_names=tuple(batch.name for batch in batches),
            batch_dc=np.array([dcs[batch.dc] for batch in batches], np.int64),
            arrival=_floats(batch.arrival for batch in batches),
            quantity=_floats(batch.quantity for batch in batches),
            delivery=travel.hours(dc_sites[:, None], np.arange(len(hospitals))),
        )

    def with_routes(self, routes: Iterable[Sequence[int]]) -> Self:
        return dataclasses.replace(self, routes=tuple(tuple(map(int, r)) for r in routes))

    @property
    def hospital_count(self) -> int:
        return len(self.demand)

    @property
    def dc_count(self) -> int:
        return len(self.delivery)

    @cached_property
    def tolerance(self) -> float:
        """Units below this are rounding noise: 0.1 + 0.2 must fit in a batch of 0.3."""
        return 1e-12 * float(self.demand.sum())

    @cached_property
    def bases(self) -> Ints:
        """Each team's site number in `travel`."""
        return self.hospital_count + self.dc_count + np.arange(len(self.routes))

    @cached_property
    def leg(self) -> Floats:
        """Hours to each hospital from the stop before it on its route."""
        previous = np.arange(self.hospital_count)
        for base, route in zip(self.bases, self.routes, strict=True):
            previous[list(route)] = (base, *route)[:-1]
        return self.travel.hours(previous, np.arange(self.hospital_count))

    @cached_property
    def team_of(self) -> Ints:
        """Each hospital's team, or -1 if it is on no route."""
        teams = np.full(self.hospital_count, -1, np.int64)
        for team, route in enumerate(self.routes):
            teams[list(route)] = team
        return teams

    @cached_property
    def needed(self) -> Floats:
        """The demand that a method must meet: none for a hospital on no route."""
        return np.where(self.team_of >= 0, self.demand, 0.0)

    @cached_property
    def fixed_dc(self) -> Ints:
        """The one DC of several that may supply each hospital, or else `OPEN`."""
        sole = (self.allowed.sum(axis=0) == 1) & (self.dc_count > 1)
        return np.where(sole, np.arange(self.dc_count) @ self.allowed, OPEN)

    @cached_property
    def open_delivery(self) -> Floats:
        """`delivery`, but infinite where the DC may not ship."""
        return np.where(self.allowed, self.delivery, np.inf)

    @cached_property
    def reach(self) -> Floats:
        """When `[batch, hospital]` can be there at the earliest; infinite if it may not ship."""
        return self.arrival[:, None] + self.open_delivery[self.batch_dc]

    @cached_property
    def all_supplied(self) -> float:
        """A time by which every batch can be wherever it may go."""
        return self.arrival.max(initial=0) + self.delivery.max(initial=0, where=self.allowed)

    @cached_property
    def dc_batches(self) -> tuple[Ints, ...]:
        """Each DC's batches, in order of arrival."""
        return tuple(np.flatnonzero(self.batch_dc == dc) for dc in range(self.dc_count))

    @cached_property
    def dc_supply(self) -> Floats:
        return _floats(self.quantity[batches].sum() for batches in self.dc_batches)

    @cached_property
    def dc_reserved(self) -> Floats:
        """The demand of the hospitals that are fixed to each DC."""
        return _floats(self.demand[self.fixed_dc == dc].sum() for dc in range(self.dc_count))

    def stocked_at(self, dc: int, units: Floats) -> Floats:
        """When a DC has received so many units in all; infinite if it never does."""
        batches = self.dc_batches[dc]
        last = last_needed(self.quantity[batches], units, self.tolerance)
        return np.append(self.arrival[batches], np.inf)[last]


def only(chosen: Ints, count: int) -> Flags:
    """Flags by `[dc or team, hospital]`: the chosen one, or all of them where that is `OPEN`."""
    return (chosen == OPEN) | (chosen == np.arange(count)[:, None])


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)
