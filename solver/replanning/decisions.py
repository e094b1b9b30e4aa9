"""Plans without the solver: carrying on, and what players decide."""

from collections import Counter
from collections.abc import Iterator, Sequence

from solver.model.errors import Fault, InputError
from solver.model.situation import Situation
from solver.replanning.future import Draft, Draw, Future, Routes


def carry_on(situation: Situation) -> Situation:
    """Change nothing that need not change. A hospital without a team or stock goes unserved."""
    future = Future(situation)
    return future.splice(as_planned(future))


def as_planned(future: Future) -> Draft:
    """Hospitals keep what is left of their batches, and top up from stock that nobody claims."""
    routes, stock_left = future.given_routes(), _StockLeft(future)
    held = {name: stock_left.hold(name) for name in first_come(future, routes)}
    for name, draw in held.items():
        stock_left.fill(name, draw)
    return stock_left.draft(routes)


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
    starts, stock_left = future.starts(Draft(routes, future.planned_draws())), _StockLeft(future)
    for name in priority:
        if name in starts:
            stock_left.fill(name, {})
    # One that had a team and went without stock pushes nobody out, unless it is given priority.
    without = {stop for route in given.values() for stop in route} & {*situation.plan.unserved}
    for name in sorted(starts, key=lambda name: (name in without, starts[name])):
        if name not in priority:
            stock_left.fill(name, stock_left.hold(name))
    return future.splice(stock_left.draft(routes))


def first_come(future: Future, routes: Routes) -> list[str]:
    """Hospitals in the order in which their teams could reach them."""
    starts = future.starts(Draft(routes, {}))
    return sorted(starts, key=starts.__getitem__)


class _StockLeft:
    """The stock that is left while hospitals take their turns."""

    def __init__(self, future: Future) -> None:
        self.future, self.stock, self.planned = future, dict(future.stock), future.planned_draws()
        self.draws: dict[str, Draw] = {}

    def hold(self, name: str) -> Draw:
        """Set aside what is still there of a hospital's planned stock."""
        held: Draw = {}
        for batch, units in self.planned.get(name, {}).items():
            missing = self.future.need[name] - sum(held.values())
            if (units := min(units, self.stock.get(batch, 0.0), missing)) > self.future.noise:
                held[batch] = units
        self._move(held, -1)
        return held

    def fill(self, name: str, held: Draw) -> None:
        """Complete its order, or else put back what was held for it."""
        draw = _top_up(self.future, self.stock, name, held)
        self._move(held, +1)
        if draw is None and held:
            draw = _top_up(self.future, self.stock, name, {})
        if draw is not None:
            self._move(draw, -1)
            self.draws[name] = draw

    def draft(self, routes: Routes) -> Draft:
        served = {team: [s for s in route if s in self.draws] for team, route in routes.items()}
        return Draft(served, self.draws)

    def _move(self, draw: Draw, sign: int) -> None:
        for batch, units in draw.items():
            self.stock[batch] += sign * units


def _top_up(future: Future, stock: Draw, hospital: str, held: Draw) -> Draw | None:
    """`held`, completed with the stock that can be there soonest. None if there is too little."""
    batches = future.batches
    usable = [b for b, units in stock.items() if units > future.noise]
    usable = [b for b in usable if future.only_dc[hospital] in (None, batches[b].dc)]
    usable.sort(key=lambda batch: future.reach(batch, hospital))
    groups = [usable]
    if future.single:
        dcs = dict.fromkeys(batches[batch].dc for batch in held or usable)
        groups = [[batch for batch in usable if batches[batch].dc == dc] for dc in dcs] or [[]]
    offers = []
    for group in groups:
        draw, missing = dict(held), future.need[hospital] - sum(held.values())
        for batch in group:
            if missing > future.noise:
                draw[batch] = draw.get(batch, 0.0) + min(missing, stock[batch])
                missing -= stock[batch]
        if missing <= future.noise:
            offers.append(draw)
    return min(
        offers, key=lambda d: max((future.reach(b, hospital) for b in d), default=0), default=None
    )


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
