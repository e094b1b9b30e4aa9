"""Trace each late hospital's delay back to where it began."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Scenario
from solver.routing.bounds import soonest_starts
from solver.routing.problem import RouteProblem
from solver.rules.evaluate import evaluate, start_times
from solver.rules.network import Network

Kind = Literal["batch", "earlier_wait", "workload", "due", "held"]


@dataclass(frozen=True)
class Cause:
    """One origin of a delay, at the stop named `hospital`.

    - `batch`: the late hospital's own supplies, from `batch`.
    - `earlier_wait`: supplies from `batch` for an earlier stop on the route.
    - `workload`: the team's release, and its trips and work since.
    - `due`: a due time that no routes could meet, even with unlimited supplies.
    - `held`: the plan itself starts a stop later than it could, as one replanned midway may.
    """

    kind: Kind
    hospital: str
    batch: str | None = None


@dataclass(frozen=True)
class Delay:
    """A late visit. Removing `cause` and its `ties` together makes it less late.

    `supply_hours` of its lateness would go with unlimited supplies on the same routes.
    `soonest_finish` is the best that any routes could do then. `stops_before` counts the team's
    earlier stops.
    """

    visit: Visit
    cause: Cause
    ties: tuple[Cause, ...]
    supply_hours: float
    soonest_finish: float
    stops_before: int

    @property
    def other_hours(self) -> float:
        return self.visit.tardiness - self.supply_hours


def delays(scenario: Scenario, plan: Plan) -> tuple[Delay, ...]:
    """The plan's late visits, most hours late first.

    Supplies are unlimited when every DC holds all that is wanted from time zero.
    """
    if not plan.late_visits:
        return ()
    network = Network.of(scenario)
    index, routes = network.travel.index, plan.routes
    planned = network.with_routes(
        [index[h] for h in routes.get(t.name, ())] for t in scenario.teams
    )
    road = np.where(network.allowed, network.delivery, np.inf).min(axis=0, initial=np.inf)
    supplied = np.where(network.demand > 0, road, 0.0)
    best = {v.hospital: v for v in evaluate(planned, {}, start_times(planned, supplied)).visits}
    soonest = soonest_starts(RouteProblem.of(network, True), supplied) + network.service

    batches = {name: number for number, name in enumerate(network.batch_names)}
    reach: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for shipment in plan.shipments:
        pair = batches[shipment.batch], index[shipment.hospital]
        reach[shipment.hospital][shipment.batch] = network.reach[pair]

    visits, found = {visit.hospital: visit for visit in plan.visits}, []
    for team in scenario.teams:
        route = [visits[name] for name in routes.get(team.name, ())]
        for place, visit in enumerate(route):
            if not visit.late:
                continue
            number = index[visit.hospital]
            if soonest[number] > visit.due + TIME_TOLERANCE:
                causes = [Cause("due", visit.hospital)]
            else:
                causes = list(_origins(route, place, team.release, reach))
            left = min(visit.tardiness, best[visit.hospital].tardiness)
            # The last one found is the oldest, and the only one that a team had to wait for.
            cause, ties = causes[-1], tuple(causes[:-1])
            found.append(
                Delay(visit, cause, ties, visit.tardiness - left, float(soonest[number]), place)
            )
    return tuple(sorted(found, key=lambda delay: -delay.visit.tardiness))


def _origins(
    route: Sequence[Visit], place: int, release: float, reach: Mapping[str, Mapping[str, float]]
) -> Iterator[Cause]:
    """Walk back while the team came just in time, naming all else that did so too."""
    for stop in range(place, -1, -1):
        visit = route[stop]
        free = route[stop - 1].finish if stop else release
        limit = visit.start - TIME_TOLERANCE
        last = [batch for batch, time in reach[visit.hospital].items() if time >= limit]
        for batch in last:
            yield Cause("batch" if stop == place else "earlier_wait", visit.hospital, batch)
        if math.fsum([free, visit.arrival, -visit.departure]) < limit:
            if not last:
                yield Cause("held", visit.hospital)
            return
    yield Cause("workload", route[place].hospital)
