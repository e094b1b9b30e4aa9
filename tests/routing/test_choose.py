import math

import pytest

from benchmarks.published import one_team
from solver import InfeasibleError, InvalidPlanError, NotApplicableError, solve, validate
from solver.methods import METHODS
from solver.model.adopt import adopt_routes
from solver.model.generate import generate
from tests.cases import SOURCINGS, small_scenario
from tests.routing.oracle import best_objective, loosened, with_routes
from tests.shared import needs_shared


def tight(hospitals=24, seed=1):
    scenario = generate(hospitals, 2, 3, seed, "random")
    return scenario.replace(hospitals=[h.replace(due=h.due / 4) for h in scenario.hospitals])


@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed", range(10))
def test_tiny_cases_are_proven_and_match_enumeration(seed, sourcing):
    scenario = loosened(small_scenario(seed, sourcing, hospitals=4, batches=3), seed)
    free = seed % 2 == 0
    best = best_objective(scenario, [h.name for h in scenario.hospitals], free)
    if best == math.inf:
        with pytest.raises(InfeasibleError):
            solve(scenario, optimize_routes=free)
        return
    reports = []
    result = solve(scenario, "exact", optimize_routes=free, on_progress=reports.append)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best, abs=1e-5)
    assert all(report.lower_bound <= best + 1e-5 for report in reports)


@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed", range(6))
def test_the_search_keeps_locks_and_beats_the_constructions(seed, sourcing):
    scenario = loosened(small_scenario(seed, sourcing, 16, dcs=3, teams=3, batches=9), seed)
    options = {"optimize_routes": seed % 2 == 0, "allow_shortfall": True}
    reports = []
    result = solve(scenario, "search", iterations=20_000, on_progress=reports.append, **options)
    assert result.objective <= solve(scenario, "greedy", **options).objective + 1e-9
    for report in reports:
        # Building a plan validates it.
        if so_far := report.plan():
            assert so_far.objective == pytest.approx(report.objective)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_places_hospitals(method):
    scenario = small_scenario(3, "single", hospitals=3, teams=3, batches=6, shortcuts=False)
    scenario = with_routes(scenario, [[], [], []])
    try:
        result = solve(scenario, method)
    except NotApplicableError:
        assert METHODS[method].advanced
        return
    assert (len(result.plan.visits), result.routes_chosen) == (3, True)


def test_free_routes_beat_the_best_plan_on_given_ones_and_claim_no_proof():
    scenario = tight()
    fixed = solve(scenario, "search", iterations=20_000)
    free = solve(scenario, "search", iterations=50_000, optimize_routes=True)
    assert free.objective < 0.9 * fixed.objective
    assert free.status == "feasible"
    assert free.lower_bound < free.objective
    assert (fixed.routes_chosen, free.routes_chosen) == (False, True)


def test_a_proof_for_the_routes_found_is_labelled_as_no_more(monkeypatch):
    monkeypatch.setattr("solver.routing.search.anneal", lambda *_: None)
    monkeypatch.setattr("solver.routing.proving.alongside.raise_bound", lambda *_: None)
    scenario = tight(14)
    result = solve(scenario, "exact", optimize_routes=True)
    assert (result.status, result.best_for_routes) == ("feasible", True)
    again = solve(adopt_routes(scenario, result.plan), "exact")
    assert (again.status, again.best_for_routes) == ("optimal", False)
    assert again.objective == pytest.approx(result.objective)


def test_the_same_seed_and_steps_give_the_same_plan():
    plans = [
        solve(tight(), "search", iterations=20_000, seed=4, optimize_routes=True).plan
        for _ in range(2)
    ]
    assert plans[0] == plans[1]


def test_stopping_at_once_still_gives_a_plan():
    scenario = with_routes(tight(), [[], [], []])
    assert len(solve(scenario, should_stop=lambda: True).plan.visits) == 24


def test_routes_need_no_dc_when_nobody_needs_supplies():
    scenario = tight(12)
    hospitals = [hospital.replace(demand=0) for hospital in scenario.hospitals]
    scenario = scenario.replace(hospitals=hospitals, dcs=[], batches=[])
    result = solve(scenario, "search", iterations=20_000, optimize_routes=True)
    assert result.objective < solve(scenario, "greedy").objective


def test_a_start_is_never_lost_and_must_be_valid():
    scenario = tight()
    good = solve(scenario, "search", iterations=50_000, optimize_routes=True)
    kept = solve(scenario, "greedy", optimize_routes=True, start=good.plan)
    assert kept.objective <= good.objective + 1e-9
    validate(adopt_routes(scenario, good.plan), good.plan)
    with pytest.raises(InvalidPlanError):
        solve(scenario, start=good.plan)


@needs_shared
def test_a_published_optimum_is_reached():
    (case,) = one_team(40, [2])
    assert solve(case.scenario, "search", iterations=1_000_000).objective == case.published
