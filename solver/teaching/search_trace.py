"""The search: one short round of cooling, with a step for each move that changes the cost."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.methods import greedy
from solver.methods.search.annealing import anneal
from solver.methods.search.randomness import seeded
from solver.model.plan import TIME_TOLERANCE
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.rules.network import OPEN, Network
from solver.runtime.uncompiled import uncompiled
from solver.teaching.search_moves import Move, Order, WatchedChain
from solver.teaching.steps import Trace, figure, new_run, outcome, plan_of

# A real search tries far more. This many can be read.
MOVES = 40


@dataclass(frozen=True)
class Step:
    """The moves shown so far, and the one that is new."""

    why: str
    moves: tuple[Move, ...] = ()
    new: Move | None = None


def trace(scenario: Scenario) -> Trace[Step]:
    run = new_run(scenario)
    greedy.solve(run)
    network, best = run.network, plan_of(run).objective
    if run.proved:
        why = f"The search starts from greedy's plan, and has no move to try: {outcome(run)}."
        return Trace(network, [Step(why)], plan_of(run), True)
    with uncompiled():
        chain = WatchedChain(network)
        anneal(run, [chain], replace(run.budget, iterations=MOVES), seeded(run.budget.seed))
    opening = f"The search starts from greedy's plan, at {figure(best)} h"
    if chain.moves and (redrawn := chain.moves[0].before.plan.objective) < best - TIME_TOLERANCE:
        opening += (
            f", or {figure(redrawn)} h once each hospital takes the newest stock that will do"
        )
        best = redrawn
    steps = [
        Step(
            f"{opening}. It tries small random changes to the sequence in which hospitals take "
            "stock, and to their DCs."
        ),
        Step(
            "A move that saves lateness is kept. One that adds to it is kept only within an "
            "allowance. That is drawn at random, and shrinks as the search goes on, or cools."
        ),
    ]
    for move in _worth_showing(chain.moves):
        why = f"Move {move.number} {_change(network, move.before, move.after)}. {_fate(move, best)}"
        steps.append(Step(why, (*steps[-1].moves, move), move))
        best = min(best, move.after.plan.objective) if move.kept else best
    why = f"After {chain.tried} moves, the best plan that it met is the answer: {outcome(run)}."
    return Trace(network, [*steps, Step(why, steps[-1].moves)], plan_of(run), run.proved)


def _worth_showing(moves: list[Move]) -> Iterator[Move]:
    """Those that change the cost, but no cost twice that is dropped from one and the same."""
    dropped = set()
    for move in (move for move in moves if abs(move.change) > TIME_TOLERANCE):
        costs = figure(move.before.plan.objective), figure(move.after.plan.objective)
        if move.kept or costs not in dropped:
            yield move
        if not move.kept:
            dropped.add(costs)


def _change(network: Network, before: Order, after: Order) -> str:
    names = [site.name for site in network.scenario.hospitals]
    parts = []
    if moved := [p for p, h in enumerate(after.hospitals) if h != before.hospitals[p]]:
        later = before.hospitals[moved[0]]
        sooner = after.hospitals[moved[0] : after.hospitals.index(later)]
        parts.append(f"puts {listed(names[h] for h in sooner)} before {names[later]}")
    was = dict(zip(before.hospitals, before.sources, strict=True))
    for h, dc in zip(after.hospitals, after.sources, strict=True):
        if dc != was[h] and network.fixed_dc[h] == OPEN:
            source = "any DC" if dc == OPEN else network.scenario.dcs[dc].name
            parts.append(f"supplies {names[h]} from {source}")
    return ", and ".join(parts) or "hands out the stock afresh"


def _fate(move: Move, best: float) -> str:
    if move.kept and move.change < 0:
        record = move.after.plan.objective < best - TIME_TOLERANCE
        return f"That saves {figure(-move.change)} h, so it is kept{': a new best' * record}."
    if not move.kept and move.change <= move.allowance:
        return "Its first visits cost so much that it is dropped before the rest is worked out."
    worse, allowed = figure(move.change), figure(round(move.allowance, 2))
    if move.kept:
        return (
            f"That adds {worse} h, but this time {allowed} h is allowed, so it is kept: "
            "a worse plan can lead on to a better one."
        )
    return f"That adds {worse} h, and only {allowed} h is allowed this time, so it is dropped."
