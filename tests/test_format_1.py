"""What users stored with the first release must open, whole, for ever. Never edit the fixtures."""

import sqlite3
from contextlib import closing

import pytest

from pages.components.store.database import Database
from pages.components.store.exercises import Seat, Sitting
from pages.components.store.jobs import Lane
from pages.components.store.shelf import Shelf
from solver import read_plan, read_scenario
from solver.files.exercises import parse_exercise
from solver.files.plans import result_from_dict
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
    shelf = Shelf.find(Database(tmp_path), token)
    saved = shelf.last_open()
    assert shelf.load(saved) == SCENARIO
    assert (shelf.setting("method"), shelf.draft(saved, "note")) == ("greedy", {"half": "typed"})

    plans = Lane(shelf, "plan", saved)
    (job,) = plans.jobs()
    assert job.fingerprint == SCENARIO.fingerprint
    assert result_from_dict(plans.output(job), SCENARIO).objective == 4

    ((sitting, name, _),) = Sitting.all(shelf)
    seats = [Seat.find(sitting.db, table.token) for table in sitting.tables()]
    routes = [seat.track()[-1].situation.plan.routes["T"] for seat in seats]
    assert (name, routes) == ("Drill", [("A", "B", "C"), ("A", "C", "B")])
    assert [inject.message for inject in sitting.pending()] == ["Later"]
