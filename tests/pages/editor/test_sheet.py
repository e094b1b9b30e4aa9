import json
import math

import pytest

from pages.components.editor.sheet import Sheet
from solver.model import edits
from solver.model.rule_cells import SHIFT, SKILLS, is_rule
from solver.model.samples import SAMPLES
from tests.editing_cases import coast

ELM = {"name": "Elm", "lat": "38", "lon": "140", "demand": "5", "service_time": "1", "due": "9"}


class Grid:
    """Reports as the grid does: every edit since it was opened."""

    def __init__(self, scenario, table="hospitals", draft=None, origin=None):
        self.scenario = scenario
        self.sheet = Sheet(scenario, table, json.loads(json.dumps(draft)), origin)

    def report(self, edited=None, added=(), deleted=()):
        self.sheet.read(edited or {}, added, deleted)
        self.scenario = self.sheet.store(self.scenario)
        assert self.sheet.shows(self.scenario)
        return self.scenario

    @property
    def problems(self):
        return [str(fault) for fault in self.sheet.faults(self.scenario)]


def test_a_row_is_followed_through_two_renames_and_back():
    grid = Grid(coast())
    grid.report({0: {"name": "Ash"}})
    assert grid.report({0: {"name": "Aspen"}}).teams[0].route == ("Aspen", "Bay")
    assert grid.report({0: {"name": "Alder"}}) == coast()


def test_cells_that_are_not_touched_keep_their_precision_and_type():
    scenario = edits.change(coast(), "hospitals", "Bay", {"due": 1 / 3, "phone": 2**60})
    bay = Grid(scenario).report({1: {"demand": "7"}}).hospitals[1]
    assert bay == scenario.hospitals[1].replace(demand=7)


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        ("demand", "2,5", 2.5),
        ("service_time", "90 min", 1.5),
        ("due", "2026-03-12 03:30", 12.5),
        ("lat", "38°30'S", -38.5),
        ("weight", "", 1),
    ],
)
def test_cells_are_read_as_people_type_them(column, text, value):
    scenario = edits.change_settings(coast(), {"start": "2026-03-11T15:00"})
    assert getattr(Grid(scenario).report({0: {column: text}}).hospitals[0], column) == value


def test_a_bad_cell_holds_back_only_its_own_row():
    grid = Grid(coast())
    scenario = grid.report(
        {1: {"demand": "1,200", "service_time": None}, 2: {"demand": "3"}}, deleted=[0]
    )
    assert [(h.name, h.demand) for h in scenario.hospitals] == [
        ("Bay", 10),
        ("Cliff", 3),
        ("Dune", 10),
    ]
    assert grid.problems == [
        'Hospitals, row 1 ("Bay"), Demand (units): "1,200" could mean 1200 or 1.2. '
        "Write 1200, or 1,2000 for the fraction.",
        'Hospitals, row 1 ("Bay"), Service time (h): It is empty. Fill it in.',
    ]


def test_a_half_typed_row_is_a_draft_that_outlives_other_edits():
    grid = Grid(coast())
    assert grid.report(added=[{"weight": "1"}]) == coast()
    assert grid.sheet.draft is None
    grid.report(added=[{"name": "Elm", "demand": "5"}])

    later = Grid(edits.delete(coast(), "hospitals", "Dune"), draft=grid.sheet.draft)
    assert later.sheet.opening[3] == {"name": "Elm", "demand": "5"}
    scenario = later.report({3: ELM | {"team": "Blue"}})
    assert scenario.teams[1].route == ("Cliff", "Elm")
    assert later.sheet.draft is None


def test_deleting_an_added_row_does_not_rename_the_next():
    grid, fir = Grid(coast()), ELM | {"name": "Fir"}
    grid.report(added=[ELM | {"team": "Red"}, fir])
    scenario = grid.report(added=[fir])
    assert scenario.unrouted == ("Dune", "Fir")
    assert "Elm" not in scenario.sites


def test_a_repeated_name_stores_nothing_until_it_is_mended():
    grid = Grid(coast())
    assert grid.report({0: {"name": "Bay"}}) == coast()
    assert "already used" in grid.problems[0]
    assert grid.report({0: {"name": "Bay"}, 1: {"name": "Alder"}}).teams[0].route == (
        "Bay",
        "Alder",
    )


def test_an_edit_goes_on_top_of_another_tabs_and_then_asks_for_a_new_sheet():
    sheet = Sheet(coast(), "hospitals", None)
    sheet.read({0: {"demand": "1"}}, [], [])
    scenario = sheet.store(edits.change(coast(), "hospitals", "Alder", {"due": 2}))
    assert (scenario.hospitals[0].demand, scenario.hospitals[0].due) == (1, 2)
    assert not sheet.shows(scenario)


def test_one_sites_trips_are_edited_without_losing_the_others():
    scenario = edits.add(coast(), "travel_times", {"from": "Bay", "to": "Dune", "hours": 1})
    grid = Grid(scenario, "travel_times", origin="Bay")
    grid.report({0: {"hours": "-1"}})
    assert grid.problems[0].startswith('Travel times, row 1 ("Bay to Dune"), Travel time (h)')
    trips = grid.report({0: {"hours": "4", "to": "Cliff"}}).travel_times
    assert [(trip.destination, trip.hours) for trip in trips] == [("Alder", 2), ("Cliff", 4)]


def test_a_doubtful_time_is_stored_with_a_remark_that_lasts_until_the_next_edit():
    grid = Grid(edits.change_settings(coast(), {"start": "2026-03-11T09:00"}))
    assert grid.report({1: {"due": "1430"}}).hospitals[1].due == 1430
    assert [str(remark) for remark in grid.sheet.remarks] == [
        'Hospitals, row 2 ("Bay"), Due (h): "1430" was read as time from the start. '
        "Write a clock time like 14:30."
    ]
    assert grid.report({1: {"due": "14:30"}}).hospitals[1].due == 5.5
    assert grid.sheet.remarks == []


@pytest.mark.parametrize("table", ["hospitals", "dcs", "batches", "teams"])
def test_a_rule_has_a_column_only_where_it_is_used(table):
    assert not any(map(is_rule, Grid(coast(), table).sheet.columns))
    assert any(map(is_rule, Grid(SAMPLES["nepal"].load(), table).sheet.columns))


def test_no_due_time_and_a_closed_trip_are_typed_and_shown_in_words():
    undue = Grid(coast()).report({0: {"due": None}})
    closed = Grid(undue, "travel_times").report({0: {"hours": "Closed"}})
    assert closed.hospitals[0].due == closed.travel_times[0].hours == math.inf
    assert Grid(closed).sheet.opening[0]["due"] is None
    assert Grid(closed, "travel_times").sheet.opening[0]["hours"] == "closed"


def test_a_bad_rule_stays_a_draft_with_its_column():
    grid = Grid(coast(), "teams")
    assert grid.report({1: {SHIFT: "days", SKILLS: ["surgery"]}}) == coast()
    again = Grid(coast(), "teams", grid.sheet.draft)
    assert again.problems[0].startswith('Teams, row 2 ("Blue"), Shift: "days" is not a shift.')
    again.sheet.read({1: {SHIFT: "7-19"}}, (), ())
    stored = again.sheet.store(coast())
    assert (stored.shift_of("Blue").closes, stored.skills_of("Blue")) == (19, {"surgery"})
