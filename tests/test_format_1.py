"""What users stored with the first release must open, whole, for ever. Never edit the fixtures."""

import sqlite3
from contextlib import closing

import pytest

from solver import read_plan, read_scenario
from solver.files.exercises import parse_exercise
from solver.files.plans import result_from_dict
from solver.workspace.database import Database
from solver.workspace.exercises import Seat, StoredExercise
from solver.workspace.jobs import JobGroup
from solver.workspace.store import Store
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


def test_a_database(tmp_path):
    with closing(sqlite3.connect(tmp_path / "relief.sqlite3")) as connection:
        connection.executescript((FOLDER / "database.sql").read_text(encoding="utf-8"))
        (token,) = connection.execute("SELECT token FROM workspaces").fetchone()
    store = Store.find(Database(tmp_path), token)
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
