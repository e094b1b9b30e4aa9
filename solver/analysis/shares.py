"""Split each late hospital's lateness among its causes.

The hindrances are lifted one after another, and the routes are timed again after each.
A cause's share is the lateness that goes when it is lifted.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal

import numpy as np

from solver.model.arrays import Floats
from solver.model.plan import TIME_TOLERANCE, Plan, Shipment, Visit
from solver.routing.bounds import soonest_starts
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import evaluate, start_times
from solver.rules.network import Network
from solver.rules.timing import no_rest, resumption, start_time

Part = Literal[
    "held", "supplies", "closed_trip", "closure", "delivery", "rest", "workload", "skill", "due"
]
PARTS: Mapping[Part, str] = {
    "held": "Held by the plan",
    "supplies": "Waiting for batches",
    "closed_trip": "Closed trips",
    "closure": "Closed sites",
    "delivery": "Distance from the DCs",
    "rest": "Rest",
    "workload": "The team's route",
    "skill": "Scarce skills",
    "due": "Due too soon",
}
# So far below what counts as late that every late hospital has a share.
NOISE = TIME_TOLERANCE / 20


@dataclass(frozen=True)
class Limit:
    """What keeps the work at `hospital` from starting before `time`.

    That is the `items` from `batch` at `dc`, or the way from `dc`, or else the stop itself.
    """

    hospital: str
    time: float = 0.0
    dc: str | None = None
    batch: str | None = None
    items: tuple[str | None, ...] = ()


@dataclass(frozen=True)
class Share:
    """`hours` of a hospital's lateness that are down to `part`, and where they arise."""

    part: Part
    hours: float
    origin: Limit


Limits = dict[str, Limit]
Visits = dict[str, Visit]


def batch_limits(network: Network, plan: Plan, *, closures: bool = True) -> list[Limit]:
    """When each batch that a hospital draws on can be there."""
    scenario, limits = network.scenario, dict[tuple[str, str], Limit]()
    arrivals = {batch.name: batch.arrival for batch in scenario.batches}
    for load, trip in zip(plan.shipments, delivery_hours(network, plan.shipments), strict=True):
        there = max(arrivals[load.batch], closures * scenario.closed_until(load.dc)) + trip
        key = load.hospital, load.batch
        items = dict.fromkeys([*(limits[key].items if key in limits else ()), load.item])
        limits[key] = Limit(load.hospital, there, load.dc, load.batch, tuple(items))
    return list(limits.values())


def delivery_hours(network: Network, loads: Sequence[Shipment]) -> list[float]:
    """In a replanned past, a road may have been quicker than it is now."""
    trips = network.travel.trips([(load.dc, load.hospital) for load in loads])
    return [min(trip, s.arrival - s.departure) for s, trip in zip(loads, trips, strict=True)]


def possible_start(
    network: Network, team: int, hospital: str, arrival: float, ready: float
) -> float:
    """The start that a plan gives, if it holds nothing back."""
    start = start_time(network.shifts, team, arrival, ready)
    takes_time = network.service[network.travel.index[hospital]] > 0
    return resumption(network.shifts, team, start) if takes_time else start


class Hindrances:
    """A plan's routes, timed with fewer and fewer hindrances.

    Supplies are unlimited when every DC holds all that is wanted from time zero.
    """

    def __init__(self, network: Network, plan: Plan) -> None:
        self.scenario = scenario = network.scenario
        self.network, self.plan, self.index = network, plan, network.travel.index
        routes = plan.routes
        stops = ([self.index[h] for h in routes.get(t.name, ())] for t in scenario.teams)
        # Closures go among the limits, so that they can be lifted.
        self.routed = replace(network.with_routes(stops), ready=np.zeros_like(network.ready))
        self.closed = [Limit(h.name, scenario.closed_until(h.name)) for h in scenario.hospitals]
        self.unlimited = _latest(self.closed, self._from_full_dcs(network))

    def with_unlimited_supplies(self) -> Visits:
        return self._timed(self.routed, self.unlimited)

    def soonest_finishes(self) -> Floats:
        """With unlimited supplies, no routes finish a hospital before this."""
        return _soonest(self.network, self._times(self.unlimited))

    def shares(self) -> dict[str, tuple[Share, ...]]:
        """For each late hospital, the largest first. They add up to its lateness."""
        late = {visit.hospital: visit for visit in self.plan.late_visits}
        left = {name: visit.tardiness for name, visit in late.items()}
        found: dict[str, dict[Part, Share]] = {name: {} for name in late}
        for part, finishes, origins in self._steps():
            for name, shares in found.items():
                gone = left[name] - max(0.0, finishes[name] - late[name].due)
                if gone > NOISE:
                    left[name] -= gone
                    same = shares.get(part, Share(part, 0.0, Limit(name)))
                    origin = same.origin if same.hours > gone else origins.get(name, Limit(name))
                    shares[part] = Share(part, same.hours + gone, origin)
        return {n: tuple(sorted(s.values(), key=lambda s: -s.hours)) for n, s in found.items()}

    def _steps(self) -> Iterator[tuple[Part, Mapping[str, float], Limits]]:
        """Each part in turn, the finishes once it is lifted too, and what it held up."""
        scenario, reopened = self.scenario, self.network
        roads = [trip for trip in scenario.travel_times if trip.hours < math.inf]
        if len(roads) < len(scenario.travel_times):
            reopened = Network.of(scenario.replace(travel_times=roads))

        visits = {visit.hospital: visit for visit in self.plan.visits}
        limits = {name: Limit(name, visit.start) for name, visit in visits.items()}
        for part, lifted in self._waits(reopened):
            origins = self._origins(visits, limits, lifted)
            limits, visits = lifted, self._timed(self.routed, lifted)
            yield part, _finishes(visits), origins
        tireless, now = no_rest(len(scenario.teams)), self.routed.ready
        if scenario.shifts:
            yield "rest", _finishes(self._timed(replace(self.routed, shifts=tireless), {})), {}

        routings: dict[Part, Network] = {"workload": self.network}
        if reopened is not self.network:
            routings["closed_trip"] = reopened
        if scenario.skills:
            routings["skill"] = Network.of(reopened.scenario.replace(skills=()), reopened.travel)
        for part, network in routings.items():
            soonest = _soonest(replace(network, shifts=tireless, ready=now), now)
            finishes = {name: float(soonest[self.index[name]]) for name in visits}
            yield part, finishes, {}
        origins = {name: Limit(name, finish) for name, finish in finishes.items()}
        yield "due", dict.fromkeys(visits, -math.inf), origins

    def _waits(self, reopened: Network) -> Iterator[tuple[Part, Limits]]:
        """Each part that keeps teams waiting, with the limits that are left once it is lifted."""
        network, plan, closures = self.network, self.plan, bool(self.scenario.closures)
        direct = self._from_full_dcs(reopened)
        nearest = self._from_full_dcs(reopened, closures=False)
        # To blame is the DC that would serve better, were it not cut off or closed.
        unlimited = _latest(self.closed, _blaming(self._from_full_dcs(network), direct))
        yield "held", _latest(self.closed, batch_limits(network, plan))
        if closures:
            yield (
                "closure",
                _latest(unlimited.values(), batch_limits(network, plan, closures=False)),
            )
        yield "supplies", unlimited
        yield "closed_trip", _latest(self.closed, _blaming(direct, nearest))
        if closures:
            yield "closure", _latest(nearest)
        yield "delivery", {}

    def _from_full_dcs(self, network: Network, closures: bool = True) -> list[Limit]:
        scenario = self.scenario
        opens = np.array([closures * scenario.closed_until(dc.name) for dc in scenario.dcs])
        there = opens[:, None] + network.open_delivery
        return [
            Limit(hospital.name, float(times.min()), scenario.dcs[times.argmin()].name)
            for hospital, times in zip(scenario.hospitals, there.T, strict=True)
            if scenario.dcs and scenario.needs(hospital.name)
        ]

    def _origins(self, visits: Visits, limits: Limits, lifted: Limits) -> Limits:
        """For each stop, the last limit up to there whose lifting lets the team start sooner."""
        found, routes = {}, self.plan.routes
        for team, site in enumerate(self.scenario.teams):
            origin = None
            for name in routes.get(site.name, ()):
                visit, ready = visits[name], lifted.get(name, Limit(name)).time
                sooner = possible_start(self.network, team, name, visit.arrival, ready)
                if sooner < visit.start - NOISE:
                    origin = limits.get(name)
                found[name] = origin or Limit(name)
        return found

    def _timed(self, network: Network, limits: Limits) -> Visits:
        plan = evaluate(network, {}, start_times(network, self._times(limits)))
        return {visit.hospital: visit for visit in plan.visits}

    def _times(self, limits: Limits) -> Floats:
        times = np.zeros(self.network.hospital_count)
        times[[self.index[name] for name in limits]] = [limit.time for limit in limits.values()]
        return times


def _soonest(network: Network, supplied: Floats) -> Floats:
    """Teams of the same skills at a time, so that none comes by way of another's stops."""
    problem, starts = RouteProblem.of(network, True), []
    for able in np.unique(network.may_serve, axis=0):
        alike = (network.may_serve == able).all(axis=1, keepdims=True)
        own = replace(problem, may_serve=problem.may_serve & alike)
        starts.append(soonest_starts(own, np.where(able, supplied, np.inf)))
    # A service takes at least its own hours, so with shifts this is a bound.
    return np.min(starts, axis=0) + network.service


def _finishes(visits: Visits) -> dict[str, float]:
    return {name: visit.finish for name, visit in visits.items()}


def _latest(*limits: Iterable[Limit]) -> Limits:
    return {limit.hospital: limit for limit in sorted(chain(*limits), key=lambda x: x.time)}


def _blaming(limits: list[Limit], better: list[Limit]) -> list[Limit]:
    return [replace(limit, dc=other.dc) for limit, other in zip(limits, better, strict=True)]
