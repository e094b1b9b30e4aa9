import pytest

from pages.components.editor.readiness import readiness
from solver.model import edits
from solver.model.rule_cells import ITEM, SHIFT, SKILLS
from tests.editing_cases import coast


def all_locked():
    return coast().replace(teams=[team.replace(locked=True) for team in coast().teams])


def without_demand():
    hospitals = [hospital.replace(demand=0) for hospital in coast().hospitals]
    return edits.delete(coast().replace(hospitals=hospitals), "dcs", "Port")


def in_shifts(start):
    return edits.change_settings(coast(), {SHIFT: "07:00-19:00", "start": start})


def ruled(hospital, batch=None):
    scenario = edits.change(coast(), "hospitals", "Bay", hospital)
    return edits.change(scenario, "batches", "Ship", batch or {})


@pytest.mark.parametrize(
    ("scenario", "ready", "words"),
    [
        (coast(), True, "4 hospitals, 2 teams, and 100 units of supplies for a demand of 40"),
        (coast().replace(batches=(), teams=()), False, "a batch of supplies and a team."),
        (edits.change(coast(), "batches", "Ship", {"quantity": 25}), False, "15 units short"),
        (in_shifts(None), True, "give its clock time under Settings"),
        (in_shifts("2026-03-11T08:00"), True, "4 hospitals, 2 teams"),
        (all_locked(), False, "leaves out 1 hospital"),
        (without_demand(), True, "a demand of 0 units"),
        (ruled({SKILLS: ["surgery"]}), False, "no team has that skill"),
        (ruled({ITEM + "blood": 5}), False, "5 units of blood short"),
        (ruled({ITEM + "blod": 5}, {ITEM + "blood": 5}), False, 'Did you mean "blood"?'),
        (ruled({ITEM + "blood": 5}, {ITEM + "blood": 5, ITEM + "blod": 1}), True, 'needs "blod"'),
        (ruled({ITEM + "blood": 5}, {ITEM + "blood": 7}), True, "107 units of supplies for a dem"),
    ],
)
def test_it_says_what_is_missing(scenario, ready, words, monkeypatch):
    monkeypatch.setattr("pages.components.results.obstacles.routes_are_free", lambda _: False)
    state = readiness(scenario, [])
    assert state.ready == ready
    assert words in state.detail
