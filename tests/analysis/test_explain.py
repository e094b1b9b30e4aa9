from dataclasses import replace

import numpy as np
import pytest

from solver import Batch, Scenario, solve
from solver.analysis.explain import explain
from solver.rules.evaluate import start_times
from solver.rules.network import Network
from tests.cases import SOURCINGS, small_scenario


def valley(**settings):
    """North walks east at 1 km an hour. Only Mill needs supplies."""

    def site(name, x, **fields):
        return {"name": name, "x": x, "y": 0, **fields}

    def hospital(name, x, due, demand=0):
        return site(name, x, due=due, demand=demand, service_time=1)

    return Scenario.from_dict(
        {
            "settings": {"speed": 1, **settings},
            "hospitals": [
                hospital("Ford", 1, due=1.5),
                hospital("Bridge", 2, due=3),
                hospital("Mill", 3, due=8, demand=5),
                hospital("Ridge", 4, due=6),
            ],
            "dcs": [site("Port", 0)],
            "batches": [{"name": "Ship", "dc": "Port", "arrival": 7, "quantity": 5}],
            "teams": [site("North", 0, route=["Ford", "Bridge", "Mill", "Ridge"])],
        }
    )


def test_each_cause_in_a_case_to_work_by_hand():
    scenario = valley()
    explanation = explain(scenario, solve(scenario, "greedy").plan)
    assert [(d.visit.hospital, d.cause.kind) for d in explanation.delays] == [
        ("Ridge", "earlier_wait"),
        ("Mill", "batch"),
        ("Bridge", "workload"),
        ("Ford", "due"),
    ]
    assert (explanation.supply_part, explanation.other_part) == (8, 3.5)
    assert list(explanation.sentences.values()) == [
        "Ridge is 7 h late because, earlier on its route, North waits 5 h at Mill for Ship, which "
        "reaches Port at hour 7; even with unlimited supplies it would be 2 h late.",
        "Mill is 3 h late because North waits 5 h there for Ship, which reaches Port at hour 7 "
        "and the hospital at hour 10.",
        "Bridge is 1 h late because North leaves its base at hour 0 and serves 1 other hospital "
        "first, so it cannot start until hour 3.",
        "Ford is 30 min late because no plan could meet its due time, hour 1.5: even with "
        "unlimited supplies, the soonest that a team could finish is hour 2.",
    ]


def test_times_are_clock_times_where_there_is_a_start():
    scenario = valley(start="2026-03-11T20:30")
    sentence = explain(scenario, solve(scenario, "greedy").plan).sentences["Mill"]
    assert "reaches Port at Thu 12 Mar 03:30" in sentence


def test_a_short_last_wait_does_not_hide_a_long_one_before_it():
    scenario = valley()
    *others, ridge = scenario.hospitals
    lorry = Batch(name="Lorry", dc="Port", arrival=8.5, quantity=1)
    scenario = scenario.replace(
        hospitals=[*others, ridge.replace(demand=1)], batches=[*scenario.batches, lorry]
    )
    sentence = explain(scenario, solve(scenario, "greedy").plan).sentences["Ridge"]
    assert "waits 30 min there for Lorry" in sentence
    assert "on top of 5 h of waiting" in sentence


def test_a_tie_between_team_and_batch_names_both():
    scenario = valley()
    scenario = scenario.replace(batches=[scenario.batches[0].replace(arrival=2)])
    explanation = explain(scenario, solve(scenario, "greedy").plan)
    ridge = explanation.delays[0]
    assert (ridge.cause.kind, [tie.batch for tie in ridge.ties]) == ("workload", ["Ship"])
    assert "Ship would have to come sooner too" in explanation.sentences["Ridge"]


def test_a_plan_that_dawdles_is_not_blamed_on_a_batch():
    scenario = valley()
    plan = solve(scenario, "greedy").plan
    last = replace(plan.visits[-1], start=20, finish=21)
    held = replace(plan, visits=(*plan.visits[:-1], last))
    assert explain(scenario, held).delays[0].cause.kind == "held"


def lateness_without(scenario, plan, name, causes):
    """The hospital's lateness on the same routes and shipments, with the causes removed."""
    network = Network.of(scenario)
    number, supplied = network.travel.index, np.zeros(network.hospital_count)
    removed = {(cause.batch, cause.hospital) for cause in causes}
    for shipment in plan.shipments:
        if (shipment.batch, shipment.hospital) not in removed:
            h = number[shipment.hospital]
            supplied[h] = max(
                supplied[h], network.reach[network.batch_names.index(shipment.batch), h]
            )
    if any(cause.kind == "workload" for cause in causes):
        network = replace(network, release=network.release - 1)
    h = number[name]
    return start_times(network, supplied)[h] + network.service[h] - network.due[h]


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_removing_the_causes_makes_the_hospital_less_late(sourcing):
    kinds = set()
    for seed in range(40):
        scenario = small_scenario(seed, sourcing, hospitals=8, batches=6)
        scenario = scenario.replace(
            hospitals=[h.replace(demand=h.demand / 2) for h in scenario.hospitals]
        )
        plan = solve(scenario, "greedy").plan
        explanation = explain(scenario, plan)
        assert list(explanation.sentences) == [visit.hospital for visit in plan.late_visits]
        for delay in explanation.delays:
            kinds.add(delay.cause.kind)
            name, late = delay.visit.hospital, delay.visit.tardiness
            if delay.cause.kind == "due":
                assert delay.visit.due < delay.soonest_finish <= delay.visit.finish + 1e-9
                continue
            causes = [delay.cause, *delay.ties]
            assert lateness_without(scenario, plan, name, causes) < late - 1e-7
            # Each one is needed, so none is named in vain.
            for spared in causes:
                others = [cause for cause in causes if cause != spared]
                assert lateness_without(scenario, plan, name, others) == pytest.approx(late)
    assert kinds == {"batch", "earlier_wait", "workload", "due"}


@pytest.mark.parametrize("sourcing", ["split", "fixed"])
@pytest.mark.parametrize("seed", range(8))
def test_the_split_is_what_unlimited_supplies_really_leave(seed, sourcing):
    scenario = small_scenario(seed, sourcing, hospitals=8)
    plan = solve(scenario, "greedy").plan
    explanation = explain(scenario, plan)
    plenty = [Batch(name=dc.name, dc=dc.name, arrival=0, quantity=1000) for dc in scenario.dcs]
    left = solve(scenario.replace(batches=plenty), "greedy").objective
    assert explanation.other_part == pytest.approx(left, abs=1e-4)
    assert explanation.supply_part == pytest.approx(plan.objective - left, abs=1e-4)


def test_a_short_wait_is_not_blamed_for_a_long_workload():
    scenario = valley()
    ford, bridge, mill, ridge = scenario.hospitals
    scenario = scenario.replace(hospitals=[ford, bridge, mill.replace(service_time=30), ridge])
    assert explain(scenario, solve(scenario, "greedy").plan).sentences["Ridge"] == (
        "Ridge is 36 h late mostly because North leaves its base at hour 0 and serves 3 other "
        "hospitals first, so it cannot start until hour 41; that includes a wait of 5 h for Ship "
        "at Mill."
    )


def test_a_long_wait_for_a_distant_dc_is_not_blamed_on_workload():
    scenario = valley()
    scenario = scenario.replace(
        dcs=[scenario.dcs[0].replace(x=40)], batches=[scenario.batches[0].replace(arrival=0)]
    )
    sentence = explain(scenario, solve(scenario, "greedy").plan).sentences["Ridge"]
    assert "because, earlier on its route, North waits 32 h at Mill for Ship" in sentence
