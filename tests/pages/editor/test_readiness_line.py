import pytest

from pages.components.editor.readiness import readiness
from solver.model import edits
from tests.editing_cases import coast


def all_locked():
    return coast().replace(teams=[team.replace(locked=True) for team in coast().teams])


def without_demand():
    hospitals = [hospital.replace(demand=0) for hospital in coast().hospitals]
    return edits.delete(coast().replace(hospitals=hospitals), "dcs", "Port")


@pytest.mark.parametrize(
    ("scenario", "ready", "words"),
    [
        (coast(), True, "4 hospitals, 2 teams, and 100 units of supplies for a demand of 40"),
        (coast().replace(batches=(), teams=()), False, "a batch of supplies and a team."),
        (edits.change(coast(), "batches", "Ship", {"quantity": 25}), False, "15 units short"),
        (all_locked(), False, "leaves out 1 hospital"),
        (without_demand(), True, "a demand of 0 units"),
    ],
)
def test_it_says_what_is_missing(scenario, ready, words):
    state = readiness(scenario, [])
    assert state.ready == ready
    assert words in state.detail
