"""Plans without the solver: carrying on, and what players decide."""

from collections import Counter
from collections.abc import Iterator, Sequence

from solver.errors import Fault, InputError
from solver.exercise.future import Draft, Draw, Future, Routes
from solver.exercise.situation import Situation


def carry_on(situation: Situation) -> Situation:
    """Change nothing that need not change. A hospital without a team or stock goes unserved."""
    future = Future(situation)
    return future.splice(supply(future, future.given_routes()))


def decide(situation: Situation, routes: Routes, priority: Sequence[str] = ()) -> Situation:
    """Give the teams these further stops, and these hospitals first call on the stock."""
    future = Future(situation)
    routes = {**future.given_routes(), **routes}
    if problems := list(_problems(future, routes, priority)):
        raise InputError(Fault(problem) for problem in problems)
    teams = [
        team.replace(route=[*(s for s in team.route if s in situation.started), *routes[team.name]])
        if team.name in routes
        else team
        for team in situation.scenario.teams
    ]
    future = Future(situation.amending(teams=teams))
    return future.splice(supply(future, routes, priority))


def first_come(future: Future, routes: Routes) -> list[str]:
    """Hospitals in the order in which their teams could reach them."""
    starts = future.starts(Draft(routes, {}))
    return sorted(starts, key=starts.__getitem__)


def supply(future: Future, routes: Routes, priority: Sequence[str] = ()) -> Draft:
    """Each hospital of `priority` in turn takes the stock that lets it start soonest.

    The others keep what is left of their batches, and top up first come, first served.
    """
    stock, planned = dict(future.stock), future.planned_draws()
    queue = first_come(future, routes)
    draws: dict[str, Draw] = {}

    def move(draw: Draw, sign: int) -> None:
        for batch, units in draw.items():
            stock[batch] += sign * units

    def fill(name: str, held: Draw) -> None:
        draw = _top_up(future, stock, name, held)
        move(held, +1)
        if draw is None and held:
            draw = _top_up(future, stock, name, {})
        if draw is not None:
            move(draw, -1)
            draws[name] = draw

    for name in priority:
        if name in queue:
            fill(name, {})
    kept: dict[str, Draw] = {name: {} for name in queue if name not in priority}
    for name, held in kept.items():
        for batch, units in planned.get(name, {}).items():
            units = min(units, stock.get(batch, 0.0), future.need[name] - sum(held.values()))
            if units > future.crumb:
                held[batch] = units
        move(held, -1)
    for name, held in kept.items():
        fill(name, held)
    return Draft({team: [s for s in route if s in draws] for team, route in routes.items()}, draws)


def _top_up(future: Future, stock: Draw, hospital: str, held: Draw) -> Draw | None:
    """`held`, completed with the stock that can be there soonest. None if there is too little."""
    batches = future.batches
    usable = [b for b, units in stock.items() if units > future.crumb]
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
            if missing > future.crumb:
                draw[batch] = draw.get(batch, 0.0) + min(missing, stock[batch])
                missing -= stock[batch]
        if missing <= future.crumb:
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
