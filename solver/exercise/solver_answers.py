"""What the solver makes of an exercise. Its answers take time, so callers keep them by key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from solver.exercise.keys import digest
from solver.exercise.play import Game, Moment, Turn, follow
from solver.model.entities import Batch, Team
from solver.model.situation import Situation
from solver.replanning.amend import amend
from solver.replanning.injects import MESSAGE, Inject
from solver.replanning.replan import Options, plan_ahead, respond

# Players may reorder and reassign, so the solver may too.
FREE = Options(optimize_routes=True)
# All that follows rests on the first plan with hindsight, so it gets longer.
THOROUGH = Options(optimize_routes=True, time_limit=10)
# These cannot be moved to time zero without changing what happens.
_AT_THEIR_TIME = ("team_", "dc_", "site_", "road_", "shift_", "all_shifts_")


@dataclass(frozen=True)
class Question:
    """The best future from `situation`, for one who knows that `foreseen` will happen."""

    key: str
    situation: Situation
    foreseen: Sequence[Inject] = ()

    def answer(self) -> Situation:
        situation, later = self.situation, []
        for inject in self.foreseen:
            if early := _brought_forward(situation, inject):
                situation, _ = amend(situation, early)
            else:
                later.append(inject)
        situation, _ = plan_ahead(situation, THOROUGH if self.foreseen else FREE)
        for inject in later:
            situation = respond(situation, inject, FREE).situation
        return situation


@dataclass(frozen=True)
class SolverAnswers:
    game: Game
    tables: int
    answers: Mapping[str, Situation]

    def solver(self) -> list[Moment] | Question:
        """A moment for the opening and for each step, or else the next thing to work out.

        It replans when the tables can, and knows what they know.
        """
        moments: list[Moment] = []
        for step in (None, *self.game.steps):
            moment = follow(moments[-1], step) if step else self.game.track()[0]
            if step is None or any(inject.type != MESSAGE for inject in step.released):
                if (answer := self.answers.get(moment.key)) is None:
                    return Question(moment.key, moment.situation)
                key = digest(moment.key, answer.plan)
                moment = replace(moment, key=key, situation=answer)
            moments.append(moment)
        return moments

    def in_place_of(self, turn: Turn) -> Situation | None:
        """What the solver would have decided from a table's own position, if it is known."""
        return self.answers.get(turn.faced.key)

    def hindsight(self) -> Situation:
        return self.answers[self._hindsight().key]

    def open_questions(self) -> list[Question]:
        """For the scores and the decisions, the most urgent first. Answers may raise more."""
        solver = self.solver()
        questions = [solver] if isinstance(solver, Question) else []
        for table in range(self.tables):
            questions += [_from(turn) for turn in self.game.turns(table) if turn.decisions]
        if self.game.ended:
            questions.append(self._hindsight())
        return self._unanswered(questions)

    def still_to_do(self) -> list[Question]:
        """Those, and then one for each past round in which a table let the news pass."""
        over = slice(None if self.game.ended else -1)
        turns = (turn for table in range(self.tables) for turn in self.game.turns(table)[over])
        passed = [_from(turn) for turn in turns if any(news.took_effect for news in turn.news)]
        return self._unanswered([*self.open_questions(), *passed])

    def _unanswered(self, questions: Sequence[Question]) -> list[Question]:
        return list({each.key: each for each in questions if each.key not in self.answers}.values())

    def _hindsight(self) -> Question:
        key = digest(self.game.track()[-1].key, "hindsight")
        # A late request, known in time, would set a harder task than anyone else had.
        foreseen = [news.inject for news in self.game.news() if news.took_effect]
        return Question(key, self.game.opening, foreseen)


def _from(turn: Turn) -> Question:
    return Question(turn.faced.key, turn.faced.situation)


def _brought_forward(situation: Situation, inject: Inject) -> Inject | None:
    """The same news at time zero, if it can be known then without coming true any sooner."""
    added = inject.added
    if isinstance(added, Batch):
        added = added.replace(arrival=max(added.arrival, inject.time))
    elif isinstance(added, Team):
        added = added.replace(release=max(added.release, inject.time))
    elif inject.type.startswith(_AT_THEIR_TIME):
        return None
    elif inject.type.startswith("batch"):
        batches = situation.scenario.batches
        if any(batch.name == inject.target and batch.arrival < inject.time for batch in batches):
            return None
    return replace(inject, time=0.0, added=added)
