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
from solver.rules.shifts import shift_table
from solver.rules.stock import last_needed
from solver.rules.timing import Shifts

OPEN = -1
Routes = tuple[tuple[int, ...], ...]
# What a method decides besides routes: units by (batch, hospital).
Allocation = dict[tuple[int, int], float]


@dataclass(frozen=True, eq=False)
class Network:
    """Hospitals, DCs and teams keep their scenario order, and `orders` is by `[item, hospital]`.

    A batch has a row for each item that it holds, in order of `arrival`: when it can leave its DC.
    No service starts before `ready`. `may_serve[team, hospital]` and `allowed[dc, hospital]` say
    who may go there, and `delivery[dc, hospital]` how long a shipment takes. A hospital that
    `comes_first` is its team's next stop, if it is served at all. A closed trip takes for ever.
    """

    scenario: Scenario
    travel: Travel
    routes: Routes
    items: tuple[str | None, ...]
    orders: Floats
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
    batch_item: Ints
    arrival: Floats
    quantity: Floats
    delivery: Floats

    @classmethod
    def of(cls, scenario: Scenario, travel: Travel | None = None) -> Self:
        travel = travel or Travel(scenario)
        hospitals, items = scenario.hospitals, scenario.items
        dcs = {dc.name: number for number, dc in enumerate(scenario.dcs)}
        leaves = {b.name: max(b.arrival, scenario.closed_until(b.dc)) for b in scenario.batches}
        rows = [
            (batch, items.index(item), units)
            for batch in sorted(scenario.batches, key=lambda batch: leaves[batch.name])
            for item, units in scenario.holds(batch.name).items()
        ]
        needs = [scenario.needs(hospital.name) for hospital in hospitals]
        fixed = np.array([dcs[h.dc] if h.dc else OPEN for h in hospitals], np.int64)
        dc_sites = len(hospitals) + np.arange(len(dcs))
        delivery = travel.hours(dc_sites[:, None], np.arange(len(hospitals)))
        return cls(
            scenario=scenario,
            travel=travel,
            routes=tuple(tuple(travel.index[h] for h in team.route) for team in scenario.teams),
            items=items,
            orders=np.array([_floats(need.get(item, 0) for need in needs) for item in items]),
            service=_floats(h.service_time for h in hospitals),
            due=_floats(h.due for h in hospitals),
            weight=_floats(h.weight for h in hospitals),
            ready=_floats(scenario.closed_until(h.name) for h in hospitals),
            may_serve=_skilled(scenario),
            comes_first=np.zeros(len(hospitals), np.bool_),
            allowed=only(fixed, len(dcs)) & np.isfinite(delivery),
            single=scenario.settings.sourcing == "single",
            release=_floats(team.release for team in scenario.teams),
            shifts=shift_table(scenario),
            batch_names=tuple(batch.name for batch, _, _ in rows),
            batch_dc=np.array([dcs[batch.dc] for batch, _, _ in rows], np.int64),
            batch_item=np.array([item for _, item, _ in rows], np.int64),
            arrival=_floats(leaves[batch.name] for batch, _, _ in rows),
            quantity=_floats(units for _, _, units in rows),
            delivery=delivery,
        )

    def with_routes(self, routes: Iterable[Sequence[int]]) -> Self:
        return dataclasses.replace(self, routes=tuple(tuple(map(int, r)) for r in routes))

    def kept(self, optimize_routes: bool) -> Flags:
        """The hospitals that stay with their team, in their order."""
        locked = np.array([team.locked for team in self.scenario.teams] + [False], np.bool_)
        return (self.team_of >= 0) & (locked[self.team_of] | (not optimize_routes))

    def may_take(self, optimize_routes: bool) -> Flags:
        """`may_serve`, less what the given routes and their locks rule out."""
        locked = np.array([hospital.locked for hospital in self.scenario.hospitals], np.bool_)
        stays = self.kept(optimize_routes) | (locked & (self.team_of >= 0))
        takes_more = np.array([not team.locked for team in self.scenario.teams], np.bool_)
        own = self.team_of == np.arange(len(self.routes))[:, None]
        return self.may_serve & np.where(stays, own, takes_more[:, None])

    @cached_property
    def by_item(self) -> tuple[tuple[Self, Ints], ...]:
        """For each item, the network with that item alone, and the numbers of its batch rows."""
        parts = []
        for number, item in enumerate(self.items):
            rows = np.flatnonzero(self.batch_item == number)
            part = dataclasses.replace(
                self,
                items=(item,),
                orders=self.orders[[number]],
                batch_names=tuple(self.batch_names[row] for row in rows),
                batch_dc=self.batch_dc[rows],
                batch_item=np.zeros_like(rows),
                arrival=self.arrival[rows],
                quantity=self.quantity[rows],
            )
            parts.append((part, rows))
        return tuple(parts)

    @cached_property
    def demand(self) -> Floats:
        """Each hospital's units, all items together."""
        return self.orders.sum(axis=0)

    @property
    def hospital_count(self) -> int:
        return len(self.due)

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
        """The one DC that a hospital names or is left with, or else `OPEN`."""
        named = np.array([bool(hospital.dc) for hospital in self.scenario.hospitals], np.bool_)
        sole = (self.allowed.sum(axis=0) == 1) & (named | (self.dc_count > 1))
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
    def chains(self) -> tuple[Ints, ...]:
        """The rows of one item at one DC, in order of arrival, at `item * dc_count + dc`."""
        items = range(len(self.items))
        return tuple(own[self.batch_item[own] == item] for item in items for own in self.dc_batches)

    @cached_property
    def supply(self) -> Floats:
        """Units by `[item, dc]`."""
        totals = _floats(self.quantity[rows].sum() for rows in self.chains)
        return totals.reshape(len(self.items), self.dc_count)

    @cached_property
    def dc_supply(self) -> Floats:
        """Each DC's units, all items together."""
        return self.supply.sum(axis=0)

    def stocked_at(self, dc: int, units: Floats) -> Floats:
        """When a DC has received so many units of the only item; infinite if it never does."""
        batches = self.dc_batches[dc]
        last = last_needed(self.quantity[batches], units, self.tolerance)
        return np.append(self.arrival[batches], np.inf)[last]


def only(chosen: Ints, count: int) -> Flags:
    """Flags by `[dc or team, hospital]`: the chosen one, or all of them where that is `OPEN`."""
    return (chosen == OPEN) | (chosen == np.arange(count)[:, None])


def _skilled(scenario: Scenario) -> Flags:
    """A hospital needs one team with all of its skills."""
    teams = [scenario.skills_of(team.name) for team in scenario.teams]
    needs = [scenario.skills_of(hospital.name) for hospital in scenario.hospitals]
    able = {needed: [needed <= skills for skills in teams] for needed in set(needs)}
    return (
        np.array([able[needed] for needed in needs], np.bool_)
        .reshape(len(needs), len(teams))
        .T.copy()
    )


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)
