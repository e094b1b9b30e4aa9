"""What every general method must do."""

import math

import pytest

from solver import InfeasibleError, NotFoundError, Scenario, ShortageError, solve
from solver.methods import greedy
from solver.model.generate import generate
from solver.model.samples import SAMPLES
from solver.supply.first_come import allocate
from tests.brute_force import brute_force
from tests.cases import SOURCINGS, one_place, reference, reference_values, small_scenario
from tests.shared import judge

PROVING = ("auto", "exact", "mip")
GENERAL = (*PROVING, "search", "rh", "greedy", "dp")


def varied(seed, sourcing):
    sizes = {"hospitals": 3 + seed % 4, "dcs": 1 + seed % 3, "teams": 1 + seed // 3 % 3}
    return small_scenario(seed, sourcing, batches=3 + seed // 2 % 3, **sizes)


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_no_method_beats_or_wrongly_claims_the_brute_force_optimum(sourcing):
    for seed in range(40):
        scenario = varied(seed, sourcing)
        optimum = brute_force(scenario)
        for method in GENERAL:
            if optimum == math.inf:
                with pytest.raises(InfeasibleError):
                    solve(scenario, method)
                continue
            result = solve(scenario, method, iterations=500)
            case = method, seed
            assert result.lower_bound - 2e-6 <= optimum <= result.objective + 1e-9, case
            assert result.status == "optimal" or method not in PROVING, case
            assert not result.notes, case
            if result.status == "optimal":
                assert result.objective == pytest.approx(optimum, abs=2e-6), case


def test_greedy_gives_table_4_3():
    result = solve(SAMPLES["example-greedy"].load(), "greedy")
    starts = [5.00, 10.24, 15.47, 22.71, 28.12, 48.06, 60.01, 73.62, 82.09, 89.92]
    assert [visit.start for visit in result.plan.visits] == pytest.approx(starts, abs=0.006)
    assert result.objective == pytest.approx(712.7509, abs=5e-5)
    assert result.status == "optimal"


def test_dp_gives_the_worked_example_but_no_proof():
    result = solve(SAMPLES["example-dp"].load(), "dp")
    assert result.objective == pytest.approx(104.9856, abs=5e-5)
    assert result.status == "feasible"


def test_dp_proves_with_one_dc():
    for seed in range(25):
        scenario = small_scenario(seed, hospitals=6, dcs=1, teams=3, shortcuts=False)
        assert solve(scenario, "dp").status == "optimal"


def test_dp_splits_an_order_that_fits_in_no_dc():
    result = solve(one_place([10], [[5], [5]]), "dp")
    assert sorted(shipment.quantity for shipment in result.plan.shipments) == [5, 5]


def test_dp_misses_crossed_allocations_and_says_so():
    result = solve(reference("crossed-allocations"), "dp")
    assert (result.objective, result.status) == (pytest.approx(9), "feasible")


@pytest.mark.parametrize("method", PROVING)
def test_reference_examples(method):
    for name, value in reference_values("examples").items():
        result = solve(reference(name), method)
        assert (result.objective, result.status) == (pytest.approx(value, abs=5e-5), "optimal")


def test_exact_proves_every_reference_network():
    for name, value in reference_values("networks").items():
        if not name.startswith("large"):
            result = solve(reference(name), "exact", time_limit=300)
            assert (result.objective, result.status) == (pytest.approx(value, abs=1e-4), "optimal")


@pytest.mark.parametrize("method", GENERAL)
def test_the_independent_judge_accepts_the_plan_file(method):
    scenario = reference("single-h15-k3-m3")
    result = solve(scenario, method, time_limit=0.5)
    assert (judge(scenario, result), result.method) == ([], method)


@pytest.mark.parametrize("method", GENERAL)
def test_orders_that_only_an_exact_packing_fits(method):
    scenario = one_place([5, 4, 4, 3, 2, 2], [[10], [10]], sourcing="single")
    assert len(solve(scenario, method, iterations=100).plan.visits) == 6


@pytest.mark.parametrize("method", GENERAL)
def test_none_exists_is_told_from_none_found(method):
    scenario = one_place([6, 6, 6], [[9], [9]], sourcing="single")
    with pytest.raises(InfeasibleError, match="cannot be fitted") as caught:
        solve(scenario, method)
    assert not isinstance(caught.value, ShortageError)
    with pytest.raises(NotFoundError):
        solve(scenario, method, should_stop=lambda: True)


@pytest.mark.parametrize("method", GENERAL)
def test_stop_keeps_a_plan(method):
    seen = []
    scenario = generate(60, 2, 5, seed=4)
    options = {"on_progress": seen.append, "should_stop": lambda: len(seen) > 1}
    result = solve(scenario, method, tidy=False, **options)
    assert result.status == "feasible"
    assert result.objective == pytest.approx(seen[-1].objective)


@pytest.mark.parametrize("method", GENERAL)
def test_no_demand_needs_no_dc(method):
    scenario = one_place([0, 0], [])
    assert solve(scenario, method).objective == 3


@pytest.mark.parametrize("method", GENERAL)
def test_decimal_quantities_add_up(method):
    plan = solve(one_place([0.1, 0.2], [[0.3, 50]]), method).plan
    assert {shipment.batch for shipment in plan.shipments} == {"DC0-0"}


@pytest.mark.parametrize("method", ["mip", "rh"])
def test_a_model_with_no_weights_is_read_correctly(method):
    data = one_place([7, 1], [[1, 3], [2, 7]]).to_dict()
    for hospital in data["hospitals"]:
        hospital["weight"] = 0
    result = solve(Scenario.from_dict(data), method)
    assert (result.objective, result.notes) == (0, ())


def test_large_models_report_from_their_own_process():
    scenario = generate(24, 3, 4, seed=1)
    assert solve(scenario, "rh", time_limit=120).notes == ()
    by_mip = solve(scenario, "mip", time_limit=120)
    assert by_mip.objective == pytest.approx(solve(scenario, "exact").objective, abs=1e-5)


def test_a_bound_above_a_plan_in_hand_proves_nothing(monkeypatch):
    def faulty(run):
        run.offer(allocate(run.network))
        run.prove(2 * run.objective)

    monkeypatch.setattr(greedy, "solve", faulty)
    result = solve(SAMPLES["example-greedy"].load(), "greedy")
    assert (result.status, result.lower_bound) == ("feasible", None)
