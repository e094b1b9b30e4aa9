"""Stored answers are found by these keys, which are those of the first release."""

from dataclasses import replace

import pytest

from solver import Batch, Hospital, Plan, Shipment, Team, Visit
from solver.exercise.keys import digest
from solver.exercise.play import Decision, Step
from solver.replanning.injects import Inject

HOSPITAL = Hospital(name="N'ew", x=1, y=2, demand=3, service_time=1, due=9, phone="12")
BATCH = Batch(name="B", dc="D", arrival=1, quantity=2)
RELEASED = (
    Inject(1.0, "hospital_added", "N'ew", added=HOSPITAL, team="T", row=3),
    Inject(1.0, "team_added", "U", added=Team(name="U", x=0, y=0)),
)
VISIT = Visit("T", "A", 0.0, 2.0, 2.0, 3.0, 3.0, 1.0)
KEYS = {
    "3c0f38e6b916a96caba2486264cad00f": Plan(
        (VISIT,), (Shipment("B", "D", "A", 10.0, 0.0, 2.0),), ("C",)
    ),
    "9b01766d27ee2a46227c358b2a00e5af": Step(
        2.0, RELEASED, (Inject(2.0, "batch_added", "B", added=BATCH),)
    ),
    "4bac1b4ed5423b7484eb5de8fc895fe3": Decision(1, {"T": ["A", "C"]}, ["C"], "Moved."),
}


@pytest.mark.parametrize("key", KEYS)
def test_keys_are_those_of_the_first_release(key):
    assert digest("key", KEYS[key]) == key


def test_a_later_field_counts_once_it_is_used():
    assert digest(replace(RELEASED[0], extra=(("Phone", "12"),))) != digest(RELEASED[0])
