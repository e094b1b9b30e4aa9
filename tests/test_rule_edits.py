"""Edits of a scenario that has the rules of format 2."""

import math

import pytest

from solver import Closure, Content, Order, Shift, Skill
from solver.model import edits
from solver.model.edits import Changes
from solver.model.rule_cells import CLOSED_UNTIL, ITEM, SHIFT, SKILLS, common_shift, rule_cells
from tests.editing_cases import coast
from tests.files.samples import faults_of

BLOOD = ITEM + "blood"
# A batch may share a site's name.
RULED = coast().replace(
    batches=[*coast().batches, coast().batches[0].replace(name="Bay")],
    shifts=[Shift(team="Red", opens=19, closes=7)],
    skills=[Skill(site="Red", skill="surgery"), Skill(site="Bay", skill="surgery", note="Hip")],
    orders=[
        Order(hospital="Bay", item="blood", quantity=2, note="O+"),
        Order(hospital="Cliff", item="blood", quantity=1),
        Order(hospital="Bay", item="blood", quantity=3),
    ],
    contents=[Content(batch="Bay", item="blood", quantity=9)],
    closures=[Closure(site="Bay", until=4), Closure(site="Port", until=2)],
)


def test_a_rows_rules_as_cells():
    assert rule_cells(RULED, "hospitals")["Bay"] == {BLOOD: 5, SKILLS: ["surgery"], CLOSED_UNTIL: 4}
    assert rule_cells(RULED, "batches")["Bay"] == {BLOOD: 9}
    assert rule_cells(RULED, "teams")["Red"] == {SKILLS: ["surgery"], SHIFT: "19:00–07:00"}


@pytest.mark.parametrize(
    ("table", "name"), [("hospitals", "Bay"), ("batches", "Bay"), ("teams", "Red"), ("dcs", "Port")]
)
def test_rules_follow_a_new_name_and_go_with_a_deleted_row(table, name):
    renamed = edits.change(RULED, table, name, {"name": "New"})
    assert rule_cells(renamed, table)["New"] == rule_cells(RULED, table)[name] != {}
    assert edits.change(renamed, table, "New", {"name": name}) == RULED
    cells = dict.fromkeys(rule_cells(RULED, table)[name])
    cleared = edits.change(RULED, table, name, cells)
    assert rule_cells(cleared, table)[name] == {}
    assert edits.delete(RULED, table, name) == edits.delete(cleared, table, name)


def test_a_deleted_teams_shift_does_not_become_everyones():
    assert edits.delete(RULED, "teams", "Red").shift_of("Blue") is None


def test_a_deleted_dc_takes_its_batches_contents():
    assert edits.delete(RULED, "dcs", "Port").contents == ()


def test_two_rows_swap_names_with_their_rules_while_one_changes():
    changed = {"Bay": {"name": "Cliff", BLOOD: 7}, "Cliff": {"name": "Bay"}}
    swapped = edits.edit_table(RULED, "hospitals", Changes(changed))
    assert [(o.hospital, o.quantity, o.extra) for o in swapped.orders] == [
        ("Cliff", 7, {"note": "O+"}),
        ("Bay", 1, {}),
    ]


def test_a_kept_skill_keeps_the_planners_columns():
    edited = edits.change(RULED, "hospitals", "Bay", {SKILLS: ["burns", "surgery", " burns"]})
    assert [(s.skill, s.extra) for s in edited.skills[1:]] == [
        ("surgery", {"note": "Hip"}),
        ("burns", {}),
    ]


def test_a_new_row_brings_its_rules():
    row = {"name": "Fell", "lat": 38, "lon": 140, "service_time": 1, BLOOD: 2, "skills": "own"}
    edited = edits.add(coast(), "hospitals", row)
    fell = edited.sites["Fell"]
    assert (edited.needs("Fell"), fell.due, fell.extra) == (
        {"blood": 2},
        math.inf,
        {"skills": "own"},
    )


def test_a_bad_rule_is_a_fault_of_its_own_cell():
    faults = faults_of(edits.change, RULED, "hospitals", "Bay", {BLOOD: -1, "weight": -1})
    assert [(f.table, f.row, f.column) for f in faults] == [
        ("hospitals", 2, "weight"),
        ("hospitals", 2, BLOOD),
    ]
    (fault,) = faults_of(edits.change, RULED, "teams", "Blue", {SHIFT: "mornings"})
    assert (fault.row, fault.column, fault.problem) == (2, SHIFT, '"mornings" is not a shift.')


@pytest.mark.parametrize("text", ["07:00-19:00", "7 to 19", "0700 – 1900", "7 am - 7 pm"])
def test_the_shift_of_every_team_is_set_and_cleared(text):
    edited = edits.change_settings(RULED, {SHIFT: text})
    assert (common_shift(edited), edited.shift_of("Red").opens) == ("07:00–19:00", 19)
    assert (
        edits.change(edited, "teams", "Blue", {SHIFT: "Round the clock"}).shift_of("Blue") is None
    )
    assert edits.change_settings(edited, {SHIFT: ""}) == RULED


def test_without_its_last_rule_a_scenario_has_its_old_fingerprint():
    closed = edits.change(coast(), "dcs", "Port", {CLOSED_UNTIL: 3})
    opened = edits.change(closed, "dcs", "Port", {CLOSED_UNTIL: None})
    assert (closed.format, opened.format, opened.fingerprint) == (2, 1, coast().fingerprint)


def test_replacing_tables_drops_the_rules_of_what_is_gone():
    smaller = edits.with_tables(RULED, batches=RULED.batches[:1], teams=RULED.teams[1:])
    assert (smaller.contents, smaller.shifts, len(smaller.skills)) == ((), (), 1)
    assert smaller.orders == RULED.orders
