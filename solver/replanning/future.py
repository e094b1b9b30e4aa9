"""The part of a plan that is still open, as a network, and how it is joined to the past."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.model.edits import with_tables
from solver.model.entities import Batch, Content, Hospital, Order, Team
from solver.model.plan import Plan
from solver.model.ranking import Rank, loss
from solver.model.scenario import Amounts, Scenario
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
        demand = sum(h.demand for h in scenario.hospitals) + sum(
            o.quantity for o in scenario.orders
        )
        self.noise = 1e-12 * demand + 1e-12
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
        """Each team's further stops. One that it has passed by or cannot serve is free again.

        A locked one stays even then.
        """
        routes, plan_routes = {}, self.situation.plan.routes
        for name, team in self.teams.items():
            behind = {*self.situation.started, self.situation.whereabouts[name].site}
            last = max((at for at, stop in enumerate(team.route) if stop in behind), default=0)
            passed = [stop for stop in team.route[:last] if stop in self.hospitals]
            planned = plan_routes.get(name, ())
            stops = (self.hospitals[stop] for stop in team.route if stop in self.hospitals)
            locked = {stop.name for stop in stops if team.locked or stop.locked}
            route = [
                *(stop for stop in passed if stop in planned),
                *(stop for stop in team.route[last:] if stop in self.hospitals),
                *(stop for stop in passed if stop not in planned and stop in locked),
            ]
            if any(self.obstacles(name, route)):
                locked.update(self.passable(name, route))
                route = [stop for stop in route if stop in locked]
            routes[name] = route
        return routes

    def obstacles(self, team: str, route: Sequence[str]) -> Iterator[str]:
        """The skills that a team lacks for these further stops, and the closed trips on the way."""
        now = self.situation
        for stop in route:
            for skill in sorted(now.scenario.skills_of(stop) - now.scenario.skills_of(team)):
                yield f'"{team}" lacks "{skill}", which "{stop}" needs.'
        legs = list(pairwise([now.whereabouts[team].site, *route])) if now.travel.any_closed else []
        for (origin, stop), hours in zip(legs, now.travel.trips(legs), strict=True):
            if hours == math.inf:
                yield f'"{team}" cannot go from "{origin}" to "{stop}": the trip is closed.'

    def passable(self, team: str, route: Sequence[str]) -> list[str]:
        """Less the stops that meet an obstacle. Those that the plan serves are kept first."""
        if not any(self.obstacles(team, route)):
            return list(route)
        kept, planned = set(), set(self.situation.plan.routes.get(team, ()))
        for stop in sorted(route, key=lambda stop: stop not in planned):
            if not any(self.obstacles(team, [s for s in route if s in kept or s == stop])):
                kept.add(stop)
        return [stop for stop in route if stop in kept]

    @cached_property
    def network(self) -> Network:
        """Teams start where and when they come free, on their given routes.

        Orders and batches are less what has left, and a hospital is ready once that is there.
        """
        now, rest = self.situation, self._rest()
        at = {site: site for site in rest.sites} | {t: now.whereabouts[t].site for t in self.teams}
        network = Network.of(rest, now.travel.between(at))
        ready = np.maximum(network.ready, now.now)
        for shipment in now.sent:
            if (h := network.travel.index.get(shipment.hospital)) is not None:
                ready[h] = max(ready[h], shipment.arrival)
        first = np.array([h.name in self.bound_for.values() for h in rest.hospitals], np.bool_)
        own = network.team_of == np.arange(len(self.teams))[:, None]
        may_serve = network.may_serve & (own | ~first)
        return replace(network, ready=ready, may_serve=may_serve, comes_first=first)

    def _rest(self) -> Scenario:
        """Without travel times, and without hospitals if every team's route is locked to others."""
        now, scenario, routes = self.situation, self.situation.scenario, self.given_routes()
        routed = {stop for route in routes.values() for stop in route}
        room = not all(team.locked for team in self.teams.values())
        needs = {name: scenario.needs(name) for name in self.hospitals if room or name in routed}
        holds = {batch.name: scenario.holds(batch.name) for batch in scenario.batches}
        for s in now.sent:
            for amounts in (holds[s.batch], needs.get(s.hospital, {})):
                amounts[s.item] = amounts.get(s.item, 0.0) - s.quantity
        for table, noise in ((needs, self.noise + 1e-9), (holds, self.noise)):
            table.update({n: {i: u for i, u in table[n].items() if u > noise} for n in table})

        def hospital(name: str) -> Hospital:
            site, single = self.hospitals[name], scenario.settings.sourcing == "single"
            dc = site.dc or (min(self.sent_by[name], default=None) if single else None)
            return site.model_copy(update={"demand": needs[name].get(None, 0.0), "dc": dc})

        def batch(row: Batch) -> Batch:
            left = {
                "arrival": max(row.arrival, now.now),
                "quantity": holds[row.name].get(None, 0.0),
            }
            return row.model_copy(update=left)

        def team(name: str) -> Team:
            further = {"release": now.whereabouts[name].free, "route": tuple(routes[name])}
            return self.teams[name].model_copy(update=further)

        return with_tables(
            scenario,
            hospitals=list(map(hospital, needs)),
            batches=list(map(batch, scenario.batches)),
            teams=list(map(team, self.teams)),
            orders=[Order(hospital=n, item=i, quantity=u) for n, i, u in _named_items(needs)],
            contents=[Content(batch=n, item=i, quantity=u) for n, i, u in _named_items(holds)],
            travel_times=(),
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


def _named_items(table: Mapping[str, Amounts]) -> Iterator[tuple[str, str, float]]:
    return ((name, item, units) for name in table for item, units in table[name].items() if item)
