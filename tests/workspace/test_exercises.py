"""An exercise in the store, from its first step to its report."""

import io
import zipfile
from dataclasses import replace

import docx
import pytest

from solver import InputError
from solver.board.moves import Move
from solver.exercise import debrief
from solver.exercise.play import Decision, Exercise, Step
from solver.exercise.room import Room
from solver.exercise.tries import KEEP, Try
from solver.files.situations import snapshot
from solver.replanning.injects import Inject
from solver.replanning.replan import prepare
from solver.workspace.database import Database
from solver.workspace.exercises import (
    OPENING,
    Seat,
    StaleError,
    StoredExercise,
    find_display,
    token_for,
)
from solver.workspace.join_codes import (
    MISSES_EACH,
    MISSES_IN_ALL,
    GuessLimit,
    TooManyTriesError,
    spaced,
)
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


def test_what_a_table_tries_is_kept_until_it_decides_or_news_comes(stored):
    first, second = seat(stored, 0), seat(stored, 1)
    seen = first.track()[-1]
    tried = Try((Move("B", "T", "C"),)).worked_out(seen.situation)
    for each in (first, second):
        each.save_draft([tried], seen)
    assert seat(stored, 0).draft(seen) == [tried]
    first.decide(tried.decision(seen.situation), seen)
    assert first.draft(first.track()[-1]) == []
    stored.take_step(Step(3), after=1)
    assert second.draft(second.track()[-1]) is None


def test_a_round_starts_the_timer_and_clears_who_has_decided(stored):
    def state():
        return [debrief.has_decided(stored.game(), n) for n in (0, 1)], stored.room.seconds

    seen = seat(stored, 0).track()[-1]
    seat(stored, 0).decide(KEEP, seen)
    assert seat(stored, 0).track()[-1].situation == seen.situation
    stored.change_room(lambda room: replace(room, ends=None, left=7).a_minute_longer())
    stored.take_step(Step(2.5, skipped=(LATER,)), after=1)
    assert state() == ([True, False], 67)
    stored.take_step(Step(3), after=2)
    assert state() == ([False, False], pytest.approx(300, abs=60))
    stored.change_room(Room.paused)
    assert stored.room.seconds == stored.room.seconds < 300
    stored.take_step(Step(3, ends=True), after=3)
    assert stored.room.seconds is None


def test_a_code_leads_to_its_table_or_the_display_until_the_exercise_is_deleted(stored):
    table, (display, code) = stored.tables()[1], stored.display()
    assert token_for(stored.db, f" {spaced(table.code).lower()}", "a") == table.token
    assert find_display(stored.db, token_for(stored.db, code, "a")) == stored
    assert (Seat.find(stored.db, display), find_display(stored.db, table.token)) == (None, None)
    stored.delete()
    assert token_for(stored.db, table.code, "a") is None


def test_guessing_is_slowed_for_one_address_and_for_all():
    now = [0]
    limit = GuessLimit(lambda: now[0])
    for _ in range(MISSES_EACH):
        assert limit.look_up("guesser", lambda: None) is None
    now[0] = 20
    with pytest.raises(TooManyTriesError, match="40 seconds"):
        limit.look_up("guesser", lambda: "right")
    assert limit.look_up("player", lambda: "right") == "right"
    for address in range(MISSES_IN_ALL - MISSES_EACH):
        limit.look_up(str(address), lambda: None)
    with pytest.raises(TooManyTriesError):
        limit.look_up("player", lambda: "right")
    now[0] = 60
    assert limit.look_up("guesser", lambda: "right") == "right"


def report_of(stored):
    stored.take_step(Step(2.5, ends=True), after=1)
    prepare(line(), patience=300)
    while questions := stored.solver_answers().still_to_do():
        stored.save_answer(questions[0].key, snapshot(questions[0].answer()))
    data = stored.report()
    file = docx.Document(io.BytesIO(data))
    rows = [[cell.text for cell in row.cells] for table in file.tables for row in table.rows]
    return (
        [paragraph.text for paragraph in file.paragraphs],
        rows,
        zipfile.ZipFile(io.BytesIO(data)),
    )


def test_a_reworded_objective_keeps_its_rating_and_another_one_does_not_get_it(stored):
    stored.describe(objectives=("Replan withn ten minutes", "Tell the teams"))
    stored.evaluate(
        ratings={"Replan withn ten minutes": "S", "Tell the teams": "U"},
        notes={"Replan withn ten minutes": "Slow start"},
    )
    stored.describe(objectives=("Keep a log", "Replan within 10 minutes"))
    assert stored.evaluation.ratings == {"Replan within 10 minutes": "S", "Tell the teams": "U"}
    assert stored.evaluation.notes == {"Replan within 10 minutes": "Slow start"}


def test_the_report_holds_the_record_and_the_facilitators_words_as_text(stored):
    seat(stored, 0).decide(replace(SWAP, reason="C is\0urgent"), seat(stored, 0).track()[-1])
    stored.rename_table(0, "<r>=1&</r>")
    stored.name_players(1, "Ambulance service")
    stored.evaluate(
        ratings={MARKUP: "S"},
        notes={MARKUP: "Slow start"},
        strengths="Calm\n\nClear",
        actions=[{"Corrective action": "Drill", "Responsible": "Stores"}],
    )
    text, rows, package = report_of(stored)
    assert {MARKUP, "Calm", "Clear", "Facilitator's notes: Slow start"} <= set(text)
    assert "Rating: Performed with some challenges (S)" in text
    assert ["Table 2", "Ambulance service", "0 of 1"] in rows
    assert ["", "Drill", "Stores", "", ""] in rows
    # C waits for its stock either way, and after the swap B is 11 h late behind it.
    assert ["2", "<r>=1&</r>", "All 3 served", "", "26 h weighted lateness (2 late)"] in rows
    heads, of_b = (next(row for row in rows if row[0] == first) for first in ("Hospital", "B"))
    assert [of_b[heads.index(name)] for name in ("<r>=1&</r>", "Table 2")] == [
        "11 h late",
        "on time",
    ]
    assert [each for each in text if each.startswith("Draft:")] == [
        "Draft: In round 1 (Second is delayed by 5 h), <r>=1&</r> made its plan worse: 11 h more "
        f"weighted lateness. The table's decision: {MARKUP} Its reason: “C is urgent”",
    ]
    assert "Later" not in str([text, rows])
    assert b"&lt;r&gt;=1&amp;&lt;/r&gt;" in package.read("word/charts/chart1.xml")
    answers = stored.solver_answers()
    assert answers.hindsight().rank < answers.solver()[-1].situation.rank


def test_the_report_invents_no_rating_and_no_finding(stored):
    text, _, _ = report_of(stored)
    assert [each for each in text if each.startswith(("Draft:", "Rating:", "To write:"))] == [
        "To write: The facilitator has not rated it.",
        *["To write: None has been written, and none is drafted."] * 2,
    ]


def test_findings_are_drafted_from_what_gained_and_what_was_let_pass(stored):
    stored.step_back(after=1)
    stored.take_step(Step(0, (DELAY,)), after=0)
    seen = seat(stored, 0).track()[-1]
    made = Try((Move("C", "T", "A"),)).worked_out(seen.situation).decision(seen.situation)
    seat(stored, 0).decide(made, seen)
    strength, weakness = (each for each in report_of(stored)[0] if each.startswith("Draft:"))
    assert "Table 1 made its plan better: 5 h less weighted lateness." in strength
    assert "Table 2 made no decision. In the place of Table 2, the solver did better" in weakness
    stored.evaluate(dropped=[weakness.removeprefix("Draft: ")])
    assert "made no decision" not in str(
        [p.text for p in docx.Document(io.BytesIO(stored.report())).paragraphs]
    )
