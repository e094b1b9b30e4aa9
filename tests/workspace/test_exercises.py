"""An exercise in the store, from its first step to its report."""

import pytest

from pages.components.exercise.report import after_action_report
from solver import InputError
from solver.exercise.play import Decision, Exercise, Step
from solver.exercise.solver_answers import SolverAnswers
from solver.files.situations import snapshot
from solver.replanning.injects import Inject
from solver.replanning.replan import prepare
from solver.workspace.database import Database
from solver.workspace.exercises import OPENING, Seat, StaleError, StoredExercise
from solver.workspace.store import Store
from tests.exercise.cases import line

MARKUP = "<script>alert(1)</script>"
DELAY = Inject(2.5, "batch_delayed", "Second", 5, MARKUP, sender=MARKUP, expected=MARKUP)
LATER = Inject(20, message="Later")
SWAP = Decision(0, {"T": ["C", "B"]}, summary=MARKUP)


@pytest.fixture
def stored(tmp_path):
    exercise = Exercise(MARKUP, line().scenario, (LATER, DELAY), MARKUP, (MARKUP,))
    stored = StoredExercise.create(Store.create(Database(tmp_path)), exercise, tables=2)
    stored.save_answer(OPENING, snapshot(line()))
    stored.take_step(Step(2.5, (DELAY,)), after=0)
    return stored


def seat(stored, number):
    return Seat.find(stored.db, stored.tables()[number].token)


def test_a_link_decides_only_for_its_own_table_and_it_survives_a_restart(stored, tmp_path):
    second = seat(stored, 1)
    second.decide(SWAP, second.track()[-1])
    again = StoredExercise(Database(tmp_path), stored.id)
    routes = [seat(again, n).track()[-1].situation.plan.routes["T"] for n in (0, 1)]
    assert routes == [("A", "B", "C"), ("A", "C", "B")]
    assert (again.game().clock, again.pending()) == (2.5, [LATER])
    assert [Seat.find(again.db, token) for token in (None, "", stored.id)] == [None] * 3


def test_stepping_back_restores_the_inject_and_undoes_decisions(stored):
    seat(stored, 0).decide(SWAP, seat(stored, 0).track()[-1])
    stored.step_back(after=1)
    assert (stored.game().events, stored.pending()) == ((), [DELAY, LATER])


def test_an_inject_released_early_takes_effect_at_the_clock(stored):
    stored.take_step(Step(2.5, (LATER,)), after=1)
    assert [news.inject.time for news in stored.game().news()] == [2.5, 2.5]


def test_what_was_chosen_on_an_old_page_is_refused(stored):
    first = seat(stored, 0)
    seen = first.track()[-1]
    with pytest.raises(StaleError):
        stored.take_step(Step(3), after=0)
    stored.take_step(Step(2.5, ends=True), after=1)
    for moment in (seen, first.track()[-1]):
        with pytest.raises(StaleError):
            first.decide(SWAP, moment)


def test_an_inject_with_an_unknown_target_is_not_stored(stored):
    with pytest.raises(InputError):
        stored.set_pending([Inject(4, "team_lost", "Nobody")])
    assert stored.pending() == [LATER]


def test_the_report_prices_each_decision_and_keeps_text_as_text(stored):
    seat(stored, 0).decide(SWAP, seat(stored, 0).track()[-1])
    stored.take_step(Step(2.5, ends=True), after=1)
    prepare(line(), patience=300)
    while questions := SolverAnswers(stored.game(), 2, stored.answers()).open_questions():
        stored.save_answer(questions[0].key, snapshot(questions[0].answer()))
    answers = SolverAnswers(stored.game(), 2, stored.answers())
    report = after_action_report(stored.exercise, [MARKUP, "Other"], answers)
    # C waits for its stock either way, and after the swap B is 11 h late behind it.
    assert "<td>15 h</td><td>26 h</td><td>15 h</td><td>11 h worse</td>" in report
    assert answers.hindsight().rank < answers.solver()[-1].situation.rank
    assert "<script" not in report
    assert "Later" not in report
