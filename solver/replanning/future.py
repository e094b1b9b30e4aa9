"""The part of a plan that is still open, as a network, and how it is joined to the past."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.plan import Plan
from solver.model.ranking import Rank, loss
from solver.model.situation import Situation
from solver.rules.evaluate import decisions_in, evaluate, objective_of
from solver.rules.network import Allocation, Network

Routes = Mapping[str, Sequence[str]]


class Proposal(NamedTuple):
    """What is left to decide: each team's further stops, and the stock still to leave for each."""

    network: Network
    allocation: Allocation

    @property
    def rank(self) -> Rank:
        left_out = self.network.weight[self.network.team_of < 0]
        return Rank(*loss(left_out.tolist()), objective_of(*self))


class Future:
    """The `hospitals` that are waiting and the `teams` that are at work.

    `bound_for` has the hospital that each travelling team serves next, if it is served at all.
    `sent_by` has the DCs whose stock has left for each hospital. Units below `noise` are none.
    """

    def __init__(self, situation: Situation) -> None:
        scenario, lost, self.situation = situation.scenario, situation.ledger.lost_teams, situation
        self.hospitals = {h.name: h for h in scenario.hospitals if h.name not in situation.started}
        self.teams = {team.name: team for team in scenario.teams if team.name not in lost}
        self.noise = 1e-12 * sum(h.demand for h in scenario.hospitals) + 1e-12
        self.sent_by: defaultdict[str, set[str]] = defaultdict(set)
        for shipment in situation.sent:
            self.sent_by[shipment.hospital].add(shipment.dc)
        self.bound_for = {
            team: leg.site
            for team in self.teams
            if (leg := situation.whereabouts[team].leg)
            and leg.site in self.hospitals
            and leg.arrival > situation.now
        }

    def given_routes(self) -> dict[str, list[str]]:
        """Each team's further stops. One that it has passed by is free again, unless locked."""
        routes, plan_routes = {}, self.situation.plan.routes
        for name, team in self.teams.items():
            behind = {*self.situation.started, self.situation.whereabouts[name].site}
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

    @cached_property
    def network(self) -> Network:
        """Teams start where and when they come free, on their given routes.

        Orders and batches are less what has left, and a hospital is ready once that is there.
        One that no team could take is left out.
        """
        now, scenario, routes = self.situation, self.situation.scenario, self.given_routes()
        routed = {stop for route in routes.values() for stop in route}
        room = not all(team.locked for team in self.teams.values())
        need = {name: h.demand for name, h in self.hospitals.items() if room or name in routed}
        stock = {batch.name: batch.quantity for batch in scenario.batches}
        ready = dict.fromkeys(need, now.now)
        for shipment in now.sent:
            stock[shipment.batch] -= shipment.quantity
            if (name := shipment.hospital) in need:
                need[name] -= shipment.quantity
                ready[name] = max(ready[name], shipment.arrival)

        hospitals = []
        for name, units in need.items():
            hospital, single = self.hospitals[name], scenario.settings.sourcing == "single"
            dc = hospital.dc or (min(self.sent_by[name], default=None) if single else None)
            demand = units if units > self.noise + 1e-9 else 0.0
            hospitals.append(hospital.model_copy(update={"demand": demand, "dc": dc}))
        batches = [
            b.model_copy(update={"arrival": max(b.arrival, now.now), "quantity": stock[b.name]})
            for b in scenario.batches
            if stock[b.name] > self.noise
        ]
        teams = [
            team.model_copy(update={"release": now.whereabouts[t].free, "route": tuple(routes[t])})
            for t, team in self.teams.items()
        ]
        rest = scenario.replace(hospitals=hospitals, batches=batches, teams=teams, travel_times=())
        at = {site: site for site in rest.sites} | {t: now.whereabouts[t].site for t in self.teams}
        network = Network.of(rest, now.travel.between(at))
        first = np.array([name in self.bound_for.values() for name in need], np.bool_)
        own = network.team_of == np.arange(len(teams))[:, None]
        return replace(
            network,
            ready=np.array([*ready.values()]),
            may_serve=network.may_serve & (own | ~first),
            comes_first=first,
        )

    def on(self, routes: Routes) -> Network:
        """The network, with these further stops for every team."""
        numbers = self.network.travel.index
        return self.network.with_routes([numbers[s] for s in routes[team]] for team in self.teams)

    @cached_property
    def planned(self) -> Allocation:
        """The shipments that the plan has yet to send, from batches that are still there."""
        now, sites = self.situation, self.network.travel.index
        due = (
            s for s in now.plan.shipments if s.hospital in sites and not now.is_past(s.departure)
        )
        return decisions_in(self.network, Plan((), tuple(due)))[1]

    def joined(self, proposal: Proposal) -> Situation:
        """The past as it was, followed by the proposal."""
        now, ahead = self.situation, evaluate(*proposal)
        visits, detours = [], list(now.ledger.detours)
        for team, where in now.whereabouts.items():
            further = [visit for visit in ahead.visits if visit.team == team]
            if (leg := where.leg) and further and further[0].hospital == leg.site:
                further[0] = replace(further[0], departure=leg.departure, arrival=leg.arrival)
            elif leg:
                detours.append(leg)
            visits += [*(visit for visit in now.started.values() if visit.team == team), *further]

        served = {visit.hospital for visit in visits}
        shipments = [s for s in (*now.sent, *ahead.shipments) if s.hospital in served]
        shipments.sort(key=lambda s: (s.departure, s.batch, s.hospital))
        unserved = tuple(name for name in self.hospitals if name not in served)
        parked = tuple(shipment for shipment in now.sent if shipment.hospital not in served)
        ledger = replace(now.ledger, detours=tuple(detours), parked=parked)
        return Situation.of(now.scenario, Plan(tuple(visits), tuple(shipments), unserved), ledger)
