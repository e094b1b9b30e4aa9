"""The part of a plan that is still open, and the evaluator that joins it to the past."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.model.plan import Plan, Shipment, Visit
from solver.model.ranking import loss
from solver.model.situation import Situation

Routes = Mapping[str, Sequence[str]]
# Units by batch.
Draw = dict[str, float]


@dataclass(frozen=True)
class Draft:
    """What is left to decide: each team's further stops, and the stock still to leave for each."""

    routes: Routes
    draws: Mapping[str, Draw]


class Future:
    """`need` and `stock` are what has yet to leave a DC. `ready` is when the rest is there.

    `bound_for` has the hospital that each travelling team serves next, if it is served at all.
    """

    def __init__(self, situation: Situation) -> None:
        scenario, self.situation = situation.scenario, situation
        self.hospitals = {h.name: h for h in scenario.hospitals if h.name not in situation.started}
        self.batches = {batch.name: batch for batch in scenario.batches}
        self.teams = {
            t.name: t for t in scenario.teams if t.name not in situation.ledger.lost_teams
        }
        self.single = scenario.settings.sourcing == "single"
        self.noise = 1e-12 * sum(h.demand for h in scenario.hospitals) + 1e-12

        need = {name: hospital.demand for name, hospital in self.hospitals.items()}
        stock = {name: batch.quantity for name, batch in self.batches.items()}
        self.ready = dict.fromkeys(self.hospitals, situation.now)
        self.sent_by: dict[str, set[str]] = {name: set() for name in self.hospitals}
        for shipment in situation.sent:
            stock[shipment.batch] -= shipment.quantity
            if (name := shipment.hospital) in need:
                need[name] -= shipment.quantity
                self.ready[name] = max(self.ready[name], shipment.arrival)
                self.sent_by[name].add(shipment.dc)
        self.need = {name: left if left > self.noise + 1e-9 else 0.0 for name, left in need.items()}
        self.stock = {name: left for name, left in stock.items() if left > self.noise}
        self.available = {b: max(self.batches[b].arrival, situation.now) for b in self.stock}
        self.only_dc = {
            name: hospital.dc or (min(self.sent_by[name], default=None) if self.single else None)
            for name, hospital in self.hospitals.items()
        }
        self.bound_for = {
            team: leg.site
            for team in self.teams
            if (leg := situation.stands[team].leg)
            and leg.site in self.hospitals
            and leg.arrival > situation.now
        }
        self._rows: dict[str, dict[str, float]] = {}

    def hours(self, origin: str, hospital: str) -> float:
        if origin not in self._rows:
            travel = self.situation.travel
            ends = np.array([travel.index[name] for name in self.hospitals], np.int64)
            row = travel.hours(travel.index[origin], ends).tolist()
            self._rows[origin] = dict(zip(self.hospitals, row, strict=True)) | {origin: 0.0}
        return self._rows[origin][hospital]

    def reach(self, batch: str, hospital: str) -> float:
        """When stock from a batch can be there; infinite if it may not go there."""
        dc = self.batches[batch].dc
        if self.only_dc[hospital] not in (None, dc):
            return math.inf
        return self.available[batch] + self.hours(dc, hospital)

    def given_routes(self) -> dict[str, list[str]]:
        """Each team's further stops. One that it has passed by is free again, unless locked."""
        routes, plan_routes = {}, self.situation.plan.routes
        for name, team in self.teams.items():
            behind = {*self.situation.started, self.situation.stands[name].site}
            last = max((at for at, stop in enumerate(team.route) if stop in behind), default=0)
            passed = [stop for stop in team.route[:last] if stop in self.hospitals]
            planned = plan_routes.get(name, ())
            routes[name] = [
                *(stop for stop in passed if stop in planned),
                *(stop for stop in team.route[last:] if stop in self.hospitals),
                *(
                    stop
                    for stop in passed
                    if stop not in planned and (team.locked or self.hospitals[stop].locked)
                ),
            ]
        return routes

    def planned_draws(self) -> dict[str, Draw]:
        """The shipments that the plan has yet to send."""
        draws: defaultdict[str, Draw] = defaultdict(dict)
        for s in self.situation.plan.shipments:
            if s.hospital in self.hospitals and not self.situation.is_past(s.departure):
                draws[s.hospital][s.batch] = draws[s.hospital].get(s.batch, 0.0) + s.quantity
        return dict(draws)

    def starts(self, draft: Draft) -> dict[str, float]:
        """Work starts as soon as the team and the supplies are both there."""
        starts = {}
        for team, route in draft.routes.items():
            stand = self.situation.stands[team]
            site, free = stand.site, stand.free
            for name in route:
                supplies = (self.reach(batch, name) for batch in draft.draws.get(name, ()))
                starts[name] = max(free + self.hours(site, name), self.ready[name], *supplies)
                site, free = name, starts[name] + self.hospitals[name].service_time
        return starts

    def cost(self, draft: Draft) -> tuple[float, int, float]:
        """The future's share of the plan's rank."""
        starts, sites = self.starts(draft), self.hospitals
        left_out = [site.weight for name, site in sites.items() if name not in starts]
        lateness = math.fsum(
            sites[name].weight * max(0.0, start + sites[name].service_time - sites[name].due)
            for name, start in starts.items()
        )
        return *loss(left_out), lateness

    def splice(self, draft: Draft) -> Situation:
        """The past as it was, followed by the draft."""
        now, starts = self.situation, self.starts(draft)
        visits, detours = [], list(now.ledger.detours)
        for team, stand in now.stands.items():
            visits += [visit for visit in now.started.values() if visit.team == team]
            route, site, free = draft.routes.get(team, ()), stand.site, stand.free
            if stand.leg and site not in route[:1]:
                detours.append(stand.leg)
            for name in route:
                trip = free, free + self.hours(site, name)
                if stand.leg and name == route[0] == stand.site:
                    trip = stand.leg.departure, stand.leg.arrival
                ward, start = self.hospitals[name], starts[name]
                site, free = name, start + ward.service_time
                visits.append(Visit(team, name, *trip, start, free, ward.due, ward.weight))

        unserved = tuple(name for name in self.hospitals if name not in starts)
        shipments = [shipment for shipment in now.sent if shipment.hospital not in unserved]
        for name, start in starts.items():
            for batch, units in draft.draws.get(name, {}).items():
                dc = self.batches[batch].dc
                leaves = max(self.available[batch], start - self.hours(dc, name))
                shipments.append(Shipment(batch, dc, name, units, leaves, start))
        shipments.sort(key=lambda s: (s.departure, s.batch, s.hospital))
        parked = tuple(shipment for shipment in now.sent if shipment.hospital in unserved)
        ledger = replace(now.ledger, detours=tuple(detours), parked=parked)
        return Situation.of(now.scenario, Plan(tuple(visits), tuple(shipments), unserved), ledger)
