"""A change of units changes no optimum and no proof."""

import pytest

from solver import NoPlanError, NotApplicableError, solve
from solver.methods import METHODS
from solver.model.samples import SAMPLES
from tests.cases import SOURCINGS, reference, small_scenario

CHANGES = [
    {"weight": 1e-8},
    {"weight": 1e5},
    {"units": 1e-7},
    {"units": 1e7},
    {"hours": 1e-6},
    {"hours": 3600},
    {"weight": 1e-4, "units": 3e6, "hours": 1e-4},
]


def rescaled(scenario, weight=1, units=1, hours=1):
    return scenario.replace(
        settings=scenario.settings.replace(speed=scenario.settings.speed / hours),
        hospitals=[
            h.replace(
                weight=h.weight * weight,
                demand=h.demand * units,
                due=h.due * hours,
                service_time=h.service_time * hours,
            )
            for h in scenario.hospitals
        ],
        batches=[
            b.replace(quantity=b.quantity * units, arrival=b.arrival * hours)
            for b in scenario.batches
        ],
        teams=[team.replace(release=team.release * hours) for team in scenario.teams],
        travel_times=[trip.replace(hours=trip.hours * hours) for trip in scenario.travel_times],
    )


def outcome(scenario, method, cost=1, **options):
    try:
        result = solve(scenario, method, iterations=300, time_limit=120, **options)
    except (NoPlanError, NotApplicableError) as error:
        return type(error), None, None
    return result.status, result.objective / cost, result.lower_bound / cost


def check(scenario, method, change, **options):
    _, optimum, _ = outcome(scenario, "exact", **options)
    usual, _, _ = outcome(scenario, method, **options)
    cost = change.get("weight", 1) * change.get("hours", 1)
    status, objective, bound = outcome(rescaled(scenario, **change), method, cost, **options)
    case = scenario.name, change
    # A heuristic may break a tie another way, and so meet its bound or not.
    assert status == usual or (objective is not None and method not in ("auto", "exact", "mip")), (
        case
    )
    if objective is not None:
        assert bound - 1e-5 <= optimum <= objective + 1e-5, case


@pytest.mark.parametrize("method", METHODS)
def test_given_routes(method):
    for seed in range(2 * len(CHANGES)):
        scenario = small_scenario(seed, SOURCINGS[seed % 4], dcs=1 + seed % 3)
        if METHODS[method].special:
            scenario = one_stop_each(seed, batches=1 if method == "flow" else 2)
        check(scenario, method, CHANGES[seed % len(CHANGES)])


def one_stop_each(seed, batches):
    """It fits each special case, given a DC for each team."""
    scenario = small_scenario(seed, hospitals=3, dcs=1, teams=3, batches=batches, shortcuts=False)
    hospitals = [h.replace(demand=2, weight=1, due=0) for h in scenario.hospitals]
    teams = [
        t.replace(route=[h.name], x=h.x, y=h.y, release=0)
        for t, h in zip(scenario.teams, hospitals, strict=True)
    ]
    if seed % 2:
        hospitals, teams = hospitals[:1], teams[:1]
    stock = [batch.replace(quantity=6 / batches) for batch in scenario.batches]
    return scenario.replace(hospitals=hospitals, teams=teams, batches=stock)


@pytest.mark.parametrize("seed", range(len(CHANGES)))
def test_free_routes_and_a_shortfall(seed):
    scenario = small_scenario(seed, SOURCINGS[seed % 4], hospitals=4)
    scenario = scenario.replace(batches=scenario.batches[seed % 2 :])
    check(scenario, "auto", CHANGES[seed], optimize_routes=True, allow_shortfall=True)


def test_tiny_weights_prove_the_same_plan():
    result = solve(rescaled(SAMPLES["miyagi"].load(), weight=1e-8), "exact", time_limit=120)
    assert (result.objective * 1e8, result.status) == (pytest.approx(142.6954), "optimal")


@pytest.mark.parametrize(("name", "optimum"), [("false-optimal", 9.001), ("false-infeasible", 0)])
def test_mip_with_very_large_quantities(name, optimum):
    result = solve(reference(name), "mip", time_limit=120)
    assert (result.objective, result.status) == (pytest.approx(optimum, abs=1e-4), "optimal")
