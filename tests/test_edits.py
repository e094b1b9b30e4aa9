import random

import pytest

from solver import InputError
from solver.model import edits
from solver.model.edits import Changes
from tests.editing_cases import coast


def routes(scenario):
    return [list(team.route) for team in scenario.teams]


def test_a_new_name_carries_through():
    scenario = edits.change(coast(), "dcs", "Port", {"name": "Quay"})
    scenario = edits.change(scenario, "hospitals", "Alder", {"name": "=1+1"})
    assert routes(scenario) == [["=1+1", "Bay"], ["Cliff"]]
    assert scenario.batches[0].dc == scenario.hospitals[0].dc == "Quay"
    assert [(t.origin, t.destination) for t in scenario.travel_times] == [("Quay", "=1+1")]
    assert scenario.hospitals[0].extra == {"phone": "0123"}


def test_two_sites_can_swap_names():
    swap = Changes({"Alder": {"name": "Cliff"}, "Cliff": {"name": "Alder"}})
    scenario = edits.edit_table(coast(), "hospitals", swap)
    assert routes(scenario) == [["Cliff", "Bay"], ["Alder"]]
    assert scenario.travel_times[0].destination == "Cliff"


def test_a_batch_may_share_a_name_with_a_site():
    scenario = edits.change(coast(), "batches", "Ship", {"name": "Port"})
    assert edits.delete(scenario, "batches", "Port") == coast().replace(batches=())


def test_a_deleted_dc_takes_its_batches_and_frees_its_hospitals():
    scenario = edits.delete(coast(), "dcs", "Port")
    assert (scenario.dcs, scenario.batches, scenario.travel_times) == ((), (), ())
    assert scenario.hospitals[0].dc is None


def test_a_deleted_team_leaves_its_hospitals_unrouted_and_unlocked():
    scenario = edits.delete(coast(), "teams", "Red")
    assert scenario.unrouted == ("Alder", "Bay", "Dune")
    assert not scenario.hospitals[0].locked


@pytest.mark.parametrize(
    ("after", "red"),
    [
        (None, ["Alder", "Bay", "Cliff"]),
        ("Red", ["Cliff", "Alder", "Bay"]),
        ("Alder", ["Alder", "Cliff", "Bay"]),
    ],
)
def test_a_visit_moves_a_hospital_between_routes(after, red):
    assert routes(edits.visit(coast(), "Red", "Cliff", after)) == [red, []]


def test_assigning_keeps_the_place_of_a_hospital_that_stays():
    scenario = edits.assign(coast(), {"Alder": "Red", "Dune": "Red", "Cliff": None})
    assert routes(scenario) == [["Alder", "Bay", "Dune"], []]
    assert scenario.hospitals[0].locked
    assert not edits.assign(scenario, {"Alder": None}).hospitals[0].locked


@pytest.mark.parametrize(
    ("fields", "column", "words"),
    [
        ({"name": "Port"}, "name", "already used"),
        ({"name": " "}, "name", "empty"),
        ({"name": None, "team": "Blue"}, "name", "empty"),
        ({"demand": -1}, "demand", "too small"),
        ({"team": "Green"}, "team", "no team named"),
    ],
)
def test_a_bad_change_gives_one_fault(fields, column, words):
    with pytest.raises(InputError) as raised:
        edits.change(coast(), "hospitals", "Alder", fields)
    (fault,) = raised.value.faults
    assert fault.column == column
    assert words in fault.problem


def test_a_row_that_has_gone_is_refused():
    with pytest.raises(InputError, match="no longer there"):
        edits.change(coast(), "hospitals", "Elm", {"demand": 1})


def test_settings_keep_what_is_not_changed():
    scenario = edits.change_settings(coast(), {"detour": 2, "description": "A drill"})
    settings = coast().settings.replace(detour=2)
    assert scenario == coast().replace(settings=settings, description="A drill")


@pytest.mark.parametrize("seed", range(10))
def test_renaming_every_site_and_back_changes_nothing(seed):
    scenario, rng = coast(), random.Random(seed)
    sites = [(t, row.name) for t in ("hospitals", "dcs", "teams") for row in getattr(scenario, t)]
    for table, name in rng.sample(sites, len(sites)):
        scenario = edits.change(scenario, table, name, {"name": f"<{name}>"})
    for table, name in rng.sample(sites, len(sites)):
        scenario = edits.change(scenario, table, f"<{name}>", {"name": name})
    assert scenario == coast()


@pytest.mark.parametrize(
    ("mark", "cells", "stays"),
    [
        ("centre of Alder", {"lat": 10.5}, False),
        ("centre of Alder", {"lon": 10.5}, False),
        ("centre of Alder", {"name": "Elm", "lat": coast().hospitals[0].lat}, True),
        ("centre of Alder", {"lat": 10.5, "approximate": "centre of Alder"}, True),
        ("a column of the planner's own", {"lat": 10.5}, True),
    ],
)
def test_a_site_that_is_moved_is_no_longer_marked_as_its_towns_centre(mark, cells, stays):
    marked = edits.change(coast(), "hospitals", "Alder", {"approximate": mark})
    extra = edits.change(marked, "hospitals", "Alder", cells).hospitals[0].extra
    assert extra == {"phone": "0123"} | ({"approximate": mark} if stays else {})
