"""Plans without the solver: carrying on, and what players decide."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.model.errors import Fault, InputError
from solver.model.plan import Plan, Shipment
from solver.model.situation import Situation
from solver.replanning.future import Future, Proposal, Routes
from solver.rules.evaluate import decisions_in, starts_of
from solver.rules.network import Allocation, Network
from solver.rules.stock import last_needed

# Units by batch.
Draw = dict[int, float]
# Stock still to leave, as JSON holds it: hospital, batch, item and units.
Draws = Sequence[Sequence[Any]]


def carry_on(situation: Situation) -> Situation:
    """Change nothing that need not change. A hospital without a team or stock goes unserved."""
    future = Future(situation)
    return future.joined(as_planned(future, future.network))


def as_planned(future: Future, network: Network) -> Proposal:
    """Hospitals keep what is left of their batches, and top up from stock that nobody claims."""
    claims = _Claims(future, future.planned)
    for hospital, held in {h: claims.hold(h) for h in _by_start(network, {})}.items():
        claims.fill(hospital, held)
    return claims.proposal(network)


def decide(
    situation: Situation, routes: Routes, priority: Sequence[str] = (), draws: Draws | None = None
) -> Situation:
    """Give the teams these further stops, and the supplies in `draws`.

    Without `draws`, each hospital of `priority` in turn takes the stock that lets it start soonest.
    The others follow in the order of their starts. Each keeps its batches if they are still there,
    and else takes the next stock, so that a loss is passed down the queue.

    Routes that break a rule raise `InputError`, which names the rule.
    """
    future, routes = rerouted(situation, routes, priority)
    if draws is None:
        return future.joined(in_turn(future, routes, situation, priority))
    shipments = tuple(
        Shipment(batch, "", name, units, 0, 0, item) for name, batch, item, units in draws
    )
    claims = _Claims(future, decisions_in(future.network, Plan((), shipments))[1])
    for hospital in (h for route in future.on(routes).routes for h in route):
        claims.fill(hospital, claims.hold(hospital), top_up=False)
    return future.joined(claims.proposal(future.on(routes)))


def rerouted(
    situation: Situation, routes: Routes, priority: Sequence[str] = ()
) -> tuple[Future, Routes]:
    """The future in which some teams have new further stops, and the stops of every team."""
    future = Future(situation)
    routes = future.given_routes() | dict(routes)
    if problems := list(_problems(future, routes, priority)):
        raise InputError(Fault(problem) for problem in problems)
    teams = [
        team.replace(route=[*(s for s in team.route if s in situation.started), *routes[team.name]])
        if team.name in routes
        else team
        for team in situation.scenario.teams
    ]
    return Future(situation.amending(teams=teams)), routes


def in_turn(
    future: Future, routes: Routes, before: Situation, priority: Sequence[str] = ()
) -> Proposal:
    network, claims = future.on(routes), _Claims(future, future.planned)
    queue = {network.scenario.hospitals[h].name: h for h in _by_start(network, future.planned)}
    for name in priority:
        if name in queue:
            claims.fill(queue.pop(name), {})
    # One that had a team and went without stock pushes nobody out, unless it is given priority.
    had_team = {stop for route in Future(before).given_routes().values() for stop in route}
    for name in sorted(queue, key=had_team.intersection(before.plan.unserved).__contains__):
        claims.fill(queue[name], claims.hold(queue[name]))
    return claims.proposal(network)


def first_come(future: Future, routes: Routes) -> list[str]:
    """Hospitals in the order in which their teams could reach them."""
    return [future.network.scenario.hospitals[h].name for h in _by_start(future.on(routes), {})]


def _by_start(network: Network, allocation: Allocation) -> list[int]:
    stops = (hospital for route in network.routes for hospital in route)
    return sorted(stops, key=starts_of(network, allocation).__getitem__)


class _Claims:
    """Who has which stock, while hospitals take their turns."""

    def __init__(self, future: Future, planned: Allocation) -> None:
        self.future, self.network, self.noise = future, future.network, future.noise
        self.left, self.draws = self.network.quantity.copy(), dict[int, Draw]()
        self.planned: defaultdict[int, Draw] = defaultdict(dict)
        for (batch, hospital), units in planned.items():
            if self.network.allowed[self.network.batch_dc[batch], hospital]:
                self.planned[hospital][batch] = units
        # Of batches that can be there at the same time, the one that is listed first is taken.
        listed = {batch.name: row for row, batch in enumerate(self.network.scenario.batches)}
        self.listed = np.array([listed[name] for name in self.network.batch_names], np.int64)

    def hold(self, hospital: int) -> Draw:
        """Set aside what is still there of a hospital's planned stock."""
        held: Draw = {}
        for batch, units in self.planned[hospital].items():
            missing = self._missing(hospital, held)[self.network.batch_item[batch]]
            if (units := min(units, self.left[batch], missing)) > self.noise:
                held[batch] = units
        self.left[list(held)] -= list(held.values())
        return held

    def fill(self, hospital: int, held: Draw, top_up: bool = True) -> None:
        """Complete its order, or else put back what was held for it."""
        complete = self._missing(hospital, held).max() <= (self.noise if top_up else 5e-8)
        draw = held if complete else self._topped_up(hospital, held) if top_up else None
        self.left[list(held)] += list(held.values())
        if draw is None and held and top_up:
            draw = self._topped_up(hospital, {})
        if draw is not None:
            self.left[list(draw)] -= list(draw.values())
            self.draws[hospital] = draw

    def proposal(self, network: Network) -> Proposal:
        """Those that have their stock, if their team can still get to them."""
        names = {h: network.scenario.hospitals[h].name for h in self.draws}
        network = self.future.on(
            {
                team: self.future.passable(team, [names[h] for h in route if h in names])
                for team, route in zip(self.future.teams, network.routes, strict=True)
            }
        )
        draws = ((h, draw) for h, draw in self.draws.items() if network.team_of[h] >= 0)
        return Proposal(network, {(b, h): units for h, draw in draws for b, units in draw.items()})

    def _missing(self, hospital: int, held: Draw) -> Floats:
        """Units by item."""
        items, count = self.network.batch_item[list(held)], len(self.network.items)
        return self.network.orders[:, hospital] - np.bincount(items, list(held.values()), count)

    def _topped_up(self, hospital: int, held: Draw) -> Draw | None:
        """`held`, completed with the stock that can be there soonest. None if it is too little."""
        network, reach = self.network, self.network.reach[:, hospital]
        usable = np.lexsort((self.listed, reach))
        usable = usable[(self.left[usable] > self.noise) & np.isfinite(reach[usable])]
        groups = [usable]
        if network.single:
            dcs = dict.fromkeys(network.batch_dc[list(held) or usable])
            groups = [usable[network.batch_dc[usable] == dc] for dc in dcs]
        offers = filter(None, (self._drawn(hospital, held, group) for group in groups))
        return min(offers, key=lambda draw: reach[list(draw)].max(), default=None)

    def _drawn(self, hospital: int, held: Draw, usable: Ints) -> Draw | None:
        draw = dict(held)
        for item, missing in enumerate(self._missing(hospital, held)):
            if missing > self.noise:
                batches = usable[self.network.batch_item[usable] == item]
                if (last := last_needed(self.left[batches], missing, self.noise)) == len(batches):
                    return None
                whole = self.left[batches[:last]]
                for batch, units in zip(
                    batches.tolist(), [*whole, missing - whole.sum()], strict=False
                ):
                    draw[batch] = draw.get(batch, 0.0) + units
        return draw


def _problems(future: Future, routes: Routes, priority: Sequence[str]) -> Iterator[str]:
    stops = Counter(stop for route in routes.values() for stop in route)
    for name in dict.fromkeys([*stops, *priority]):
        if name not in future.hospitals:
            yield f'"{name}" is not waiting for service.'
        elif stops[name] > 1 or priority.count(name) > 1:
            yield f'"{name}" is listed twice.'
    yield from (f'"{team}" is not at work.' for team in routes if team not in future.teams)
    for team, given in future.given_routes().items():
        route = list(routes[team])
        if future.teams[team].locked and route != given:
            yield f'The route of "{team}" is locked.'
        if route != given and future.hospitals.keys() >= set(route):
            yield from future.obstacles(team, route)
        for name in given:
            if future.hospitals[name].locked and name in stops and name not in route:
                yield f'"{name}" is locked to "{team}".'
        if (goal := future.bound_for.get(team)) in stops and route[:1] != [goal]:
            yield f'"{team}" is on its way to "{goal}", which stays its next stop.'
