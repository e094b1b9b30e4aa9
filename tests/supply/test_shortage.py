from dataclasses import replace

import pytest

from solver import Batch, InfeasibleError, Scenario, ShortageError, solve, validate
from solver.model.adopt import adopt_routes
from solver.model.ranking import rank
from solver.supply.cover import units_to_cover
from tests.cases import SOURCINGS, small_scenario
from tests.routing.oracle import best_rank, loosened, starved


def town(orders, stocks, sourcing="split"):
    """One team visits orders of (demand, weight) in turn. Each takes an hour, and is due at 1."""
    here = {"x": 0, "y": 0}
    hospitals = [
        {"name": f"H{n}", "demand": demand, "weight": weight, "service_time": 1, "due": 1} | here
        for n, (demand, weight) in enumerate(orders)
    ]
    return Scenario.from_dict(
        {
            "settings": {"speed": 1, "sourcing": sourcing},
            "hospitals": hospitals,
            "dcs": [{"name": f"DC{n}"} | here for n in range(len(stocks))],
            "batches": [
                {"name": f"B{n}", "dc": f"DC{n}", "arrival": 0, "quantity": units}
                for n, units in enumerate(stocks)
            ],
            "teams": [{"name": "Team", "route": [h["name"] for h in hospitals]} | here],
        }
    )


def topped_up(scenario, shortfalls, share=1.0):
    extra = [
        Batch(name=f"More {n}", dc=short.dc or "DC0", arrival=0, quantity=share * short.units)
        for n, short in enumerate(shortfalls)
    ]
    return scenario.replace(batches=[*scenario.batches, *extra])


@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed", range(12))
def test_most_weight_then_least_tardiness(seed, sourcing):
    scenario = starved(small_scenario(seed, sourcing, hospitals=5 if seed % 3 else 4))
    if seed % 4 == 1:
        scenario = scenario.replace(hospitals=[h.replace(weight=2) for h in scenario.hospitals])
    scenario, free = (scenario, False) if seed % 3 else (loosened(scenario, seed), seed % 2 == 0)
    best = best_rank(scenario, free)
    result = solve(scenario, "exact", allow_shortfall=True, optimize_routes=free)
    assert result.status == "optimal"
    assert rank(scenario, result.plan) == pytest.approx(best, abs=1e-5)
    quick = solve(scenario, "greedy", allow_shortfall=True, optimize_routes=free)
    assert rank(scenario, quick.plan)[:2] == best[:2]
    validate(adopt_routes(scenario, result.plan), result.plan, allow_shortfall=True)


def test_the_best_value_a_unit_is_not_the_best_choice():
    scenario = town([(6, 7), (5, 5), (5, 5)], [10])
    with pytest.raises(ShortageError):
        solve(scenario)
    assert solve(scenario, allow_shortfall=True).plan.unserved == ("H0",)


def test_a_large_choice_is_made_in_another_process(monkeypatch):
    monkeypatch.setattr("solver.supply.source_model.MAX_CHOICES_IN_PROCESS", 0)
    scenario = town([(6, 7), (5, 5), (5, 5)], [10])
    assert solve(scenario, "greedy", time_limit=600, allow_shortfall=True).plan.unserved == ("H0",)


def test_a_weightless_hospital_is_served_though_it_delays_another():
    scenario = town([(1, 0), (5, 3), (9, 1)], [6])
    plan = solve(scenario, allow_shortfall=True).plan
    assert (plan.unserved, plan.objective) == (("H2",), 3)
    fewer = replace(plan, visits=(), shipments=(), unserved=("H0", "H2"))
    assert rank(scenario, plan) < rank(scenario, fewer)


def test_enough_in_all_but_not_in_one_place():
    scenario = town([(4, 1), (4, 2), (4, 3)], [6, 6], "single")
    with pytest.raises(InfeasibleError):
        solve(scenario, optimize_routes=True)
    assert solve(scenario, allow_shortfall=True).plan.unserved == ("H0",)
    assert [short.units for short in units_to_cover(scenario)] == [2]


@pytest.mark.parametrize("sourcing", ["split", "single"])
@pytest.mark.parametrize("stocks", [[], [0]])
def test_with_no_stock_only_those_who_need_none_are_served(stocks, sourcing):
    scenario = town([(2, 1), (0, 1), (0, 1)], stocks, sourcing)
    result = solve(scenario, allow_shortfall=True, optimize_routes=True)
    assert (result.plan.unserved, result.status, result.objective) == (("H0",), "optimal", 1)
    assert solve(town([(2, 1)], stocks, sourcing), allow_shortfall=True).plan.visits == ()


def test_no_proof_is_claimed_while_more_weight_might_be_served():
    scenario = town([(6, 7), (5, 5), (5, 5)], [10])
    result = solve(scenario, allow_shortfall=True, should_stop=lambda: True)
    assert (result.objective, result.status, result.lower_bound) == (0, "feasible", None)
    assert "not proven" in result.notes[-1]


@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed", range(5))
def test_the_cover_is_enough_and_less_is_not(seed, sourcing):
    scenario = starved(small_scenario(seed, sourcing, hospitals=7), 0.4)
    shortfalls = units_to_cover(scenario, time_limit=60)
    covered = topped_up(scenario, shortfalls)
    assert not solve(covered, "greedy").plan.unserved
    assert units_to_cover(covered, time_limit=60) == ()
    with pytest.raises(InfeasibleError):
        solve(topped_up(scenario, shortfalls, 0.99), "greedy")
