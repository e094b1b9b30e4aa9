"""What each team and DC is told."""

from solver import Inject, Team, replan
from solver.replanning.decisions import decide
from solver.replanning.instructions import Instructions, instructions
from tests.exercise.cases import line


def told(*injects):
    return instructions(line(), replan(line(), injects)[-1].situation)


def test_nobody_is_told_if_only_time_passes():
    assert instructions(line(), line().at(5.5)) == Instructions({}, {})


def test_only_the_dc_whose_trips_change_is_told():
    found = told(Inject(4, "batch_delayed", "Second", 3))
    assert found.teams == {"T": ["Start at C: hour 11, 3 h later."]}
    assert found.dcs == {"Far": ["Send to C: hour 10, 3 h later."]}


def test_stock_that_had_left_for_a_cancelled_order_is_no_instruction():
    found = told(Inject(1.5, "order_cancelled", "B"))
    assert (found.teams["T"][0], found.dcs) == ("Leave out B (cancelled).", {})
    assert told(Inject(0.5, "order_cancelled", "B")).dcs["Near"][0] == "Send nothing more to B."


def test_a_smaller_order_reaches_both_sheets():
    found = told(Inject(4, "demand_changed", "C", 6))
    assert found.teams == {"T": ["C now gets 6 units."]}
    assert found.dcs == {"Far": ["Send 6 units to C, leaving hour 7. It was 10 units."]}


def test_a_team_that_takes_over_is_told_and_the_lost_one_is_not():
    joins = Inject(1, "team_added", "U", added=Team(name="U", x=4, y=0))
    assert told(joins, Inject(2.5, "team_lost", "T")).teams == {
        "U": ["Add B as the next stop, starting hour 5.", "Add C after B, starting hour 8."]
    }


def test_a_new_order_is_spelt_out():
    found = instructions(line().at(2.5), decide(line().at(2.5), {"T": ["C", "B"]}))
    assert found.teams["T"][0] == "New order: C, B."
