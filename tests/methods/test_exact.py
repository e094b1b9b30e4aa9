import math
from contextlib import suppress

import pytest

from solver import InfeasibleError, solve
from solver.methods import greedy
from solver.methods.exact import cutting
from solver.methods.exact.cuts import CutPool
from solver.methods.exact.cutting import close_gap
from solver.model.generate import generate
from solver.rules.network import Network
from solver.runtime.run import Budget, Run
from solver.runtime.uncompiled import uncompiled
from tests.brute_force import brute_force
from tests.cases import SOURCINGS, small_scenario
from tests.rule_cases import with_rules


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_agrees_with_the_mip_on_awkward_cases(sourcing, monkeypatch):
    seen, add = set(), CutPool.add

    def counting(pool, found):
        # The pool's first call adds the cuts that it starts with.
        started, pool.started = hasattr(pool, "started"), True
        added = add(pool, found)
        seen.update(["cuts"] if added and started else [])
        return added

    monkeypatch.setattr(CutPool, "add", counting)
    for seed in range(30):
        scenario = small_scenario(seed, sourcing, hospitals=8, dcs=3, teams=4, batches=6)
        demands = [hospital.demand for hospital in scenario.hospitals]
        features = {
            "zero": 0 in demands,
            "fraction": any(demand % 1 for demand in demands),
            "empty route": any(not team.route for team in scenario.teams),
            "shortcuts": scenario.travel_times,
            "ties": len({batch.arrival for batch in scenario.batches}) < len(scenario.batches),
        }
        with suppress(InfeasibleError):
            exact, mip = solve(scenario, "exact"), solve(scenario, "mip", time_limit=120)
            assert (exact.status, mip.status) == ("optimal", "optimal"), seed
            assert exact.objective == pytest.approx(mip.objective, abs=1e-5), seed
            seen.update(name for name, present in features.items() if present)
    # With fixed DCs the pool starts with every cut that there is.
    assert seen >= {*features, *([] if sourcing == "fixed" else ["cuts"])}


def test_out_of_memory_it_keeps_a_plan_and_a_true_bound():
    scenario = generate(80, 2, 5, seed=4)
    optimum = solve(scenario, "exact", time_limit=300)
    run = Run(Network.of(scenario), Budget(math.inf, memory_bytes=1_000_000))
    greedy.solve(run)
    first = run.objective
    close_gap(run)
    assert optimum.status == "optimal"
    assert not run.proved
    assert 0.8 * optimum.objective < run.bound < optimum.objective <= run.objective + 1e-9 < first


def test_every_reported_bound_is_true():
    seen = []
    result = solve(generate(50, 2, 4, seed=2), "auto", time_limit=300, on_progress=seen.append)
    bounds = [progress.lower_bound for progress in seen]
    assert result.status == "optimal"
    assert len(set(bounds)) > 3
    assert max(bounds) <= result.objective + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_the_proof_is_the_same_before_the_kernels_are_compiled(seed):
    scenario = with_rules(small_scenario(seed, SOURCINGS[seed % 4]), seed, ("shifts", "closures"))
    run = Run(Network.of(scenario), Budget(math.inf))
    if (optimum := brute_force(scenario)) < math.inf:
        greedy.solve(run)
        with uncompiled():
            close_gap(run)
        assert (run.proved, run.objective) == (True, pytest.approx(optimum))


@pytest.mark.parametrize("sourcing", ["single", "mixed"])
def test_what_is_left_if_orders_were_split_never_hides_the_optimum(sourcing, monkeypatch):
    monkeypatch.setattr(cutting, "FIRST_WIDTH", 1)
    worked_out, original = [], cutting._rests_if_split
    monkeypatch.setattr(cutting, "_rests_if_split", lambda *a: worked_out.append(1) or original(*a))
    for seed in range(18):
        scenario = small_scenario(seed, sourcing, hospitals=9, dcs=2 + seed % 2, teams=3, batches=6)
        scenario = with_rules(scenario, seed, ("items",) * (seed % 3 == 0))
        scenario = scenario.replace(settings=scenario.settings.replace(sourcing="single"))
        try:
            optimum = solve(scenario, "mip").objective
        except InfeasibleError:
            continue
        run = Run(Network.of(scenario), Budget(math.inf))
        greedy.solve(run)
        close_gap(run)
        assert (run.objective, run.bound) == pytest.approx((optimum, optimum), abs=1e-5), seed
    assert worked_out
