import math
from dataclasses import replace

import numpy as np
import pytest

from solver import InputError, Plan, generate, solve
from solver.analysis.stress import Uncertainty, stress_test
from tests.pages.cases import small, with_due

CERTAIN = Uncertainty(0, 0, 0, 0)


def replayed(scenario, uncertainty, **options):
    return stress_test(scenario, solve(scenario, "greedy").plan, uncertainty, **options)


@pytest.mark.parametrize("ship_early", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_with_no_randomness_every_replay_is_the_plan(seed, ship_early):
    scenario = generate(20, 3, 4, seed=seed)
    scenario = scenario.replace(batches=scenario.batches[seed:])
    plan = solve(scenario, "greedy", allow_shortfall=True, time_limit=1).plan
    replays = stress_test(scenario, plan, CERTAIN, ship_early=ship_early)
    assert replays.finish.shape == (len(plan.visits), 1000)
    assert abs(replays.finish.T - [visit.finish for visit in plan.visits]).max() < 1e-9
    assert replays.totals == pytest.approx(plan.objective, abs=1e-9)
    assert replays.chance_late.tolist() == [visit.late for visit in plan.visits]


def test_a_start_that_the_plan_holds_back_is_kept():
    plan = solve(small(), "greedy").plan
    held = Plan((plan.visits[0], replace(plan.visits[1], start=8, finish=9)), plan.shipments)
    assert stress_test(small(), held, CERTAIN).finish[:, 0].tolist() == [2, 9]


def test_a_late_batch_has_its_known_chance_and_stock_in_place_is_never_late():
    # Far has 1 h to spare, and the second batch is late by an exponential time of mean 2.
    replays = replayed(with_due(small(), 8), replace(CERTAIN, batch=2), replays=20_000)
    assert replays.chance_late == pytest.approx([0, math.exp(-1 / 2)], abs=0.01)
    assert replays.totals.mean() == pytest.approx(3 * 2 * math.exp(-1 / 2), rel=0.04)


def test_a_late_team_carries_its_delay_along_the_route():
    # It would wait 3 h at Far, so only a longer delay is felt there.
    replays = replayed(with_due(small(), 7), replace(CERTAIN, release=3), replays=20_000)
    assert replays.chance_late == pytest.approx([1, math.exp(-1)], abs=0.01)


@pytest.mark.parametrize(("field", "row", "deviation"), [("service", 0, 0.3), ("travel", 1, 0.6)])
def test_factors_have_the_stated_mean_and_deviation(field, row, deviation):
    replays = replayed(small(), replace(CERTAIN, **{field: 0.3}), replays=20_000)
    assert replays.finish[row].mean() == pytest.approx(replays.plan.visits[row].finish, abs=0.02)
    assert replays.finish[row].std() == pytest.approx(deviation, rel=0.04)


def test_a_seed_repeats_and_shipping_early_never_hurts():
    scenario = generate(20, 3, 4)
    first, again, other, early = (
        replayed(scenario, Uncertainty(), **options).finish
        for options in ({}, {}, {"seed": 1}, {"ship_early": True})
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert (early <= first).all() and (early < first).any()


@pytest.mark.parametrize("size", [-1, math.nan, math.inf])
def test_a_senseless_size_is_refused(size):
    with pytest.raises(InputError):
        Uncertainty(travel=size)
