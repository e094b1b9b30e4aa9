"""Plans without the solver: carrying on, and what players decide."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.model.errors import Fault, InputError
from solver.model.situation import Situation
from solver.replanning.future import Future, Proposal, Routes
from solver.rules.evaluate import starts_of
from solver.rules.network import Allocation, Network
from solver.rules.stock import last_needed

# Units by batch.
Draw = dict[int, float]


def carry_on(situation: Situation) -> Situation:
    """Change nothing that need not change. A hospital without a team or stock goes unserved."""
    future = Future(situation)
    return future.joined(as_planned(future))


def as_planned(future: Future) -> Proposal:
    """Hospitals keep what is left of their batches, and top up from stock that nobody claims."""
    claims = _Claims(future)
    for hospital, held in {h: claims.hold(h) for h in _by_start(future.network, {})}.items():
        claims.fill(hospital, held)
    return claims.proposal(future.network)


def decide(situation: Situation, routes: Routes, priority: Sequence[str] = ()) -> Situation:
    """Give the teams these further stops, and these hospitals first call on the stock.

    Each hospital of `priority` in turn takes the stock that lets it start soonest. The others
    follow in the order of their starts. Each keeps its batches if they are still there, and
    else takes the next stock, so that a loss is passed down the queue.
    """
    future = Future(situation)
    given = future.given_routes()
    routes = given | dict(routes)
    if problems := list(_problems(future, routes, priority)):
        raise InputError(Fault(problem) for problem in problems)
    teams = [
        team.replace(route=[*(s for s in team.route if s in situation.started), *routes[team.name]])
        if team.name in routes
        else team
        for team in situation.scenario.teams
    ]
    future = Future(situation.amending(teams=teams))
    network, claims = future.on(routes), _Claims(future)
    queue = {network.scenario.hospitals[h].name: h for h in _by_start(network, future.planned)}
    for name in priority:
        if name in queue:
            claims.fill(queue.pop(name), {})
    # One that had a team and went without stock pushes nobody out, unless it is given priority.
    without = {stop for route in given.values() for stop in route} & {*situation.plan.unserved}
    for name in sorted(queue, key=without.__contains__):
        claims.fill(queue[name], claims.hold(queue[name]))
    return future.joined(claims.proposal(network))


def first_come(future: Future, routes: Routes) -> list[str]:
    """Hospitals in the order in which their teams could reach them."""
    return [future.network.scenario.hospitals[h].name for h in _by_start(future.on(routes), {})]


def _by_start(network: Network, allocation: Allocation) -> list[int]:
    stops = (hospital for route in network.routes for hospital in route)
    return sorted(stops, key=starts_of(network, allocation).__getitem__)


class _Claims:
    """Who has which stock, while hospitals take their turns."""

    def __init__(self, future: Future) -> None:
        self.network, self.noise = future.network, future.noise
        self.left, self.draws = self.network.quantity.copy(), dict[int, Draw]()
        self.planned: defaultdict[int, Draw] = defaultdict(dict)
        for (batch, hospital), units in future.planned.items():
            self.planned[hospital][batch] = units
        listed = {batch.name: row for row, batch in enumerate(self.network.scenario.batches)}
        self.listed = np.array([listed[name] for name in self.network.batch_names], np.int64)

    def hold(self, hospital: int) -> Draw:
        """Set aside what is still there of a hospital's planned stock."""
        held: Draw = {}
        for batch, units in self.planned[hospital].items():
            missing = self.network.demand[hospital] - sum(held.values())
            if (units := min(units, self.left[batch], missing)) > self.noise:
                held[batch] = units
        self.left[list(held)] -= list(held.values())
        return held

    def fill(self, hospital: int, held: Draw) -> None:
        """Complete its order, or else put back what was held for it."""
        draw = self._topped_up(hospital, held)
        self.left[list(held)] += list(held.values())
        if draw is None and held:
            draw = self._topped_up(hospital, {})
        if draw is not None:
            self.left[list(draw)] -= list(draw.values())
            self.draws[hospital] = draw

    def proposal(self, network: Network) -> Proposal:
        served = network.with_routes([h for h in r if h in self.draws] for r in network.routes)
        return Proposal(served, {(b, h): u for h, d in self.draws.items() for b, u in d.items()})

    def _topped_up(self, hospital: int, held: Draw) -> Draw | None:
        """`held`, completed with the stock that can be there soonest. None if it is too little."""
        network, reach = self.network, self.network.reach[:, hospital]
        if (missing := network.demand[hospital] - sum(held.values())) <= self.noise:
            return held
        usable = np.lexsort((self.listed, reach))
        usable = usable[(self.left[usable] > self.noise) & np.isfinite(reach[usable])]
        dcs = dict.fromkeys(network.batch_dc[list(held) or usable]) if network.single else [None]
        offers = []
        for batches in (
            usable if dc is None else usable[network.batch_dc[usable] == dc] for dc in dcs
        ):
            if (last := last_needed(self.left[batches], missing, self.noise)) < len(batches):
                parts = {int(batch): self.left[batch] for batch in batches[: last + 1]}
                parts[batches[last]] = missing - self.left[batches[:last]].sum()
                offers.append(held | {b: held.get(b, 0.0) + units for b, units in parts.items()})
        return min(offers, key=lambda draw: reach[list(draw)].max(), default=None)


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
        for name in given:
            if future.hospitals[name].locked and name in stops and name not in route:
                yield f'"{name}" is locked to "{team}".'
        if (goal := future.bound_for.get(team)) in stops and route[:1] != [goal]:
            yield f'"{team}" is on its way to "{goal}", which stays its next stop.'
