import math
from itertools import pairwise

import pytest

from solver import InputError, solve
from solver.model.generate import generate
from solver.model.samples import SAMPLES
from solver.model.travel import Travel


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


EVERY_RULE = {
    "shifts": "07:00-19:00,19:00-07:00",
    "skills": 2,
    "items": 3,
    "closures": 0.1,
    "closed_trips": 0.2,
    "no_due": 0.1,
}


def test_the_released_arguments_give_the_released_scenario():
    assert generate(20, 2, 3, seed=1).fingerprint.startswith("910f95e836acd6fb")


@pytest.mark.parametrize("option", EVERY_RULE)
def test_a_rule_is_the_same_alone_and_among_the_others(option):
    table = {"items": "orders", "closed_trips": "travel_times", "no_due": "hospitals"}.get(
        option, option
    )
    alone, mixed = (
        generate(30, 3, 3, **{option: EVERY_RULE[option]}),
        generate(30, 3, 3, **EVERY_RULE),
    )
    assert alone.format == 2
    if option == "no_due":
        assert [h.due for h in alone.hospitals] == [h.due for h in mixed.hospitals]
    else:
        assert getattr(alone, table) == getattr(mixed, table) != ()


@pytest.mark.parametrize("seed", range(12))
def test_the_rules_leave_the_given_routes_and_the_supply_workable(seed):
    scenario = generate(1 + 3 * seed, 1 + seed % 3, 3, seed, **EVERY_RULE | {"closed_trips": 1})
    travel = Travel(scenario)
    for team in scenario.teams:
        assert math.inf not in travel.trips(list(pairwise((team.name, *team.route))))
        assert all(scenario.skills_of(stop) <= scenario.skills_of(team.name) for stop in team.route)
    for item in scenario.items:
        held = sum(scenario.holds(batch.name).get(item, 0) for batch in scenario.batches)
        assert held >= sum(scenario.needs(h.name).get(item, 0) for h in scenario.hospitals) > 0
    for hospital in scenario.hospitals:
        assert min(travel.trips([(dc.name, hospital.name) for dc in scenario.dcs])) < math.inf


def test_every_bad_rule_is_named():
    with pytest.raises(InputError) as caught:
        generate(5, 2, 3, shifts="7 to 7", skills=-1, items=99, closures=2, no_due=math.nan)
    assert len(caught.value.faults) == 5
