"""The day-by-day simulation of section 6.1. docs/studies.md gives its rules in words."""

from collections import deque
from dataclasses import dataclass
from math import dist

from solver.studies.world import Day, Point, World

DAY_HOURS = 24.0
UNITS_AN_HOUR = 5
NOISE = 1e-9


@dataclass(frozen=True)
class Policy:
    """If `mobile`, the last DC moves each night. `depots` hold up to `depot_units` each."""

    mobile: bool = False
    earlier_batch: bool = False
    depots: tuple[Point, ...] = ()
    depot_units: float = 0.0


@dataclass(slots=True)
class Store:
    """A DC or a depot: its hours to each hospital, its stock, and when that can leave today."""

    place: Point
    hours: list[float]
    stock: float = 0.0
    ready: float = 0.0


class Simulation:
    """`held` is the stock at each hospital, and `used` all that teams have used so far."""

    def __init__(self, world: World, policy: Policy) -> None:
        self.world, self.policy = world, policy
        self.hospitals = range(len(world.hospitals))
        # Teams stand at hospitals or at bases, which are numbered after the hospitals.
        self._hours = [self._hours_from(place) for place in (*world.hospitals, *world.bases)]
        self._nearest = [sorted(self.hospitals, key=row.__getitem__) for row in self._hours]
        self._bases = range(len(world.hospitals), len(self._hours))
        self._team_at = list(self._bases)
        self.dcs = [Store(place, self._hours_from(place)) for place in world.dcs]
        self.depots = [Store(place, self._hours_from(place)) for place in policy.depots]
        self._sources = self._rank_sources()
        self.held = [0.0] * len(world.hospitals)
        self._backlog = [0.0] * len(world.hospitals)
        self.used, self._first_day = 0.0, True

    def run_day(self, day: Day) -> list[float]:
        """Each hospital's lateness on this day."""
        forecast = [units + owed for units, owed in zip(day.forecast, self._backlog, strict=True)]
        least = 1.0 if self.world.appendix else 0.0
        demand = [max(least, a + b) for a, b in zip(forecast, day.surprise, strict=True)]
        by_due = [h for h in sorted(self.hospitals, key=day.due.__getitem__) if demand[h] > 0]
        for dc, units, arrival in zip(self.dcs, day.batch, day.arrival, strict=True):
            dc.stock, dc.ready = dc.stock + units, arrival
        if self.policy.mobile and not self._first_day:
            self._move(day, forecast, by_due)
        self._first_day = False
        lateness = self._visit(demand, day.due, self._ship(demand, by_due))
        self._restock_depots()
        return lateness

    def _hours_from(self, place: Point) -> list[float]:
        return [dist(place, hospital) for hospital in self.world.hospitals]

    def _rank_sources(self) -> list[list[Store]]:
        stores = self.depots + self.dcs
        return [sorted(stores, key=lambda store: store.hours[h]) for h in self.hospitals]

    def _move(self, day: Day, forecast: list[float], by_due: list[int]) -> None:
        mobile = self.dcs[-1]
        if self.policy.earlier_batch:
            mobile.ready = day.earlier_arrival
        if by_due:
            target = forecast.index(max(forecast)) if self.world.appendix else by_due[0]
            mobile.place, mobile.hours = self.world.hospitals[target], self._hours[target]
            self._sources = self._rank_sources()

    def _ship(self, demand: list[float], by_due: list[int]) -> dict[int, float]:
        """When each hospital has its whole order. One that gets less asks again tomorrow."""
        supplied, held = {}, self.held
        self._backlog = [0.0] * len(demand)
        for h in by_due:
            wanted, there = demand[h] - held[h], 0.0
            for store in self._sources[h]:
                if wanted <= NOISE:
                    break
                if store.stock > NOISE:
                    units = min(wanted, store.stock)
                    store.stock -= units
                    held[h] += units
                    wanted -= units
                    there = max(there, store.ready + store.hours[h])
            if wanted <= NOISE:
                supplied[h] = there
            else:
                self._backlog[h] = demand[h]
        return supplied

    def _visit(
        self, demand: list[float], due: list[float], waiting: dict[int, float]
    ) -> list[float]:
        """Teams take turns to go to the nearest hospital that is supplied and not yet served."""
        appendix = self.world.appendix
        if not appendix:
            self._team_at = list(self._bases)
        lateness = [DAY_HOURS if units > 0 else 0.0 for units in demand]
        turns = deque((team, 0.0) for team in range(len(self._team_at)))
        while turns and waiting:
            team, free = turns.popleft()
            here = self._team_at[team]
            h = self._team_at[team] = next(filter(waiting.__contains__, self._nearest[here]))
            start = max(free + self._hours[here][h], waiting[h])
            if start < DAY_HOURS:
                finish = start if appendix else start + demand[h] / UNITS_AN_HOUR
                lateness[h] = max(0.0, finish - due[h])
                self.held[h] -= demand[h]
                self.used += demand[h]
                del waiting[h]
                turns.append((team, finish))
        return lateness

    def _restock_depots(self) -> None:
        """From what the DCs have left once every order is met, nearest first."""
        for depot in self.depots:
            depot.ready = 0.0
            for hours, number in sorted(
                (dist(dc.place, depot.place), number) for number, dc in enumerate(self.dcs)
            ):
                dc = self.dcs[number]
                if (units := min(self.policy.depot_units - depot.stock, dc.stock)) > NOISE:
                    dc.stock -= units
                    depot.stock += units
                    depot.ready = max(depot.ready, dc.ready + hours - DAY_HOURS)


def mean_lateness(world: World, policy: Policy) -> float:
    """Hours for each hospital and day: the measure of Table 6.2."""
    simulation = Simulation(world, policy)
    total = sum(sum(simulation.run_day(day)) for day in world.days)
    return total / (len(world.days) * len(world.hospitals))
