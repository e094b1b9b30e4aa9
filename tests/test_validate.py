from dataclasses import replace

import pytest

from solver import InvalidPlanError, solve, validate
from solver.model.samples import SAMPLES

SCENARIO = SAMPLES["example-dp"].load()
PLAN = solve(SCENARIO, "greedy").plan


def first_changed(table, **fields):
    first, *rest = getattr(PLAN, table)
    return replace(PLAN, **{table: (replace(first, **fields), *rest)})


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (replace(PLAN, visits=PLAN.visits[1:]), "0 times"),
        (replace(PLAN, visits=PLAN.visits[::-1]), "does not follow its route"),
        (replace(PLAN, visits=PLAN.visits[1:], unserved=("H1",)), "are unserved"),
        (first_changed("visits", team="Nobody"), "no team named"),
        (first_changed("visits", start=1.0), 'before "Team 1" can be there'),
        (first_changed("visits", start=float("nan")), "starts before"),
        (first_changed("visits", departure=-1.0), "before it is free"),
        (first_changed("visits", due=99.0), "is not the scenario's"),
        (first_changed("visits", finish=float("nan")), "is not the scenario's"),
        (first_changed("shipments", arrival=0.0), "sooner than it can"),
        (first_changed("shipments", arrival=99.0), "starts before batch"),
        (first_changed("shipments", quantity=1.0), "receives"),
        (first_changed("shipments", quantity=99.0), "ships"),
        (first_changed("shipments", quantity=0.0), "not positive"),
        (first_changed("shipments", departure=0.0), "leaves before"),
        (first_changed("shipments", departure=50.0), "starts before batch"),
        (first_changed("shipments", batch="Ghost"), "no batch named"),
        (first_changed("shipments", batch="DC1-1", dc="DC1"), "may be supplied only by"),
    ],
)
def test_each_broken_rule_is_named(plan, message):
    with pytest.raises(InvalidPlanError, match=message):
        validate(SCENARIO, plan)


def test_shipments_leave_as_late_as_they_can():
    shipment = next(s for s in PLAN.shipments if s.hospital == "H2")
    visit = next(v for v in PLAN.visits if v.hospital == "H2")
    assert shipment.departure == pytest.approx(visit.start - 4)
