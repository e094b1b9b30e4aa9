"""The rules of format 2 with routes chosen, each alone and all mixed, against enumeration."""

import math
import random
from itertools import pairwise

import pytest

from solver import InfeasibleError, InputError, NotFoundError, Scenario, generate, solve
from solver.model.ranking import rank
from tests.cases import SOURCINGS, small_scenario
from tests.routing.oracle import best_objective, best_rank, loosened, starved, with_routes
from tests.rule_cases import RULES, with_rules
from tests.shared import judge

EACH_AND_ALL = pytest.mark.parametrize("rules", [*((rule,) for rule in RULES), RULES], ids="+".join)


def case(seed, rules, hospitals=4, **sizes):
    plain = small_scenario(seed, SOURCINGS[seed // 2 % 4], hospitals, **{"batches": 3} | sizes)
    return loosened(with_rules(plain, seed, rules, broken=0.3 * (seed % 3 == 0)), seed)


def with_closed(scenario, is_closed):
    origins = [site.name for site in (*scenario.teams, *scenario.hospitals)]
    trips = [
        {"from": origin, "to": h.name, "hours": "closed" if is_closed(origin, h.name) else 1}
        for origin in origins
        for h in scenario.hospitals
        if origin != h.name
    ]
    return Scenario.from_dict(scenario.to_dict() | {"format": 2, "travel_times": trips})


@EACH_AND_ALL
def test_tiny_cases_are_proven_and_match_enumeration(rules):
    for seed in range(8 if len(rules) > 1 else 4):
        scenario, free = case(seed, rules), seed % 2 == 0
        best = best_objective(scenario, [h.name for h in scenario.hospitals], free)
        for method in ("exact", "search", "greedy"):
            try:
                result = solve(scenario, method, optimize_routes=free, iterations=2_000)
            except (InfeasibleError, InputError):
                assert best == math.inf, (seed, method)
                continue
            assert not judge(scenario, result, free_routes=free), (seed, method)
            assert result.lower_bound - 1e-5 <= best <= result.objective + 1e-5, (seed, method)
            assert result.status == "optimal" or method != "exact", seed


@pytest.mark.parametrize("seed", range(16))
def test_a_shortfall_serves_the_most_weight_that_can_be_reached(seed):
    scenario, free, rng = case(seed, RULES), seed % 2 == 0, random.Random(seed)
    scenario = with_closed(starved(scenario, 1 - seed % 3 / 5), lambda *_: rng.random() < 0.6)
    *loss, best = best_rank(scenario, free)
    for method in ("exact", "greedy"):
        result = solve(scenario, method, optimize_routes=free, allow_shortfall=True)
        assert not judge(scenario, result, free_routes=free, allow_shortfall=True)
        assert list(rank(scenario, result.plan)[:2]) == loss
        assert result.lower_bound - 1e-5 <= best <= result.objective + 1e-5
        assert result.status == "optimal" or method != "exact"


@EACH_AND_ALL
def test_every_plan_of_a_longer_search_is_valid(rules):
    for seed in range(4):
        scenario, reports = case(seed, rules, 18, dcs=3, teams=3, batches=9), []
        options = {"optimize_routes": seed % 2 == 0, "allow_shortfall": True}
        result = solve(scenario, "search", iterations=10_000, on_progress=reports.append, **options)
        assert not judge(scenario, result, free_routes=seed % 2 == 0, allow_shortfall=True)
        first = solve(scenario, "greedy", **options).plan
        assert rank(scenario, result.plan) <= rank(scenario, first)._replace(
            objective=first.objective + 1e-6
        )
        for report in reports:
            # Building a plan validates it.
            if so_far := report.plan():
                assert so_far.objective == pytest.approx(report.objective)


def few_roads(seed):
    """The given routes are open, as are a few other trips, and the solver is not told which."""
    scenario, rng = generate(24, 2, 3, seed, "random"), random.Random(seed)
    legs = {leg for team in scenario.teams for leg in pairwise((team.name, *team.route))}
    scenario = with_closed(scenario, lambda *trip: trip not in legs and rng.random() < 0.88)
    return with_routes(scenario, [[], [], []])


@pytest.mark.parametrize("method", ["search", "greedy"])
@pytest.mark.parametrize("seed", range(3))
def test_routes_are_found_along_few_open_trips(seed, method):
    scenario = few_roads(seed)
    assert not judge(scenario, solve(scenario, method, iterations=5_000))


@pytest.mark.parametrize(("hospitals", "error"), [(6, InfeasibleError), (14, NotFoundError)])
def test_of_two_dead_ends_one_team_serves_the_heavier(hospitals, error):
    scenario = with_routes(generate(hospitals, 1, 1), [[]])
    heavier = [h.replace(weight=5 if h.name == "H2" else 1) for h in scenario.hospitals]
    scenario = with_closed(scenario.replace(hospitals=heavier), lambda a, _: a in ("H1", "H2"))
    with pytest.raises(error, match="open trips"):
        solve(scenario, time_limit=120)
    result = solve(scenario, "search", allow_shortfall=True, iterations=5_000)
    assert result.plan.unserved == ("H1",)
    assert (result.lower_bound is None) == (error is NotFoundError)
    again = solve(scenario, "greedy", allow_shortfall=True, start=result.plan)
    assert rank(scenario, again.plan) <= rank(scenario, result.plan)
