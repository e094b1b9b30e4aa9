"""What the facilitator makes of an exercise, and findings drafted from its recorded decisions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Self

from solver.exercise import scores
from solver.exercise.debrief import Play, Round
from solver.model.situation import Situation
from solver.model.wording import listed, some_names

# The four ratings of HSEEP, by their usual letters.
RATINGS = {
    "P": "Performed without challenges",
    "S": "Performed with some challenges",
    "M": "Performed with major challenges",
    "U": "Unable to be performed",
}
OVERVIEW = ("Threat or hazard", "Mission area", "Sponsor", "Organisations", "Point of contact")
ACTION = ("Area for improvement", "Corrective action", "Responsible", "Start", "Complete by")
MOST_DRAFTS = 5


@dataclass(frozen=True)
class Evaluation:
    """`ratings` and `notes` are by objective, and each action is by the headings of `ACTION`.

    `strengths` and `improvements` have one to a line. `dropped` drafts stay out of the report.
    """

    overview: Mapping[str, str] = field(default_factory=dict)
    ratings: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    strengths: str = ""
    improvements: str = ""
    actions: Sequence[Mapping[str, str]] = ()
    dropped: Sequence[str] = ()

    def reworded(self, before: Sequence[str], after: Sequence[str]) -> Self:
        """An objective that reads much like one that has gone keeps its rating and notes."""
        ratings, notes = dict(self.ratings), dict(self.notes)
        added = [each for each in after if each not in before]
        for old in (each for each in before if each not in after):
            for new in get_close_matches(old, added, n=1):
                added.remove(new)
                for written in (ratings, notes):
                    if old in written:
                        written[new] = written.pop(old)
        return replace(self, ratings=ratings, notes=notes)


def lines(text: str) -> tuple[str, ...]:
    """What was written one to a line."""
    return tuple(filter(None, map(str.strip, text.splitlines())))


def drafted_strengths(rounds: Sequence[Round]) -> list[str]:
    """The decisions that gained most. Each sentence restates the record, and judges nobody."""
    found = [
        (_gap(play.turn.outcome, play.faced), _gain(each, play))
        for each in rounds
        for play in each.plays
        if scores.merit(play.turn.outcome) < scores.merit(play.faced)
    ]
    return [text for _, text in sorted(found)[:MOST_DRAFTS]]


def drafted_improvements(rounds: Sequence[Round]) -> list[str]:
    """Where a table lost most: against the solver, by its own decision, or by making none."""
    found = [pair for each in rounds for pair in _losses(each)]
    return [text for _, text in sorted(found)[:MOST_DRAFTS]]


def _losses(round_: Round) -> Iterator[tuple[tuple[float, ...], str]]:
    idle: list[tuple[tuple[float, ...], Play]] = []
    for play in round_.plays:
        outcome, faced, instead = play.turn.outcome, play.faced, play.instead
        if scores.merit(outcome) > scores.merit(faced):
            said = f"{play.table} made its plan {scores.difference(outcome, faced)}."
            yield _gap(faced, outcome), _record(round_, said, play)
        elif instead and scores.merit(instead) < scores.merit(outcome):
            if play.turn.decisions:
                better = scores.difference(instead, outcome)
                said = f"the solver, in the place of {play.table}, did {better}."
                yield (
                    _gap(instead, outcome),
                    f"{_record(round_, said, play)} The solver's: {play.solver_did}",
                )
            else:
                idle.append((_gap(instead, outcome), play))
    if idle:
        gap, worst = min(idle, key=lambda pair: pair[0])
        names = [play.table for _, play in idle]
        tables = some_names(names, 4) if names[4:] else listed(names)
        said = f"{_heading(round_)}, {tables} made no decision."
        better = scores.difference(worst.instead or worst.faced, worst.faced)
        yield gap, f"{said} In the place of {worst.table}, the solver did {better}."


def _gain(round_: Round, play: Play) -> str:
    outcome, instead = play.turn.outcome, play.instead
    said = f"{play.table} made its plan {scores.difference(outcome, play.faced)}."
    matched = instead and scores.merit(outcome) <= scores.merit(instead)
    return _record(round_, said + " The solver did no better." * bool(matched), play)


def _record(round_: Round, finding: str, play: Play) -> str:
    reason = f" Its reason: “{play.why}”" if play.why else ""
    return f"{_heading(round_)}, {finding} The table's decision: {play.did}{reason}"


def _heading(round_: Round) -> str:
    name = f"round {round_.number}" if round_.number else "the opening"
    return f"In {name}" + (f" ({round_.news})" if round_.news else "")


def _gap(better: Situation, worse: Situation) -> tuple[float, ...]:
    """The wider, the less."""
    return tuple(a - b for a, b in zip(scores.merit(better), scores.merit(worse), strict=True))
