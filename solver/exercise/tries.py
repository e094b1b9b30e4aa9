"""What a table tries before it decides, and hints of what it might try."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from solver.board.effects import LEAST_HOURS
from solver.board.moves import Move
from solver.exercise import scores
from solver.exercise.play import Decision
from solver.model.errors import ReliefError, refusal
from solver.model.situation import Situation
from solver.replanning.decisions import decide, first_come
from solver.replanning.future import Future, Proposal, Routes
from solver.replanning.resupply import resupply

# Solves take turns: side by side they would share one core, and each run out of time.
_SOLVING = threading.Lock()
SECONDS_ALONE, SECONDS_IN_A_QUEUE, HINT_SECONDS = 0.7, 0.2, 1.5
HINTS, HINTS_TRIED = 3, 8
SHARE_OUT = "Share out the supplies again."
KEEP = Decision(0, {}, summary="Keep the plan.")


@dataclass(frozen=True)
class Try:
    """All that a table has changed since its last decision.

    Supplies follow the moves, unless they are the table's `own` job. Then the hospitals of
    `first_call` take stock in turn, and with `first_come` all others do as their teams arrive.
    `draws` are the solver's supplies, once they have been worked out.
    """

    moves: tuple[Move, ...] = ()
    own: bool = False
    first_call: tuple[str, ...] = ()
    first_come: bool = False
    draws: list[list[Any]] | None = None
    proved: bool = False

    def moving(self, move: Move) -> "Try":
        """A second thought about the same hospital replaces the first."""
        same = self.moves and self.moves[-1].hospital == move.hospital
        return replace(self, moves=(*self.moves[: -1 if same else None], move))

    def worked_out(self, situation: Situation) -> "Try":
        """Raises `InputError`, which names the rule, if a move breaks one."""
        if self.own:
            tried = replace(self, draws=None, proved=False)
            tried.outcome(situation)
            return tried
        routes = self._routes(Future(situation))
        seconds = SECONDS_IN_A_QUEUE if _SOLVING.locked() else SECONDS_ALONE
        with _SOLVING:
            found = resupply(situation, routes, seconds)
        return Try(self.moves, draws=found.draws, proved=found.proved)

    def decision(self, situation: Situation, reason: str = "") -> Decision:
        future = Future(situation)
        routes, priority = self._routes(future), list(self.first_call)
        said = [f"{move}." for move in self.moves]
        said += [f"Stock first to {', then '.join(priority)}."] * bool(priority)
        if self.first_come:
            queue = first_come(future, future.given_routes() | dict(routes))
            priority = list(dict.fromkeys([*priority, *queue]))
            said.append("Other stock first come, first served.")
        summary = " ".join(said) or SHARE_OUT
        return Decision(0, routes, priority, summary, reason.strip(), self.draws)

    def outcome(self, situation: Situation) -> Situation:
        made = self.decision(situation)
        return (
            situation
            if made.keeps_plan
            else decide(situation, made.routes, made.priority, made.draws)
        )

    def without_stock(self, outcome: Situation) -> list[str]:
        """Those that it gives a team, and that are still not served."""
        teams = {move.hospital: move.team for move in self.moves}
        return [name for name, team in teams.items() if team and name in outcome.plan.unserved]

    def _routes(self, future: Future) -> Routes:
        """The further stops of the teams whose routes change."""
        given, routes = future.given_routes(), future.given_routes()
        for move in self.moves:
            routes = {team: list(r) for team, r in _ahead(future, move).applied(routes).items()}
        return {t: routes.get(t, []) for t in given | routes if routes.get(t, []) != given.get(t)}


def hints(situation: Situation, hospital: str, *, own: bool) -> list[tuple[Move, Situation]]:
    """Up to three moves that help this hospital, the best first. `own` is as in `Try`."""
    deadline = time.monotonic() + HINT_SECONDS
    was, found = _lateness(situation, hospital), list[tuple[Move, Situation]]()
    for move in _likely_moves(Future(situation), hospital)[:HINTS_TRIED]:
        if len(found) >= HINTS and time.monotonic() > deadline:
            break
        with suppress(ReliefError):
            after = Try((move,), own).worked_out(situation).outcome(situation)
            if _lateness(after, hospital) < was - LEAST_HOURS:
                found.append((move, after))
    return sorted(found, key=lambda pair: scores.merit(pair[1]))[:HINTS]


def _likely_moves(future: Future, hospital: str) -> list[Move]:
    """In the order of their lateness if no team had to wait for supplies."""
    if hospital not in future.hospitals:
        return []
    given, rough = future.given_routes(), []
    for team, route in given.items():
        places = [None, *route]
        for after in places[future.bound_for.get(team) in route :]:
            move = Move(hospital, team, after)
            if after == hospital or (stops := move.applied(given))[team] == tuple(route):
                continue
            if not any(future.obstacles(team, stops[team])):
                network = future.on({each: stops.get(each, ()) for each in given})
                rough.append((Proposal(network, {}).rank, move))
    return [move for _, move in sorted(rough, key=lambda pair: pair[0])]


def _ahead(future: Future, move: Move) -> Move:
    """A place after a service that has begun is the first of the further stops."""
    started = future.situation.started
    if move.hospital in started:
        raise refusal(f"Service at {move.hospital} has started, so it stays where it is.")
    return replace(move, after=None) if move.after in started else move


def _lateness(situation: Situation, hospital: str) -> float:
    visits = situation.plan.visits
    return next((visit.tardiness for visit in visits if visit.hospital == hospital), float("inf"))
