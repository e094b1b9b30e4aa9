"""An operation's log is saved, can be taken back, and keeps the past frozen."""

import pytest

from solver import Inject, InputError
from solver.board.moves import Move
from solver.replanning.instructions import instructions
from solver.workspace.database import Database
from solver.workspace.operations import Entry, Operation
from solver.workspace.store import Store
from tests.exercise.cases import line


@pytest.fixture
def current(tmp_path):
    store, start = Store.create(Database(tmp_path)), line()
    saved = store.add(start.scenario)
    Operation.start(store, saved, start.scenario.fingerprint, start, Entry(0, "Start", ""))
    # A new connection each time, as after a restart.
    return lambda: Operation.find(Store(Database(tmp_path), store.token), saved)


def report(current, inject):
    current().set_clock(inject.time)
    current().report(inject)


def test_reports_are_kept_and_the_last_can_be_taken_back(current):
    news = [Inject(1, "road_slowed", "A", 1, to="B"), Inject(4, "batch_delayed", "Second", 3)]
    for inject in news:
        report(current, inject)
    assert [entry.lateness for entry in current().log] == [0, 4, 10]
    assert current().reports() == news
    current().take_back()
    assert (current().situation.plan.objective, current().now) == (4, 4)
    assert current().situation.travel.trips([("A", "B")]) == [3]
    for _ in range(2):
        current().take_back()
    assert current().situation == line().at(4)


def test_the_clock_goes_back_only_as_far_as_the_last_report(current):
    report(current, Inject(2, message="All is well."))
    current().set_clock(9)
    current().set_clock(1)
    assert current().now == 2


def test_taking_back_what_people_were_told_has_to_be_passed_on_too(current):
    report(current, Inject(4, "batch_delayed", "Second", 3))
    current().mark_told()
    assert instructions(current().as_told, current().situation).teams == {}
    current().take_back()
    told = instructions(current().as_told, current().situation)
    assert told.teams == {"T": ["Start at C: hour 8, 3 h sooner."]}


def test_a_tab_that_is_behind_changes_nothing(current):
    behind = current()
    report(current, Inject(0, "batch_delayed", "Second", 3))
    for action in (behind.take_back, lambda: behind.report(Inject(0, "team_lost", "T"))):
        with pytest.raises(InputError, match="another tab"):
            action()
    assert len(current().log) == 2


@pytest.mark.parametrize(
    ("now", "move", "rule"),
    [
        (2.5, Move("A", "T", "C"), "has begun"),
        (2.5, Move("C", "T"), "in the past"),
        (4, Move("C", "T", "A"), 'on its way to "B"'),
    ],
)
def test_a_move_cannot_change_the_past(current, now, move, rule):
    current().set_clock(now)
    with pytest.raises(InputError, match=rule):
        current().move(move)


def test_a_kept_move_is_logged_and_can_be_improved_on(current):
    current().set_clock(2.5)
    current().move(Move("C", "T", "A"))
    current().keep()
    assert current().situation.plan.routes == {"T": ("A", "C", "B")}
    current().improve()
    assert [entry.lateness for entry in current().log] == [0, 6, 0]
    with pytest.raises(InputError, match="No better plan"):
        current().improve()


def test_ending_it_deletes_the_log(current):
    db = current().db
    current().end()
    assert (current(), db.value("SELECT count(*) FROM operation_log")) == (None, 0)


def test_news_that_comes_too_late_is_not_logged(current):
    with pytest.raises(InputError, match=r"already arrived.*set the time back"):
        report(current, Inject(8, "batch_delayed", "Second", 3))
    assert len(current().log) == 1


def test_a_locked_route_stays_until_it_is_unlocked(current):
    current().lock("T", True)
    with pytest.raises(InputError, match="locked"):
        current().move(Move("C", "T", "A"))
    current().lock("T", False)
    current().move(Move("C", "T", "A"))
    assert current().preview().plan.routes == {"T": tuple("ACB")}


def test_a_preview_is_stored_and_is_undone_move_by_move(current):
    moves = (Move("C", "T", "A"), Move("B", "T", "A"), Move("C", "T"))
    current().move(moves[0])
    current().move(moves[1])
    assert current().preview() is None, "The routes are as they were"
    current().move(moves[0])
    current().move(moves[2])
    assert current().preview().plan.routes == {"T": tuple("CAB")}
    assert (len(current().log), current().situation) == (1, line())
    current().undo()
    assert current().preview().moves == moves[:1]
    current().undo()
    assert current().preview() is None


@pytest.mark.parametrize(
    "change",
    [
        lambda operation: operation.set_clock(4),
        lambda operation: operation.report(Inject(0, "batch_delayed", "Second", 3)),
        lambda operation: operation.take_back(),
        lambda operation: operation.put_back(),
    ],
)
def test_a_preview_lapses_when_the_operation_moves_on(current, change):
    for text in ("One", "Two"):
        report(current, Inject(0, message=text))
    current().take_back()
    current().move(Move("C", "T", "A"))
    change(current())
    current().keep()
    assert current().situation.plan.routes == {"T": tuple("ABC")}


def test_what_was_taken_back_can_be_put_back_until_there_is_other_news(current):
    news = [Inject(1, "road_slowed", "A", 1, to="B"), Inject(4, "batch_delayed", "Second", 3)]
    for inject in news:
        report(current, inject)
    whole = current()
    current().undo()
    current().undo()
    current().set_clock(0)
    for _ in range(3):
        current().put_back()
    assert (current().log, current().situation) == (whole.log, whole.situation)

    current().mark_told()
    current().undo()
    current().undo()
    report(current, Inject(4, message="Other news"))
    current().undo()
    current().put_back()
    assert (current().undone(), current().as_told) == (None, whole.situation)
    assert [entry.text for entry in current().log] == ["Start", "Other news"]
