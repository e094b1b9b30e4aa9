"""What users stored with the first release must open, whole, for ever. Never edit the fixtures."""

import sqlite3
from contextlib import closing

import pytest

from solver import read_plan, read_scenario
from solver.exercise.solver_answers import SolverAnswers
from solver.files.exercises import parse_exercise
from solver.files.plans import result_from_dict
from solver.workspace.database import Database
from solver.workspace.exercises import Seat, StoredExercise
from solver.workspace.jobs import JobGroup
from solver.workspace.pool import Pool
from solver.workspace.store import Store
from tests.pages.cases import wait_for
from tests.shared import ROOT

FOLDER = ROOT / "tests" / "fixtures" / "format-1"
SCENARIO = read_scenario(FOLDER / "scenario.json")


@pytest.mark.parametrize("ending", ["json", "xlsx", "zip"])
def test_a_scenario(ending):
    scenario = read_scenario(FOLDER / f"scenario.{ending}")
    quay, (team,) = scenario.hospitals[0], scenario.teams
    assert scenario == SCENARIO
    assert (quay.name, quay.demand, quay.weight, quay.dc) == ("=Quay", 60.5, 2, "Port")
    assert (quay.locked, quay.extra) == (True, {"ward": "East"})
    assert (team.release, team.route, team.locked) == (1, ("=Quay", "Ōhira"), True)
    assert scenario.settings.start.isoformat() == "2026-03-11T15:00:00"


def test_a_plan():
    result = read_plan(FOLDER / "plan.json", SCENARIO)
    assert [visit.start for visit in result.plan.visits] == [4.5, 11]
    assert (result.objective, result.status) == (4, "optimal")


def test_an_exercise():
    exercise = parse_exercise((FOLDER / "exercise.json").read_bytes())
    delay, message = exercise.injects
    assert (delay.time, delay.type, delay.target, delay.value) == (
        2.5,
        "batch_delayed",
        "Second",
        5,
    )
    assert (exercise.name, message.message) == ("Drill", "Later")


def restored(dump, folder):
    with closing(sqlite3.connect(folder / "relief.sqlite3")) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
        (token,) = connection.execute("SELECT token FROM workspaces").fetchone()
    return Store.find(Database(folder), token)


@pytest.fixture
def busy(tmp_path):
    """From a server that ended with one job running, three waiting, and an exercise played out."""
    return restored(FOLDER.parent / "released" / "database.sql", tmp_path)


def exercise_named(store, name):
    return next(stored for stored, found, _ in StoredExercise.all(store) if found == name)


def test_a_database(tmp_path):
    store = restored(FOLDER / "database.sql", tmp_path)
    saved = store.last_open()
    assert store.load(saved) == SCENARIO
    assert (store.setting("method"), store.draft(saved, "note")) == ("greedy", {"half": "typed"})

    plans = JobGroup(store, "plan", saved)
    (job,) = plans.jobs()
    assert job.fingerprint == SCENARIO.fingerprint
    assert result_from_dict(plans.output(job), SCENARIO).objective == 4

    ((stored, name, _),) = StoredExercise.all(store)
    seats = [Seat.find(stored.db, table.token) for table in stored.tables()]
    routes = [seat.track()[-1].situation.plan.routes["T"] for seat in seats]
    assert (name, routes) == ("Drill", [("A", "B", "C"), ("A", "C", "B")])
    assert [inject.message for inject in stored.pending()] == ["Later"]


def test_waiting_and_interrupted_jobs_are_carried_on(busy):
    (saved,) = busy.scenarios()
    groups = [
        JobGroup(busy, "plan", saved),
        JobGroup(busy, "advice", saved),
        JobGroup(busy, "study-transshipment"),
        JobGroup(busy, f"exercise-{exercise_named(busy, 'Not begun').id}"),
    ]
    assert [group.jobs()[0].state for group in groups] == ["running", *["queued"] * 3]
    with closing(Pool(busy.db, 1)):
        for group in groups:
            wait_for(lambda group=group: not group.jobs()[0].active)
    assert [group.jobs()[0].state for group in groups] == ["done"] * 4
    plan, advice, rows, opening = (group.output(group.jobs()[0]) for group in groups)
    assert {job.fingerprint for job in groups[0].jobs()} == {busy.load(saved).fingerprint}
    assert (plan["objective"], advice["moves"][0]["objective"][0], len(rows)) == (8, 8, 1)
    assert [hospital["name"] for hospital in opening["scenario"]["hospitals"]] == ["A", "B", "C"]


def test_an_exercise_keeps_its_scores_and_the_solvers_answers(busy):
    def scores(situations):
        return [(s.rank.unserved_weight, round(s.rank.objective, 4)) for s in situations]

    stored = exercise_named(busy, "Played")
    game = stored.game()
    assert [scores(moment.situation for moment in game.track(n)) for n in (0, 1, None)] == [
        [(0, 8), (1, 23), (0, 32.3852), (3, 8.7361), (3, 8.7361)],
        [(0, 8), (1, 23), (0, 54.799), (1, 41.3137), (1, 41.3137)],
        [(0, 8), (1, 23), (1, 23), (1, 23)],
    ]
    answers = SolverAnswers(game, 2, stored.answers())
    assert [question.key for question in answers.open_questions()] == []
    track = [moment.situation for moment in answers.solver()]
    assert scores(track) == [(0, 6), (0, 16.8284), (1, 6.8284), (1, 6.8284)]
    instead = [
        answers.in_place_of(turn) for n in (0, 1) for turn in game.turns(n) if turn.decisions
    ]
    assert scores([*instead, answers.hindsight()]) == [(0, 23.3852), (0, 23.3852), (1, 7.8592)]
