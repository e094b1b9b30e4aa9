"""The best moves of one hospital."""

import math
import time
from contextlib import suppress
from itertools import zip_longest

from solver.board.effects import LEAST_HOURS, lateness_of
from solver.board.locks import broken_lock
from solver.board.moves import Move, every_move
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
    """Up to three, each with its supplies solved again. The best plan comes first.

    A move that helps neither the hospital nor the plan is offered only for want of others.
    Moves are tried in the order of a quick estimate, for as long as `seconds` allow.
    """
    deadline = time.monotonic() + seconds
    was = lateness_of(plan, hospital)
    tried: list[tuple[bool, Rank, float, Move, Result]] = []
    for move in _by_estimate(scenario, plan, hospital, deadline - 0.7 * seconds):
        if len(tried) >= COUNT and time.monotonic() > deadline:
            break
        with suppress(ReliefError):
            result = try_move(scenario, plan, move, min(move_seconds(scenario) / 2, seconds / 6))
            late = lateness_of(result.plan, hospital)
            helps = late < was - LEAST_HOURS or result.objective < plan.objective - LEAST_HOURS
            tried.append((not helps, rank(scenario, result.plan), late, move, result))
    return [(move, result) for *_, move, result in sorted(tried, key=lambda t: t[:3])[:COUNT]]


def _by_estimate(scenario: Scenario, plan: Plan, hospital: str, deadline: float) -> list[Move]:
    """The moves that break no rule. Those that bring no team sooner get every third turn."""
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
        if keeps_route_rules(moved) and not broken_lock(given, move):
            # Supplies can only add to these times.
            starts = start_times(moved)
            no_sooner = starts[number] > start - LEAST_HOURS
            rough.append((no_sooner, float(costs(moved, starts).sum()), move, moved))

    estimates = []
    for no_sooner, least, move, moved in sorted(rough, key=lambda each: each[1]):
        cost = math.inf
        if time.monotonic() < deadline:
            supplies = [allocation if served else None, allocate(moved)]
            cost = min((objective_of(moved, s) for s in supplies if s is not None), default=cost)
        estimates.append((no_sooner, cost + least, least, move))
    estimates.sort(key=lambda each: each[1:3])
    sooner, others = ([each[-1] for each in estimates if each[0] == kind] for kind in (False, True))
    turns = zip_longest(sooner[::2], sooner[1::2], others)
    return [move for turn in turns for move in turn if move]
