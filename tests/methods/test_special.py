"""Each special case's claim of optimality, against brute force."""

import math
import random

import pytest

from solver import InfeasibleError, NotApplicableError, solve
from solver.model.samples import SAMPLES
from tests.brute_force import brute_force
from tests.cases import one_place, small_scenario


def reshaped(scenario, per_team, demand=None, **fields):
    """Deal the hospitals to teams of `per_team`, and top up the last batch to cover demand."""
    hospitals = [h.replace(demand=demand or h.demand, **fields) for h in scenario.hospitals]
    teams = [
        scenario.teams[0].replace(
            name=f"T{at}", route=[h.name for h in hospitals[at : at + per_team]]
        )
        for at in range(0, len(hospitals), per_team)
    ]
    *batches, last = scenario.batches
    short = sum(h.demand for h in hospitals) - sum(b.quantity for b in scenario.batches)
    last = last.replace(quantity=last.quantity + max(0, short))
    return scenario.replace(hospitals=hospitals, teams=teams, batches=[*batches, last])


def teams_on_site(scenario):
    firsts = [scenario.sites[team.route[0]] for team in scenario.teams]
    pairs = zip(scenario.teams, firsts, strict=True)
    return scenario.replace(teams=[team.replace(x=h.x, y=h.y, release=0) for team, h in pairs])


def test_algorithm_4_1_is_optimal():
    for seed in range(40):
        base = small_scenario(seed, dcs=1, shortcuts=False)
        scenario = teams_on_site(reshaped(base, 1, demand=2, weight=3))
        result = solve(scenario, "urgency")
        assert (result.objective, result.status) == (
            pytest.approx(brute_force(scenario)),
            "optimal",
        )


def clusters(seed, longest_service):
    rng = random.Random(seed)
    demands = [units for _ in range(3) for units in sorted(rng.choices(range(1, 7), k=2))]
    first = rng.randint(1, sum(demands) - 1)
    scenario = one_place(demands, [[first, 40]], routes=[[0, 1], [2, 3], [4, 5]])
    hospitals = [
        hospital.replace(x=h // 2, service_time=rng.randint(0, longest_service))
        for h, hospital in enumerate(scenario.hospitals)
    ]
    return teams_on_site(scenario.replace(hospitals=hospitals))


def test_algorithm_4_2_is_optimal_only_without_service_times():
    beaten = 0
    for seed in range(40):
        instant, slow = clusters(seed, 0), clusters(seed, 12)
        result = solve(instant, "smallest-first")
        assert (result.objective, result.status) == (pytest.approx(brute_force(instant)), "optimal")
        result = solve(slow, "smallest-first")
        if result.objective > brute_force(slow) + 1e-6:
            assert result.status == "feasible"
            beaten += 1
    assert beaten


def test_transportation_is_optimal_only_under_single_sourcing():
    beaten = infeasible = 0
    for seed in range(60):
        single = reshaped(small_scenario(seed, "single", hospitals=4), 1, demand=2)
        optimum = brute_force(single)
        if optimum == math.inf:
            with pytest.raises(InfeasibleError):
                solve(single, "transportation")
            infeasible += 1
            continue
        result = solve(single, "transportation")
        assert (result.objective, result.status) == (pytest.approx(optimum), "optimal")
        split = single.replace(settings=single.settings.replace(sourcing="split"))
        if brute_force(split) < optimum - 1e-6:
            assert solve(split, "transportation").status == "feasible"
            beaten += 1
    assert beaten and infeasible


def test_matching_is_best_only_among_plans_with_one_dc_a_team():
    beaten = 0
    for seed in range(40):
        scenario = small_scenario(seed, hospitals=4, shortcuts=False)
        ample = [
            b.replace(quantity=b.quantity + 30 * (at > 1)) for at, b in enumerate(scenario.batches)
        ]
        scenario = reshaped(scenario.replace(batches=ample), 2)
        dedicated = [
            scenario.replace(
                hospitals=[h.replace(dc=dcs[at // 2]) for at, h in enumerate(scenario.hospitals)]
            )
            for dcs in (("DC0", "DC1"), ("DC1", "DC0"))
        ]
        result = solve(scenario, "matching")
        assert result.objective == pytest.approx(min(map(brute_force, dedicated)))
        if brute_force(scenario) < result.objective - 1e-6:
            assert result.status == "feasible"
            beaten += 1
    assert beaten


@pytest.mark.parametrize("per_team", [1, 2])
def test_the_flow_model_gives_a_true_bound_but_not_the_optimum(per_team):
    beaten = 0
    for seed in range(60):
        scenario = reshaped(small_scenario(seed, dcs=3, batches=3), per_team)
        result, optimum = solve(scenario, "flow"), brute_force(scenario)
        assert result.lower_bound - 2e-6 <= optimum <= result.objective + 1e-9
        beaten += optimum < result.objective - 1e-6
    assert beaten


@pytest.mark.parametrize(
    ("method", "broken"),
    [
        ("urgency", ["2 DCs have some", '"Team 1" visits 2', '"H1" has 10 and "H2" has 20']),
        ("smallest-first", ["there are 4", '"H1" is at 10', '"H4" needs less than "H3"']),
        ("transportation", ["at most one hospital", "all demands are equal"]),
        ("flow", ['"DC1" gets 2']),
        ("matching", ["its whole route"]),
    ],
)
def test_a_special_case_names_each_assumption_that_fails(method, broken):
    with pytest.raises(NotApplicableError) as caught:
        solve(SAMPLES["example-dp"].load(), method)
    assert [part for part in broken if part not in str(caught.value)] == []
