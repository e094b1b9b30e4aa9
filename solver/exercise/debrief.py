"""An exercise round by round: what each table did and why, and what the solver did instead."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from solver.board.moves import Move
from solver.exercise import scores
from solver.exercise.keys import digest
from solver.exercise.play import Game, Turn
from solver.exercise.solver_answers import Question, SolverAnswers
from solver.exercise.tries import SHARE_OUT
from solver.model.situation import Situation
from solver.model.wording import clock, counted, some_names
from solver.replanning.injects import MESSAGE, Inject

HINDSIGHT = "Best found with hindsight"
MOVES_NAMED = 2


@dataclass(frozen=True)
class Play:
    """One table in one round. `instead` is the solver's plan from the same position, if known."""

    table: str
    turn: Turn
    instead: Situation | None

    @property
    def faced(self) -> Situation:
        return self.turn.faced.situation

    @property
    def did(self) -> str:
        return " ".join(each.summary for each in self.turn.decisions) or "No decision."

    @property
    def why(self) -> str:
        return " ".join(filter(None, (each.reason for each in self.turn.decisions)))

    @property
    def changed_plan(self) -> bool:
        return not all(decision.keeps_plan for decision in self.turn.decisions)

    @property
    def solver_did(self) -> str:
        return moves_in_words(self.faced, self.instead) if self.instead else ""

    @property
    def solver_verdict(self) -> str:
        if self.instead is None:
            return ""
        if scores.merit(self.instead) >= scores.merit(self.turn.outcome):
            return "It did no better than the table."
        return f"It did {scores.difference(self.instead, self.turn.outcome)}."


@dataclass(frozen=True)
class Round:
    number: int
    when: str
    injects: tuple[Inject, ...]
    plays: tuple[Play, ...]

    @property
    def name(self) -> str:
        return f"Round {self.number}" if self.number else "Opening"

    @property
    def title(self) -> str:
        return f"{self.name}, {self.when}"

    @property
    def distinct(self) -> list[Play]:
        """Tables that faced the same plan and said the same are one row."""
        alike: dict[tuple[str, ...], list[Play]] = {}
        for play in self.plays:
            plans = digest(play.faced.plan, play.turn.outcome.plan)
            alike.setdefault((plans, play.did, play.why), []).append(play)
        names = (some_names([play.table for play in plays], 4) for plays in alike.values())
        return [
            replace(plays[0], table=name) for plays, name in zip(alike.values(), names, strict=True)
        ]

    @property
    def news(self) -> str:
        """The headlines, or "" if there were only messages."""
        scenario = self.plays[0].faced.scenario
        return "; ".join(each.headline(scenario) for each in self.injects if each.type != MESSAGE)


def rounds(tables: Sequence[str], answers: SolverAnswers) -> list[Round]:
    """The opening is among them only if a table decided in it."""
    found = []
    for number, turns in enumerate(zip(*map(answers.game.turns, range(len(tables))), strict=True)):
        plays = tuple(
            Play(name, turn, answers.in_place_of(turn))
            for name, turn in zip(tables, turns, strict=True)
        )
        faced = plays[0].faced
        if number or any(turn.decisions for turn in turns):
            injects = tuple(news.inject for news in turns[0].news)
            found.append(
                Round(number, clock(faced.now, faced.scenario.settings.start), injects, plays)
            )
    return found


def moves_in_words(before: Situation, after: Situation) -> str:
    """Moves that lead from one plan's routes to the other's. Those that gain come first."""
    if scores.merit(before) == scores.merit(after):
        return "Keep the plan."
    old, said = before.plan.routes, {}
    for team, route in after.plan.routes.items():
        blocks = SequenceMatcher(
            None, old.get(team, ()), route, autojunk=False
        ).get_matching_blocks()
        kept = {stop for _, at, size in blocks for stop in route[at : at + size]}
        for earlier, stop in zip((None, *route), route, strict=False):
            if stop not in kept:
                said[stop] = f"{Move(stop, team, earlier)}."
    dropped = [name for name in after.plan.unserved if name not in before.plan.unserved]
    first = [*dropped, *(each.hospital for each in scores.gains_and_losses(before, after)[0])]
    said |= {name: f"{Move(name, None)}." for name in dropped}
    moves = [said[name] for name in dict.fromkeys([*first, *said]) if name in said]
    rest = [f"And {counted(len(moves) - MOVES_NAMED, 'more move')}."] if moves[MOVES_NAMED:] else []
    return " ".join(moves[:MOVES_NAMED] + rest) or SHARE_OUT


def standings(tables: Sequence[str], answers: SolverAnswers) -> list[scores.Standing]:
    """Each plan as it would end from here. The solver's is left out while it is being made."""
    game, track = answers.game, answers.solver()
    others = {scores.NOTHING: game.track()[-1].situation}
    if not isinstance(track, Question):
        others[scores.SOLVER] = track[-1].situation
    plans = [(name, game.track(table)[-1].situation) for table, name in enumerate(tables)]
    return scores.standings(plans, others)


def has_decided(game: Game, table: int) -> bool:
    return bool(game.turns(table)[-1].decisions)
