"""Replay a plan under random times, to see how much of it depends on luck."""

import math
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from solver.analysis.shares import batch_limits, delivery_hours, possible_start
from solver.model.arrays import Floats
from solver.model.errors import refusal
from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.scenario import Scenario
from solver.rules.network import Network
from solver.rules.timing import Shifts, arrival_time, departure_time, finish_time, rests

REPLAYS = 1000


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
            raise refusal("An uncertainty is out of range.", "Give 0 or more.")


@dataclass(frozen=True, eq=False)
class Replays:
    """`finish[visit, replay]`, with visits in the order of `plan.visits`."""

    plan: Plan
    finish: Floats

    @property
    def tardiness(self) -> Floats:
        """Hours late, by `[visit, replay]`."""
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
    uncertainty: Uncertainty | None = None,
    *,
    ship_early: bool = False,
    replays: int = REPLAYS,
    seed: int = 0,
) -> Replays:
    """Replay a valid `plan` of `scenario`, `replays` times. The same `seed` gives the same ones.

    Nobody replans: routes and shipments stay, and work starts once all is there. Shifts and
    closures hold as given. A truck leaves at its planned time, or when its load is in if that is
    later. With `ship_early` it leaves as soon as its load is in.
    """
    if replays < 1 or seed < 0:
        problem = f"There are {replays} replays, with the seed {seed}."
        raise refusal(problem, "Give 1 replay or more, and a seed of 0 or more.")
    uncertainty, network = uncertainty or Uncertainty(), Network.of(scenario)
    random, travel, shifts = np.random.default_rng(seed), network.travel, network.shifts

    def factor(deviation: float) -> Floats:
        variance = math.log1p(deviation**2)
        return np.exp(math.sqrt(variance) * random.standard_normal(replays) - variance / 2)

    def delay(mean: float) -> Floats:
        return mean * random.standard_exponential(replays)

    stocked = {
        batch.name: batch.arrival + delay(uncertainty.batch if batch.arrival else 0)
        for batch in scenario.batches
    }
    supplied = {h.name: np.full(replays, scenario.closed_until(h.name)) for h in scenario.hospitals}
    soonest = {h.name: scenario.closed_until(h.name) for h in scenario.hospitals}
    for limit in batch_limits(network, plan):
        soonest[limit.hospital] = max(soonest[limit.hospital], limit.time)
    # The items of one batch travel together.
    loads = list({(s.batch, s.hospital, s.departure): s for s in plan.shipments}.values())
    for load, trip in zip(loads, delivery_hours(network, loads), strict=True):
        planned = scenario.closed_until(load.dc) if ship_early else load.departure
        there = np.maximum(stocked[load.batch], planned) + trip * factor(uncertainty.travel)
        np.maximum(supplied[load.hospital], there, out=supplied[load.hospital])

    # Each team's last place, and when it is free there: in the plan, and in each replay.
    teams = {
        team.name: (number, team.name, team.release, team.release + delay(uncertainty.release))
        for number, team in enumerate(scenario.teams)
    }
    finish = np.empty((len(plan.visits), replays))
    for row, visit in enumerate(plan.visits):
        name, (team, place, planned, free) = visit.hospital, teams[visit.team]
        (trip,) = travel.trips([(place, name)])
        trip = min(trip, visit.arrival - visit.departure)  # As for deliveries.
        arrival = arrival_time(shifts, team, visit.departure, trip)
        start = _held(visit.start, possible_start(network, team, name, arrival, soonest[name]))
        leaves = _held(visit.departure, departure_time(shifts, team, planned, trip))
        finish[row] = _finishes(
            shifts,
            team,
            np.maximum(free, leaves),
            trip * factor(uncertainty.travel),
            np.maximum(supplied[name], start),
            network.service[travel.index[name]] * factor(uncertainty.service),
        )
        teams[visit.team] = team, name, visit.finish, finish[row]
    return Replays(plan, finish)


def _finishes(shifts: Shifts, team: int, free: Any, trip: Any, ready: Floats, work: Any) -> Any:
    """One stop, in every replay. For a team that never rests, the rules take whole arrays."""
    if rests(shifts, team):
        from solver.analysis.stress_kernel import finishes

        return finishes(shifts, team, free, trip, ready, work)
    start: Any = np.maximum(arrival_time(shifts, team, free, trip), ready)
    return finish_time(shifts, team, start, work)


def _held(planned: float, possible: float) -> float:
    """A time that the plan sets later than it need be is kept to. Any other may come sooner."""
    return planned if planned > possible + TIME_TOLERANCE else 0.0
