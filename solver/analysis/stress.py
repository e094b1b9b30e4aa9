"""Replay a plan under random times, to see how much of it depends on luck."""

import math
from collections import defaultdict
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from solver.model.arrays import Floats
from solver.model.errors import Fault, InputError
from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.rules.timing import arrival_time, finish_time, no_rest, start_time

REPLAYS = 1000
# For a team that never rests, the timing rules take every replay at once.
_arrivals: Any = arrival_time
_finishes: Any = finish_time


@dataclass(frozen=True)
class Uncertainty:
    """How far times stray from the plan. Every draw is independent of the others.

    Each trip and service is multiplied by a lognormal factor of mean 1, whose standard deviation
    is `travel` or `service`. Each batch and team is late by an exponential time, whose mean in
    hours is `batch` or `release`. Stock that is there at time zero is never late.
    """

    travel: float = 0.2
    service: float = 0.2
    batch: float = 1.0
    release: float = 0.5

    def __post_init__(self) -> None:
        if not all(0 <= size < math.inf for size in astuple(self)):
            raise InputError([Fault("An uncertainty is out of range.", "Give 0 or more.")])


@dataclass(frozen=True, eq=False)
class Replays:
    """`finish[visit, replay]`, with visits in the order of `plan.visits`."""

    plan: Plan
    finish: Floats

    @property
    def tardiness(self) -> Floats:
        due = np.array([visit.due for visit in self.plan.visits])
        return np.maximum(0, self.finish - due[:, None])

    @property
    def chance_late(self) -> Floats:
        """For each visit, the share of replays in which it is late."""
        return (self.tardiness > TIME_TOLERANCE).mean(axis=1)

    @property
    def totals(self) -> Floats:
        """Each replay's weighted lateness."""
        return np.array([visit.weight for visit in self.plan.visits]) @ self.tardiness


def stress_test(
    scenario: Scenario,
    plan: Plan,
    uncertainty: Uncertainty,
    *,
    ship_early: bool = False,
    replays: int = REPLAYS,
    seed: int = 0,
) -> Replays:
    """Nobody replans: routes and shipments stay, and work starts once all is there.

    A shipment leaves at its planned time, or when its batch is in if that is later. With
    `ship_early` it leaves as soon as its batch is in.
    """
    random, travel = np.random.default_rng(seed), Travel(scenario)

    def factor(deviation: float) -> Floats:
        variance = math.log1p(deviation**2)
        return np.exp(math.sqrt(variance) * random.standard_normal(replays) - variance / 2)

    def delay(mean: float) -> Floats:
        return mean * random.standard_exponential(replays)

    stocked = {
        batch.name: batch.arrival + delay(uncertainty.batch if batch.arrival else 0)
        for batch in scenario.batches
    }
    supplied: defaultdict[str, Floats] = defaultdict(lambda: np.zeros(replays))
    soonest: defaultdict[str, float] = defaultdict(float)
    arrivals = {batch.name: batch.arrival for batch in scenario.batches}
    trips = travel.trips([(s.dc, s.hospital) for s in plan.shipments])
    for shipment, trip in zip(plan.shipments, trips, strict=True):
        leaves = np.maximum(stocked[shipment.batch], 0 if ship_early else shipment.departure)
        name = shipment.hospital
        supplied[name] = np.maximum(supplied[name], leaves + trip * factor(uncertainty.travel))
        soonest[name] = max(soonest[name], arrivals[shipment.batch] + trip)

    # Each team's last place, and when it is free there: in the plan, and in each replay.
    teams = {
        team.name: (number, team.name, team.release, team.release + delay(uncertainty.release))
        for number, team in enumerate(scenario.teams)
    }
    service = {hospital.name: hospital.service_time for hospital in scenario.hospitals}
    finish, shifts = np.empty((len(plan.visits), replays)), no_rest(len(teams))
    for row, visit in enumerate(plan.visits):
        name, (team, place, planned, free) = visit.hospital, teams[visit.team]
        (trip,) = travel.trips([(place, name)])
        there = arrival_time(shifts, team, visit.departure, trip)
        ready = _held(visit.start, start_time(shifts, team, there, soonest[name]))
        leaves = np.maximum(free, _held(visit.departure, planned))
        arrival = _arrivals(shifts, team, leaves, trip * factor(uncertainty.travel))
        start = np.maximum(arrival, np.maximum(supplied[name], ready))
        finish[row] = _finishes(shifts, team, start, service[name] * factor(uncertainty.service))
        teams[visit.team] = team, name, visit.finish, finish[row]
    return Replays(plan, finish)


def _held(planned: float, possible: float) -> float:
    """A time that the plan sets later than it need be is kept to. Any other may come sooner."""
    return planned if planned > possible + TIME_TOLERANCE else 0.0
