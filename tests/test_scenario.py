import dataclasses
import pickle

import pytest

from solver import Hospital, InputError, Scenario, Settings, TravelTime
from solver.model.scenario_checks import MAX_FAULTS, MAX_ROWS
from tests.files.samples import coast, faults_of, refusal_of


def with_hospital(**changes):
    data = coast().to_dict()
    data["hospitals"][0] |= changes
    return Scenario.from_dict(data)


def test_it_is_immutable_and_an_edit_is_checked():
    scenario = coast()
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario.name = "Other"
    assert 'no DC named "Airport"' in refusal_of(scenario.replace, dcs=())
    assert "demand" in refusal_of(scenario.hospitals[0].replace, demand=-1)


def test_a_network_may_be_unfinished():
    assert Scenario(Settings(speed=1)).sites == {}
    assert coast(teams=[]).unrouted == ("Harbour Clinic", "Hôpital Nord")


def test_the_fingerprint_follows_the_content_and_not_the_title():
    assert coast(name="Other", description="x").fingerprint == coast().fingerprint
    assert with_hospital(due=12.000000001).fingerprint != coast().fingerprint


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand": -1}, "Enter 0 or more"),
        ({"demand": True}, "not a number"),
        ({"demand": float("inf")}, "not a number"),
        ({"demand": 10**400}, "demand"),
        ({"service_time": None}, "It is empty"),
        ({"lat": 141}, "swapped"),
        ({"lon": None}, "given as lat"),
        ({"lat": None, "lon": None, "x": 1, "y": 2}, "other sites use lat and lon"),
        ({"name": "Airport"}, "already used in hospitals"),
        ({"name": " "}, "It is empty"),
        ({"dc": "airport"}, 'Did you mean "Airport"'),
        ({"weight": None, "wieght": 3}, 'Did you mean "weight"'),
        ({"team": "Team A"}, "routes belong to teams"),
        ({"tags": ["a"]}, "only text or a number"),
        ({"beds": float("inf")}, "only text or a number"),
    ],
)
def test_a_bad_cell_is_explained(changes, words):
    assert words in refusal_of(with_hospital, **changes)


def test_problems_in_rows_and_between_them_come_together():
    data = coast().to_dict()
    data["hospitals"][1]["due"] = "soon"
    data["teams"][0]["route"] += ["Harbour Clinic", "Nowhere"]
    data["travel_times"] = [{"from": "Airport", "to": "Team A", "hours": 1}] * 2
    assert [(f.table, f.row, f.name) for f in faults_of(Scenario.from_dict, data)] == [
        ("hospitals", 2, "Hôpital Nord"),
        ("teams", 1, "Team A"),
        ("teams", 1, "Team A"),
        ("travel_times", 2, "Airport to Team A"),
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"format": 3}, "Update Relief Planner"),
        ({"hospitls": []}, 'Did you mean "hospitals"'),
        ({"dcs": {"name": "x"}}, "not a list of rows"),
        ({"name": ["x"]}, "not text"),
        ({"settings": {"speed": 0}}, "too small"),
        ({"settings": {"speed": 1, "start": 5}}, "not a date and time"),
        ({"settings": {"speed": 1, "sourcing": "any"}}, "'split' or 'single'"),
        ({"dcs": [{}] * (MAX_ROWS["dcs"] + 1)}, "the limit is 200"),
    ],
)
def test_a_bad_scenario_is_explained(changes, words):
    assert words in refusal_of(coast, **changes)


def test_the_list_of_problems_has_an_end():
    faults = faults_of(coast, hospitals=[{"name": "x"}] * 2000)
    assert len(faults) == MAX_FAULTS + 1 and "more than 1,000" in faults[-1].problem


def test_errors_and_scenarios_cross_to_other_processes():
    error = InputError(faults_of(with_hospital, demand=-1))
    assert pickle.loads(pickle.dumps(error)).faults == error.faults
    assert pickle.loads(pickle.dumps(with_hospital(beds=3))) == with_hospital(beds=3)


WARD = {"name": "A", "x": 0, "y": 0, "demand": 1, "service_time": 1, "due": 1}


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: Hospital(**WARD | {"demand": -1}), 'demand: "-1" is too small'),
        (lambda: Hospital(**WARD, wieght=5), 'Did you mean "weight"'),
        (lambda: Hospital(**WARD).replace(wieght=5), 'no field "wieght"'),
        (lambda: Settings(), "speed: It is empty"),
        (lambda: TravelTime("A", "B", -1), "hours"),
        (lambda: TravelTime("A", "B", 1).replace(hours=-1), "hours"),
        (lambda: coast().replace(settings={"speed": 50}), "must hold Settings"),
        (lambda: coast().replace(hospitals=[WARD]), "must hold Hospital"),
    ],
)
def test_a_program_gets_the_errors_that_a_file_would(make, problem):
    with pytest.raises(InputError, match=problem):
        make()


def test_a_row_keeps_its_extra_columns():
    assert Hospital(**WARD, beds=3).replace(beds=4, due=2).extra == {"beds": 4}
