"""Replanning under shifts, skills, items and closures, on a network that can be worked by hand."""

import json
import math

import pytest

from solver import Batch, Hospital, Inject, InputError, Team, TravelTime, replan
from solver.files.situations import from_snapshot, snapshot
from solver.model.entities import Block
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on, decide
from solver.replanning.replan import prepare
from solver.replanning.resupply import resupply
from solver.validation.replans import check_step
from tests.exercise.cases import line

BLOOD = {
    "orders": [{"hospital": name, "item": "blood", "quantity": 2} for name in "BC"],
    "contents": [{"batch": "First", "item": "blood", "quantity": 4}],
}


def ruled(**tables):
    return line(format=2, **tables)


def shift(opens, closes):
    return ruled(shifts=[{"from": opens, "to": closes}])


def run(start, *injects, **options):
    prepare(start, patience=300)
    step = replan(start, injects, **options)[-1]
    stored = json.dumps(snapshot(step.situation), allow_nan=False)
    assert from_snapshot(json.loads(stored)) == step.situation
    return step


def starts(step):
    return {visit.hospital: visit.start for visit in step.situation.plan.visits}


def test_a_resting_team_has_not_set_out_and_can_be_sent_elsewhere():
    # T rests at A from hour 3, as the trip to B does not fit into its shift.
    night = shift(0, 4).at(10)
    after = decide(night, {"T": ["C", "B"]})
    assert [(v.hospital, v.departure) for v in after.plan.visits[1:2]] == [("C", 24)]
    assert after.ledger.detours == ()
    check_step(night, after)


def test_the_delay_of_a_resting_team_counts_from_its_next_shift():
    assert starts(run(shift(0, 4), Inject(10, "team_delayed", "T", 1)))["B"] == 27


def test_a_service_that_is_paused_overnight_is_finished_first():
    step = run(shift(0, 2.5), Inject(10, "team_lost", "T"))
    assert [(v.hospital, v.finish) for v in step.situation.plan.visits] == [("A", 24.5)]
    assert step.notices == ["T first finishes at A."]


def test_a_new_shift_holds_for_what_has_not_begun():
    step = run(line(), Inject(2.5, "all_shifts_changed", shift="07:00-19:00"))
    assert starts(step) == {"A": 2, "B": 9, "C": 12}
    assert step.notices == ["T first finishes at A, as planned."]
    longer = run(shift(0, 4), Inject(10, "shift_changed", "T", shift="round the clock"))
    assert starts(longer) == {"A": 2, "B": 13, "C": 16}


def test_a_new_hospital_waits_for_a_team_with_its_skill():
    new = Hospital(name="D", x=5, y=0, service_time=1)
    asks = Inject(1, "hospital_added", "D", added=new, team="T", skills=("surgery",))
    step = run(line(), asks)
    assert step.situation.plan.unserved == ("D",)
    assert step.notices == ['No team has "surgery".', 'T lacks "surgery", so D has no team yet.']
    with pytest.raises(InputError, match='"T" lacks "surgery", which "D" needs'):
        resupply(step.situation, {"T": ["A", "D", "B", "C"]})
    surgeons = Team(name="U", x=4, y=0)
    joins = Inject(2, "team_added", "U", added=surgeons, skills=("surgery",), shift="07:00-19:00")
    after = run(step.situation, joins, Inject(2, "order_cancelled", "C"))
    assert (after.situation.plan.routes["U"], starts(after)["D"]) == (("D",), 8)


def test_a_cancelled_hospital_without_a_due_time_or_a_road_is_stored():
    new = Hospital(name="D", x=5, y=0, service_time=1)
    news = (
        Inject(1, "hospital_added", "D", added=new),
        Inject(1, "road_closed", "D", to="A"),
        Inject(1, "order_cancelled", "D"),
    )
    assert run(line(), *news).situation.ledger.cancelled == (new,)


def test_a_closed_site_is_waited_for_and_may_open_sooner():
    closed = Inject(1.5, "site_closed", "B", 9)
    assert starts(run(line(), closed)) == {"A": 2, "B": 9, "C": 12}
    assert starts(run(line(), closed, Inject(7, "site_closed", "B", 0)))["B"] == 7


def test_what_left_a_dc_before_it_closed_for_a_time_still_arrives():
    assert starts(run(line(), Inject(0.5, "site_closed", "Near", 3))) == {"A": 2, "B": 7, "C": 10}


def test_a_stop_behind_a_closed_road_is_placed_anew_even_on_kept_routes():
    closed = Inject(1, "road_closed", "A", to="B")
    assert carry_on(amend(line(), closed)[0]).plan.unserved == ("B",)
    after = run(line(), closed).situation
    assert after.plan.routes == {"T": ("A", "C", "B")}
    with pytest.raises(InputError, match='cannot go from "A" to "B": the trip is closed'):
        decide(after, {"T": ["A", "B", "C"]})


def test_a_reopened_road_takes_as_long_as_before():
    slowed, closed = Inject(1, "road_slowed", "A", 3, to="B"), Inject(1, "road_closed", "B", to="A")
    step = run(line(), slowed, closed, Inject(2, "road_opened", "A", to="B"))
    assert (step.situation.travel.trips([("A", "B"), ("B", "A")]), step.notices) == ([5, 5], [])


def test_a_block_brings_its_own_trips():
    trips = (TravelTime("Near", "B", math.inf), TravelTime("Nowhere", "B", 1))
    blocks = (Block(name="Bridge", lat=0, lon=0),)
    step = run(line(), Inject(0.5, "road_blocked", "Bridge", trips=trips, blocks=blocks))
    sources = {s.hospital: s.dc for s in step.situation.plan.shipments}
    assert sources == {"A": "Near", "B": "Far", "C": "Near"}
    assert step.situation.scenario.blocks == blocks


def test_news_of_one_item_leaves_the_others_alone():
    step = run(ruled(**BLOOD), Inject(0, "batch_cut", "First", 2, item="blood"))
    assert step.situation.scenario.holds("First") == {None: 20, "blood": 2}
    assert step.situation.plan.unserved == ("B",)
    more = Batch(name="Cooler", dc="Near", arrival=0)
    added = Inject(0, "batch_added", "Cooler", added=more, items=(("blood", 2),))
    assert added.headline(step.situation.scenario) == (
        "Cooler is added: 2 units of blood at Near, hour 0"
    )
    assert starts(run(step.situation, added)) == {"A": 2, "B": 5, "C": 8}


def test_only_the_item_that_is_cut_is_written_off():
    step = run(ruled(**BLOOD), Inject(1.5, "demand_changed", "B", 0.5, item="blood"))
    assert step.notices == ["Written off: 1.5 units of blood that had already left for B."]
    assert step.situation.scenario.holds("First") == {None: 20, "blood": 2.5}


def test_a_lost_batch_loses_every_item():
    step = run(ruled(**BLOOD), Inject(1.5, "batch_lost", "First"))
    assert step.situation.scenario.holds("First") == {None: 20, "blood": 2}
    assert step.situation.plan.unserved == ("C",)


def test_an_item_that_nobody_holds_is_named():
    step = run(ruled(**BLOOD), Inject(0, "demand_changed", "A", 1, item="blod"))
    assert step.notices == ['No batch holds "blod". Did you mean "blood"?']


@pytest.mark.parametrize(
    ("inject", "problem"),
    [
        (Inject(1, "team_late", "T"), "not a type of inject"),
        (Inject(math.nan), "out of range"),
        (Inject(1, "team_delayed", "T", -1), "out of range"),
        (Inject(1, "team_lost", "T", 3), "does not use it"),
        (Inject(1, "batch_lost", "First", item="blood"), "does not use it"),
        (Inject(1, "team_added", "U"), "needs a new team"),
        (Inject(1, "road_closed", "A"), "no site named"),
        (Inject(1, "shift_changed", "T", shift="days"), "not a shift"),
    ],
)
def test_an_inject_that_a_program_made_is_checked(inject, problem):
    with pytest.raises(InputError, match=problem):
        replan(line(), [inject])


def test_supplies_are_solved_again_for_a_move():
    routes = {"T": ["C", "B", "A"]}
    prepare(line(), patience=300)
    found = resupply(line(), routes, 10)
    assert found.proved
    assert found.situation.plan.objective == 3 * 0 + (10 - 6) + (13 - 3)
    assert decide(line(), routes, draws=json.loads(json.dumps(found.draws))) == found.situation
