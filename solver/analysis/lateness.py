"""Trace each late hospital's delay back to where it began."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from solver.analysis.shares import Hindrances, Limit, Part, Share, batch_limits, possible_start
from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Scenario
from solver.rules.network import Network
from solver.rules.timing import arrival_time, rests

Kind = Literal["batch", "earlier_wait", "workload", "due", "held", "closure", "rest"]


@dataclass(frozen=True)
class Cause:
    """One origin of a delay, at the stop named `hospital`.

    - `batch`: the late hospital's own supplies, from `batch`.
    - `earlier_wait`: supplies from `batch` for an earlier stop on the route.
    - `workload`: the team's release, and its trips and work since.
    - `due`: a due time that no routes could meet, even with unlimited supplies.
    - `held`: the plan itself starts a stop later than it could, as one replanned midway may.
    - `closure`: that stop opens only then. With a `batch`, it is that batch's DC that does.
    - `rest`: the team sets out for that stop, or starts there, only once its shift begins.
    """

    kind: Kind
    hospital: str
    batch: str | None = None


@dataclass(frozen=True)
class Delay:
    """A late visit. Removing `cause` and its `ties` together makes it less late.

    `supply_hours` of its lateness would go with unlimited supplies on the same routes. No routes
    could then finish it before `soonest_finish`. `stops_before` counts the team's earlier stops.
    `cause` is the nearest cause, which need not be the largest: `parts` has them all.
    """

    visit: Visit
    cause: Cause
    ties: tuple[Cause, ...]
    supply_hours: float
    soonest_finish: float
    stops_before: int
    shares: tuple[Share, ...] = ()

    @property
    def other_hours(self) -> float:
        return self.visit.tardiness - self.supply_hours

    @property
    def parts(self) -> dict[Part, float]:
        """Its hours of lateness by cause, the largest first."""
        return {share.part: share.hours for share in self.shares}


def delays(scenario: Scenario, plan: Plan) -> tuple[Delay, ...]:
    """The plan's late visits, most hours late first."""
    if not plan.late_visits:
        return ()
    network = Network.of(scenario)
    hindrances = Hindrances(network, plan)
    supplied, soonest = hindrances.with_unlimited_supplies(), hindrances.soonest_finishes()
    shares, limits = hindrances.shares(), defaultdict(list)
    for limit in (*batch_limits(network, plan), *(x for x in hindrances.closed if x.time)):
        limits[limit.hospital].append(limit)

    found = []
    for team, site in enumerate(scenario.teams):
        route = [visit for visit in plan.visits if visit.team == site.name]
        for place, visit in enumerate(route):
            if not visit.late:
                continue
            name, best = visit.hospital, float(soonest[hindrances.index[visit.hospital]])
            causes = [Cause("due", name)]
            if best <= visit.due + TIME_TOLERANCE:
                causes = list(_origins(hindrances.routed, team, route[: place + 1], limits))
            saved = max(0.0, visit.tardiness - supplied[name].tardiness)
            # The last one found is the oldest, and the only one that a team had to wait for.
            cause, ties = causes[-1], tuple(causes[:-1])
            found.append(Delay(visit, cause, ties, saved, best, place, shares[name]))
    return tuple(sorted(found, key=lambda delay: -delay.visit.tardiness))


def _origins(
    network: Network, team: int, route: Sequence[Visit], limits: Mapping[str, list[Limit]]
) -> Iterator[Cause]:
    """Walk back while the team came just in time, naming all else that did so too."""
    for stop in reversed(range(len(route))):
        visit, name = route[stop], route[stop].hospital
        free = route[stop - 1].finish if stop else network.release[team]
        just = visit.start - TIME_TOLERANCE
        last = [limit for limit in limits[name] if limit.time >= just]
        for limit in last:
            kind: Kind = "batch" if visit is route[-1] else "earlier_wait"
            yield Cause("closure" if _is_closure(network, limit) else kind, name, limit.batch)
        if free + visit.arrival - visit.departure < just:
            if not last:
                yield Cause("rest" if _rested(network, team, free, visit, limits) else "held", name)
            return
    yield Cause("workload", route[-1].hospital)


def _is_closure(network: Network, limit: Limit) -> bool:
    opens = network.scenario.closed_until(limit.dc or limit.hospital)
    batches = network.scenario.batches if opens and limit.batch else ()
    return bool(opens) and all(b.arrival < opens for b in batches if b.name == limit.batch)


def _rested(
    network: Network, team: int, free: float, visit: Visit, limits: Mapping[str, list[Limit]]
) -> bool:
    """Whether the team's shifts allow no sooner start."""
    shifts, leg = network.shifts, network.leg[network.travel.index[visit.hospital]]
    ready = max((limit.time for limit in limits[visit.hospital]), default=0.0)
    soonest = possible_start(
        network, team, visit.hospital, arrival_time(shifts, team, free, leg), ready
    )
    return rests(shifts, team) and soonest >= visit.start - TIME_TOLERANCE
