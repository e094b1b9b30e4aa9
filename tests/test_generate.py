from itertools import pairwise

import pytest

from solver import InputError, solve
from solver.model.generate import generate
from solver.model.samples import SAMPLES


def test_the_ranges_of_table_5_1():
    scenario = generate(80, 3, 4, seed=1, max_demand=70)
    assert all(20 <= h.demand <= 70 and 5 <= h.due <= 100 for h in scenario.hospitals)
    assert all(h.service_time == h.demand / 20 for h in scenario.hospitals)
    assert len(scenario.batches) == 3 * 27
    assert all(100 <= batch.quantity <= 150 for batch in scenario.batches)
    gaps = [b.arrival - a.arrival for a, b in pairwise(scenario.batches) if a.dc == b.dc]
    assert all(6 - 1e-9 <= gap <= 12 + 1e-9 for gap in gaps)
    assert not scenario.unrouted


def test_the_seed_decides_everything():
    assert generate(20, 2, 3, seed=5) == generate(20, 2, 3, seed=5)
    assert generate(20, 2, 3, seed=5).hospitals != generate(20, 2, 3, seed=6).hospitals


@pytest.mark.parametrize(("order", "is_sorted"), [("due", True), ("random", False)])
def test_route_order(order, is_sorted):
    scenario = generate(30, 2, 2, route_order=order)
    dues = [scenario.sites[name].due for name in scenario.teams[0].route]
    assert (dues == sorted(dues)) is is_sorted


def test_every_bad_argument_is_named():
    with pytest.raises(InputError) as caught:
        generate(0, 2, 3, seed=-1, route_order="best")
    assert len(caught.value.faults) == 3


@pytest.mark.parametrize("key", ["miyagi", "new-jersey"])
def test_in_the_samples_supplies_and_teams_are_both_scarce(key):
    scenario = SAMPLES[key].load()
    best = solve(scenario, "exact", time_limit=300)
    stocked = scenario.replace(batches=[batch.replace(arrival=0) for batch in scenario.batches])
    assert best.status == "optimal"
    assert 0 < solve(stocked, "exact").objective < 0.7 * best.objective
    assert solve(scenario, "greedy").objective > 1.2 * best.objective
