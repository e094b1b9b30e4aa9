"""What a table can try, how plans are scored, and the check of a script."""

import json
from dataclasses import asdict, replace

import pytest

from solver import InputError
from solver.board.moves import Move
from solver.exercise import scores, solver_answers
from solver.exercise.play import Decision, Game, Step, follow
from solver.exercise.script import without_effect
from solver.exercise.solver_answers import SolverAnswers
from solver.exercise.supplies import Draw, supplies
from solver.exercise.tries import Try, hints
from solver.files.exercises import shipped_exercise
from solver.replanning import resupply
from solver.replanning.future import Future
from solver.replanning.injects import Inject
from solver.replanning.replan import Options, prepare
from solver.validation.replans import check
from tests.exercise.cases import line, opening


@pytest.fixture(autouse=True, scope="module")
def _solvers():
    prepare(line(), patience=300)


def after(situation, *injects):
    return Game(situation, (Step(injects[-1].time, injects),)).track()[-1].situation


def tried(situation, *moves, **stock):
    return Try(moves, **stock).worked_out(situation).outcome(situation)


def test_supplies_follow_a_move_unless_they_are_the_players_job():
    # C's own batch comes at hour 12, and First is there from the start.
    start, move = after(line(), Inject(0, "batch_delayed", "Second", 5)), Move("C", "T", "A")

    def begins(situation):
        return {visit.hospital: visit.start for visit in situation.plan.visits}

    assert begins(tried(start, move)) == {"A": 2, "C": 7, "B": 15}
    assert begins(tried(start, move, own=True)) == {"A": 2, "C": 13, "B": 16}
    assert begins(tried(start, move, own=True, first_call=("C",))) == {"A": 2, "C": 7, "B": 15}


def test_a_stored_decision_is_replayed_without_the_solver(monkeypatch):
    start = after(line(), Inject(0, "batch_delayed", "Second", 5))
    attempt = Try((Move("C", "T", "A"),)).worked_out(start)
    stored = json.dumps(asdict(attempt.decision(start)))
    monkeypatch.setattr(resupply, "best_supplies", None)
    replayed = Game(start, (Decision(**json.loads(stored)),)).track(0)[-1].situation
    assert replayed.plan == attempt.outcome(start).plan
    assert replayed.plan.objective == 10


def test_the_past_cannot_be_moved_and_a_place_after_it_is_the_next():
    now = line().at(2.5)
    with pytest.raises(InputError, match="A has started"):
        tried(now, Move("A", None))
    assert tried(now, Move("C", "T", "A")).plan.routes == {"T": ("A", "C", "B")}


def test_a_table_chooses_who_goes_without():
    short = after(line(), Inject(0, "batch_cut", "First", 10))
    assert short.plan.unserved == ("B",)
    assert tried(short, Move("A", None)).plan.unserved == ("A",)
    attempt = Try((Move("B", "T", "C"),), own=True)
    assert attempt.without_stock(attempt.outcome(short)) == ["B"]


def test_a_hint_helps_its_hospital_and_the_best_comes_first():
    new = line().scenario.hospitals[0].replace(name="D", x=3, demand=0, due=5)
    start = after(line(), Inject(0, "hospital_added", "D", added=new))
    found = hints(start, "D", own=False)
    assert [move for move, _ in found][:1] == [Move("D", "T", "A")]
    assert [plan.plan.unserved for _, plan in found] == [()] * 3
    assert hints(line(), "A", own=False) == []


def test_the_score_leads_with_who_is_served():
    start = line()
    late, without_a, without_c = (
        tried(start, m) for m in (Move("B", "T", "C"), Move("A", None), Move("C", None))
    )
    assert scores.score(late) == "All 3 served; 5 h weighted lateness (1 late)"
    assert scores.score(without_c) == "2 of 3 served; nobody late"
    assert scores.difference(late, without_c) == "better: 1 more hospital is served"
    assert scores.difference(without_c, without_a) == "worse: those left out have more priority"
    assert scores.difference(start, late) == "better: 5 h less weighted lateness"
    rows = scores.standings([("W", without_c), ("X", late), ("Y", late)], {"Other": start})
    assert [(row.name, row.place) for row in rows] == [
        ("Other", None),
        ("X", 1),
        ("Y", 1),
        ("W", 3),
    ]


def test_supplies_show_who_draws_on_each_batch_and_what_has_left():
    first, second = supplies(tried(line().at(0.5), Move("B", None), own=True))
    assert (first.draws, first.spare) == ((Draw("A", 10, True),), 10)
    assert (second.arrival, second.draws, second.spare) == (7, (Draw("C", 10, False),), 0)


@pytest.mark.parametrize(
    ("inject", "reason"),
    [
        (Inject(8, "batch_delayed", "Second", 2), "already arrived"),
        (Inject(1, "batch_cut", "Second", 50), "no more than that"),
        (Inject(1, "demand_changed", "C", 10), "already so"),
        (Inject(1, "team_delayed", "T", 0), "already so"),
        (Inject(3, "due_changed", "A", 1), "already started"),
        (Inject(6, "road_slowed", "A", 1, to="B"), "nothing more will travel"),
        (Inject(30, "team_lost", "T"), "every service has started"),
    ],
)
def test_an_inject_without_effect_is_flagged(inject, reason):
    found = without_effect(Game(line()), [Inject(0, message="Go"), inject])
    assert list(found) == [1]
    assert reason in found[1]


def test_an_inject_that_still_matters_to_one_table_is_not_flagged():
    inject, swap = Inject(6, "due_changed", "B", 1), Decision(0, {"T": ["A", "C", "B"]})
    assert list(without_effect(Game(line()), [inject])) == [0]
    assert without_effect(Game(line(), (swap,)), [inject]) == {}


def test_every_round_of_the_first_exercise_has_a_move_that_helps():
    exercise = shipped_exercise("first")
    moment = Game(opening(exercise.scenario)).track()[0]
    for inject in exercise.injects:
        moment = follow(moment, Step(inject.time, (inject,)))
        now = moment.situation
        waiting = [name for name in scores.worst_first(now) if name not in now.started]
        options = [Try(), *(Try((move,)) for move, _ in hints(now, waiting[0], own=False))]
        made = [each.worked_out(now).decision(now) for each in options]
        moment = min((follow(moment, each) for each in made), key=lambda m: m.situation.rank)
        assert scores.merit(moment.situation) < scores.merit(now), inject.number


@pytest.mark.parametrize("key", ["first", "nepal"])
def test_every_inject_of_these_exercises_has_an_effect(key):
    exercise = shipped_exercise(key)
    assert without_effect(Game(opening(exercise.scenario)), exercise.injects) == {}


def test_an_exercise_is_played_under_every_rule(monkeypatch):
    for name in ("FREE", "THOROUGH"):
        monkeypatch.setattr(solver_answers, name, Options(optimize_routes=True, time_limit=0.5))
    exercise = shipped_exercise("nepal")
    game = Game(opening(exercise.scenario))
    with pytest.raises(InputError, match="surgery"):
        tried(game.opening, Move("Barpak", "Dolakha maternity"))
    for inject in exercise.injects:
        game = replace(game, events=(*game.events, Step(inject.time, (inject,))))
        now = game.track(0)[-1].situation
        worst = [name for name in scores.worst_first(now) if name in Future(now).hospitals]
        moves = tuple(move for name in worst[:1] for move, _ in hints(now, name, own=False)[:1])
        game = replace(game, events=(*game.events, Try(moves).worked_out(now).decision(now)))
    played, untouched = game.track(0)[-1].situation, game.track()[-1].situation
    check(played)
    assert played.rank < untouched.rank
    ended = replace(game, events=(*game.events, Step(game.clock, ends=True)))
    check(SolverAnswers(ended, 1, {}).open_questions()[-1].answer())
