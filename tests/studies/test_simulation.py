from dataclasses import replace

import pytest

from solver.studies import make_study
from solver.studies.simulation import Policy, Simulation, mean_lateness
from solver.studies.transshipment import choose_depots
from solver.studies.world import Day, World, demand_curve, draw_world

# On one road: the DC and the team's base at 0, hospital A at 2 and hospital B at 5.
A, B = (2.0, 0.0), (5.0, 0.0)
FIRST = Day([20], [3], 0, forecast=[10, 12], surprise=[0, 3], due=[6, 9])
SECOND = Day([30], [8], 1, forecast=[5, 5], surprise=[0, 0], due=[12, 7])
ROAD = World(False, [A, B], [(0, 0)], [(0, 0)], [FIRST, SECOND])


def by_day(world, policy):
    simulation = Simulation(world, policy)
    return [simulation.run_day(day) for day in world.days], simulation


def test_two_days_worked_by_hand():
    # Day 1: A's 10 units are there at 3 + 2, and service ends at 7, 1 h late. B gets only 10 of
    # its 15, so it counts 24 h. Day 2: B needs 5 + 15, holds 10, and has the rest at 8 + 5.
    # A is served from 10 to 11. The team reaches B at 14 and ends at 18, 11 h late.
    days, simulation = by_day(ROAD, Policy())
    assert days == [[1, 24], [0, 11]]
    assert (simulation.used, simulation.held, simulation.dcs[0].stock) == (35, [0, 0], 15)
    assert mean_lateness(ROAD, Policy()) == 9


@pytest.mark.parametrize(
    ("policy", "second_day"),
    [
        # The DC stands at B. A has its units at 8 + 3 and ends at 12; B is served from 15 to 19.
        (Policy(mobile=True), [0, 12]),
        # With the batch at 1, A is served from 4 to 5, and B from 8 to 12.
        (Policy(mobile=True, earlier_batch=True), [0, 5]),
    ],
)
def test_the_mobile_dc_goes_to_the_most_urgent(policy, second_day):
    assert by_day(ROAD, policy)[0] == [[1, 24], second_day]


def test_the_appendix_rules_by_hand():
    # Service takes no time: A ends at 5. On day 2 the team starts at A, and the DC goes to B,
    # whose order is largest though A is due first. A is served at 8 + 3, and B at 14.
    world = replace(ROAD, appendix=True, days=[FIRST, replace(SECOND, due=[6, 7])])
    assert by_day(world, Policy(mobile=True))[0] == [[0, 24], [5, 7]]


def test_a_depot_passes_on_yesterdays_spare_stock():
    # Day 1 leaves 15 units, of which the depot at A takes 10. On day 2 it supplies A at once and
    # B at hour 3: A ends at 3, and B at 7. Without it, they end at 11 and 15.
    world = replace(ROAD, days=[replace(FIRST, batch=[40]), SECOND])
    assert by_day(world, Policy())[0] == [[1, 4], [0, 8]]
    days, simulation = by_day(world, Policy(depots=(A,), depot_units=10))
    assert days == [[1, 4], [0, 0]]
    assert (simulation.depots[0].stock, simulation.dcs[0].stock) == (10, 25)


def test_no_demand_is_never_late_and_no_service_starts_after_midnight():
    day = replace(FIRST, arrival=[20], surprise=[-11, 0])
    days, simulation = by_day(replace(ROAD, days=[day]), Policy())
    assert (days, simulation.held) == ([[0, 24]], [0, 12])


@pytest.mark.parametrize("appendix", [False, True])
@pytest.mark.parametrize(("shape", "hospitals"), [("poisson", 20), ("triangle", 30)])
def test_stock_is_conserved_every_day(appendix, shape, hospitals):
    world = draw_world(3, hospitals, shape, appendix)
    policies = [
        make_study(name).policies(world).values() for name in ("mobile-dc", "transshipment")
    ]
    for policy in (Policy(), *policies[0], *policies[1]):
        simulation, received = Simulation(world, policy), 0
        for day in world.days:
            simulation.run_day(day)
            received += sum(day.batch)
            stocks = [store.stock for store in simulation.dcs + simulation.depots] + simulation.held
            assert sum(stocks) + simulation.used == pytest.approx(received)
            assert min(stocks) > -1e-6
            assert all(depot.stock <= policy.depot_units + 1e-6 for depot in simulation.depots)
        assert simulation.used > 0


def test_all_policies_meet_the_same_random_numbers():
    case = {"run": 1, "demand": "triangle", "hospitals": 20, "rules": "text"}
    both, same, depots = (
        study.measure(case, lambda: False)
        for study in (
            make_study("mobile-dc"),
            make_study("mobile-dc", mobile_batch="same", rules="text"),
            make_study("transshipment"),
        )
    )
    assert both["fixed"] == same["fixed"] == depots["fixed"]
    assert both["mobile_same"] == same["mobile_same"] != both["mobile_earlier"]


def test_demand_curves():
    assert [demand_curve("triangle", day) for day in (25, 50, 100)] == [0.5, 1, 0]
    assert demand_curve("poisson", 50) == pytest.approx(0.056325, abs=1e-6)


def test_depots_go_where_they_shorten_trips_most():
    assert choose_depots(ROAD, 2) == (B, A)
