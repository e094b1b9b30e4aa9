"""The best moves of one hospital."""

import math
import time
from contextlib import suppress

from solver.board.effects import LEAST_HOURS, lateness_of
from solver.board.moves import Move, every_move
from solver.board.pins import broken_pin
from solver.board.supplies import keeps_route_rules, move_seconds, try_move
from solver.model.errors import ReliefError
from solver.model.plan import Plan, Result
from solver.model.ranking import Rank, rank
from solver.model.scenario import Scenario
from solver.rules.evaluate import costs, decisions_in, objective_of, start_times
from solver.rules.network import Network
from solver.supply.first_come import allocate

SECONDS = 2.0
COUNT = 3


def best_moves(
    scenario: Scenario, plan: Plan, hospital: str, seconds: float = SECONDS
) -> list[tuple[Move, Result]]:
    """Up to three, each with its supplies solved again. Those that help the hospital come first.

    Moves are tried in the order of a quick estimate, for as long as `seconds` allow.
    """
    deadline = time.monotonic() + seconds
    was = lateness_of(plan, hospital)
    tried: list[tuple[bool, Rank, float, Move, Result]] = []
    for move in _by_estimate(scenario, plan, hospital, deadline - 0.7 * seconds):
        if len(tried) >= COUNT and time.monotonic() > deadline:
            break
        with suppress(ReliefError):
            result = try_move(scenario, plan, move, move_seconds(scenario) / 2)
            late = lateness_of(result.plan, hospital)
            helps = late < was - LEAST_HOURS
            tried.append((not helps, rank(scenario, result.plan), late, move, result))
    return [(move, result) for *_, move, result in sorted(tried, key=lambda t: t[:3])[:COUNT]]


def _by_estimate(scenario: Scenario, plan: Plan, hospital: str, deadline: float) -> list[Move]:
    """The moves that break no rule. Those that bring a team sooner come first."""
    given = Network.of(scenario)
    network, allocation = decisions_in(given, plan)
    index, routes = network.travel.index, plan.routes
    number, served = index[hospital], hospital not in plan.unserved
    start = next((v.start for v in plan.visits if v.hospital == hospital), math.inf)
    rough = []
    for move in every_move(scenario, plan, hospital):
        stops = move.applied(routes)
        moved = network.with_routes(
            [index[h] for h in stops.get(t.name, ())] for t in scenario.teams
        )
        if keeps_route_rules(moved) and not broken_pin(given, move):
            # Supplies can only add to these times.
            starts = start_times(moved)
            useless = starts[number] > start - LEAST_HOURS
            rough.append((useless, float(costs(moved, starts).sum()), move, moved))

    estimates = []
    for useless, least, move, moved in sorted(rough, key=lambda each: each[:2]):
        cost = math.inf
        if time.monotonic() < deadline:
            supplies = [allocation if served else None, allocate(moved)]
            cost = min((objective_of(moved, s) for s in supplies if s is not None), default=cost)
        estimates.append((useless, cost + least, least, move))
    return [move for *_, move in sorted(estimates, key=lambda each: each[:3])]
