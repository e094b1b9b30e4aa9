"""Among plans of equal lateness: people served sooner, then less driving."""

import math
from importlib import import_module
from itertools import product

import pytest

from solver import Scenario, generate, solve
from solver.methods.tidying import tidy_supplies
from solver.model.travel import Travel
from solver.rules.evaluate import starts_of
from solver.rules.network import Network
from solver.runtime.run import Budget
from tests.cases import SOURCINGS, one_place, small_scenario
from tests.rule_cases import with_rules
from tests.shared import judge


def truck_hours(scenario, plan):
    return sum(Travel(scenario).trips(list({(s.dc, s.hospital) for s in plan.shipments})))


def least_truck_hours(scenario, plan):
    """Try each hospital's every set of DCs, and check it by Hall's theorem."""
    travel, batches, names = Travel(scenario), scenario.batches, [dc.name for dc in scenario.dcs]
    visits = [visit for visit in plan.visits if scenario.needs(visit.hospital)]

    def options(visit):
        hours = dict(zip(names, travel.trips([(dc, visit.hospital) for dc in names]), strict=True))
        for picks in product((False, True), repeat=len(names)):
            dcs = {dc for dc, pick in zip(names, picks, strict=True) if pick}
            fixed = scenario.sites[visit.hospital].dc
            if (fixed and dcs != {fixed}) or (
                scenario.settings.sourcing == "single" and len(dcs) > 1
            ):
                continue
            in_time = {
                b.name
                for b in batches
                if b.dc in dcs and b.arrival + hours[b.dc] <= visit.start + 1e-9
            }
            yield sum(hours[dc] for dc in dcs), in_time

    def can_be_supplied(choice):
        for picks, item in product(product((False, True), repeat=len(batches)), scenario.items):
            chosen = {b.name for b, pick in zip(batches, picks, strict=True) if pick}
            confined = (v for v, (_, own) in zip(visits, choice, strict=True) if own <= chosen)
            need = sum(scenario.needs(v.hospital).get(item, 0) for v in confined)
            if need > sum(scenario.holds(name).get(item, 0) for name in chosen) + 1e-9:
                return False
        return True

    choices = sorted(product(*map(options, visits)), key=lambda c: sum(hours for hours, _ in c))
    return sum(hours for hours, _ in next(filter(can_be_supplied, choices)))


@pytest.mark.parametrize("seed", range(24))
def test_trucks_drive_least_and_nobody_starts_later(seed):
    scenario = small_scenario(seed, SOURCINGS[seed % 8 // 5], hospitals=4, dcs=2 + seed % 2)
    scenario = with_rules(scenario, seed, ("items", "shifts")) if seed % 3 == 0 else scenario
    if scenario.settings.sourcing == "single":
        scenario = scenario.replace(
            batches=[b.replace(quantity=b.quantity + 7) for b in scenario.batches], orders=[]
        )
    plain, tidy = (solve(scenario, "exact", tidy=tidy, iterations=1) for tidy in (False, True))
    assert (tidy.objective, tidy.status) == (pytest.approx(plain.objective), "optimal")
    assert not judge(scenario, tidy)
    assert all(
        a.start <= b.start + 1e-9 for a, b in zip(tidy.plan.visits, plain.plan.visits, strict=True)
    )
    assert truck_hours(scenario, tidy.plan) <= 1.03 * least_truck_hours(scenario, tidy.plan) + 1e-9


def test_nobody_waits_for_a_late_batch_while_an_early_one_lies_idle():
    data = one_place([1, 1], [[2, 2]], routes=[[0], [1]]).to_dict()
    hospitals = [hospital | {"due": 99} for hospital in data["hospitals"]]
    network = Network.of(Scenario.from_dict(data | {"hospitals": hospitals}))
    allocation = tidy_supplies(network, {(1, 0): 1.0, (1, 1): 1.0}, Budget(math.inf))
    assert starts_of(network, allocation).tolist() == [0, 0]


def test_a_large_network_is_done_in_parts():
    scenario = generate(120, 6, 30, seed=1)
    scenario = scenario.replace(hospitals=[h.replace(due=math.inf) for h in scenario.hospitals])
    plain, tidy = (
        solve(scenario, tidy=tidy, time_limit=120, iterations=1) for tidy in (False, True)
    )
    assert not judge(scenario, tidy)
    assert truck_hours(scenario, tidy.plan) < 0.95 * truck_hours(scenario, plain.plan)


def test_a_stopped_solve_still_tidies_its_trucks(monkeypatch):
    monkeypatch.setattr(import_module("solver.solve"), "LEAST_TIDYING", 600)
    scenario = generate(12, 3, 2, 1)
    rough, tidy = (solve(scenario, tidy=t, should_stop=lambda: True).plan for t in (False, True))
    assert truck_hours(scenario, tidy) < truck_hours(scenario, rough)
    assert tidy.objective <= rough.objective + 1e-9
