"""The check of replanned plans rejects each broken rule."""

from dataclasses import replace

import pytest

from solver import InvalidPlanError, Shipment
from solver.model.situation import Leg
from solver.replanning.decisions import carry_on
from solver.validation.replans import check, check_step
from tests.exercise.cases import line


def edited(situation, part, hospital, **changes):
    rows = getattr(situation.plan, part)
    rows = tuple(replace(row, **changes) if row.hospital == hospital else row for row in rows)
    return replace(situation, plan=replace(situation.plan, **{part: rows}))


# At hour 4, A is done, T is on its way to B, and only C's stock has yet to leave.
BREAKS = {
    '"C" receives 9 of 10': lambda now: edited(now, "shipments", "C", quantity=9),
    'leaves "Near" before it is there': lambda now: now.noting(detours=(Leg("T", "Near", 2.5, 4),)),
    'leaves "Far", which is closed': lambda now: now.noting(closed_dcs=("Far",)),
    'from "B" to "C" is too quick': lambda now: edited(now, "visits", "C", arrival=7),
    'from "Far" to "C" is too quick': lambda now: edited(now, "shipments", "C", departure=7.5),
    'not free to start at "B"': lambda now: now.noting(holds={"T": 5.5}),
    'not free to start at "C"': lambda now: now.at(5.5).noting(lost_teams=("T",)),
    '"First" ships more': lambda now: now.noting(parked=(Shipment("First", "Near", "C", 1, 0, 6),)),
}
REWRITES = {
    "services that had started": lambda now: edited(now, "visits", "A", arrival=1.5),
    "shipments that had left": lambda now: edited(now, "shipments", "B", departure=0.5),
    "trips that teams had begun": lambda now: edited(now, "visits", "B", arrival=4.5),
}


def test_an_unchanged_plan_passes():
    check_step(line().at(4), carry_on(line().at(4)))


@pytest.mark.parametrize("problem", BREAKS)
def test_a_plan_that_cannot_be_carried_out_is_rejected(problem):
    with pytest.raises(InvalidPlanError, match=problem) as caught:
        check(BREAKS[problem](line().at(4)))
    assert len(str(caught.value).splitlines()) == 2


@pytest.mark.parametrize("problem", REWRITES)
def test_a_rewritten_past_is_rejected_though_it_could_have_happened(problem):
    before = line().at(4)
    check(after := REWRITES[problem](before))
    with pytest.raises(InvalidPlanError, match=problem):
        check_step(before, after)
