"""An exercise in the store, from its first step to its report."""

import pytest

from pages.components.exercise.report import after_action_report
from pages.components.store.database import Database
from pages.components.store.exercises import OPENING, Seat, Sitting, StaleError
from pages.components.store.shelf import Shelf
from solver import InputError
from solver.exercise.injects import Inject
from solver.exercise.play import Decision, Exercise, Step
from solver.exercise.replan import prepare
from solver.exercise.yardsticks import Yardsticks
from solver.files.situations import snapshot
from tests.exercise.cases import line

MARKUP = "<script>alert(1)</script>"
DELAY = Inject(2.5, "batch_delayed", "Second", 5, MARKUP, sender=MARKUP, expected=MARKUP)
LATER = Inject(20, message="Later")
SWAP = Decision(0, {"T": ["C", "B"]}, summary=MARKUP)


@pytest.fixture
def sitting(tmp_path):
    exercise = Exercise(MARKUP, line().scenario, (LATER, DELAY), MARKUP, (MARKUP,))
    sitting = Sitting.create(Shelf.create(Database(tmp_path)), exercise, tables=2)
    sitting.save_answer(OPENING, snapshot(line()))
    sitting.take_step(Step(2.5, (DELAY,)), after=0)
    return sitting


def seat(sitting, number):
    return Seat.find(sitting.db, sitting.tables()[number].token)


def test_a_link_decides_only_for_its_own_table_and_it_survives_a_restart(sitting, tmp_path):
    second = seat(sitting, 1)
    second.decide(SWAP, second.track()[-1])
    again = Sitting(Database(tmp_path), sitting.id)
    routes = [seat(again, n).track()[-1].situation.plan.routes["T"] for n in (0, 1)]
    assert routes == [("A", "B", "C"), ("A", "C", "B")]
    assert (again.game().clock, again.pending()) == (2.5, [LATER])
    assert [Seat.find(again.db, token) for token in (None, "", sitting.id)] == [None] * 3


def test_stepping_back_restores_the_inject_and_undoes_decisions(sitting):
    seat(sitting, 0).decide(SWAP, seat(sitting, 0).track()[-1])
    sitting.step_back(after=1)
    assert (sitting.game().events, sitting.pending()) == ((), [DELAY, LATER])


def test_an_inject_released_early_takes_effect_at_the_clock(sitting):
    sitting.take_step(Step(2.5, (LATER,)), after=1)
    assert [news.inject.time for news in sitting.game().news()] == [2.5, 2.5]


def test_what_was_chosen_on_an_old_page_is_refused(sitting):
    first = seat(sitting, 0)
    seen = first.track()[-1]
    with pytest.raises(StaleError):
        sitting.take_step(Step(3), after=0)
    sitting.take_step(Step(2.5, ends=True), after=1)
    for moment in (seen, first.track()[-1]):
        with pytest.raises(StaleError):
            first.decide(SWAP, moment)


def test_an_inject_with_an_unknown_target_is_not_stored(sitting):
    with pytest.raises(InputError):
        sitting.set_pending([Inject(4, "team_lost", "Nobody")])
    assert sitting.pending() == [LATER]


def test_the_report_prices_each_decision_and_keeps_text_as_text(sitting):
    seat(sitting, 0).decide(SWAP, seat(sitting, 0).track()[-1])
    sitting.take_step(Step(2.5, ends=True), after=1)
    prepare(line(), patience=300)
    while questions := Yardsticks(sitting.game(), 2, sitting.answers()).open_questions():
        sitting.save_answer(questions[0].key, snapshot(questions[0].answer()))
    sticks = Yardsticks(sitting.game(), 2, sitting.answers())
    report = after_action_report(sitting.exercise, [MARKUP, "Other"], sticks)
    # C waits for its stock either way, and after the swap B is 11 h late behind it.
    assert "<td>15 h</td><td>26 h</td><td>15 h</td><td>11 h worse</td>" in report
    assert sticks.hindsight().rank < sticks.solver()[-1].situation.rank
    assert "<script" not in report
    assert "Later" not in report
