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
        "Ridge is 7 h late, mainly because North waits for Ship at Mill.",
        "Mill is 3 h late because North waits there for Ship.",
        "Bridge is 1 h late because North serves 1 other hospital first.",
        "Ford is 30 min late because no team could finish there before hour 2.",
    ]
    assert explanation.details["Ridge"] == (
        "It is due at hour 6, and is finished at hour 13.",
        "5 h of the delay is because North waits for Ship at Mill. "
        "Ship reaches Port at hour 7, and can be at Mill at hour 10. North waits 5 h for it.",
        "2 h of the delay is because North serves 3 other hospitals first. "
        "North leaves its base at hour 0.",
    )
    assert explanation.parts == {"supplies": 8, "workload": 3, "due": 0.5}


def story(scenario, name):
    explanation = explain(scenario, solve(scenario, "greedy").plan)
    return " ".join([explanation.sentences[name], *explanation.details[name]])


def test_times_are_clock_times_where_there_is_a_start():
    scenario = valley(start="2026-03-11T20:30")
    assert "reaches Port at Thu 12 Mar 03:30" in story(scenario, "Mill")


def test_a_short_last_wait_does_not_hide_a_long_one_before_it():
    scenario = valley()
    *others, ridge = scenario.hospitals
    lorry = Batch(name="Lorry", dc="Port", arrival=8.5, quantity=1)
    scenario = scenario.replace(
        hospitals=[*others, ridge.replace(demand=1)], batches=[*scenario.batches, lorry]
    )
    text = story(scenario, "Ridge")
    assert "mainly because North waits for supplies at 2 stops, last for Lorry." in text
    assert "North waits 30 min for it, after 5 h of waiting at earlier stops." in text


def test_a_tie_between_team_and_batch_names_both():
    scenario = valley()
    scenario = scenario.replace(batches=[scenario.batches[0].replace(arrival=2)])
    explanation = explain(scenario, solve(scenario, "greedy").plan)
    ridge = explanation.delays[0]
    assert (ridge.cause.kind, [tie.batch for tie in ridge.ties]) == ("workload", ["Ship"])
    assert "Ship would have to come sooner too" in explanation.details["Ridge"][-1]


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
            assert sum(delay.parts.values()) == pytest.approx(late)
            assert delay.parts.get("supplies", 0) == pytest.approx(delay.supply_hours, abs=1e-6)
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
        "Ridge is 36 h late, mainly because North serves 3 other hospitals first."
    )


def test_a_long_wait_for_a_distant_dc_is_not_blamed_on_workload():
    scenario = valley()
    scenario = scenario.replace(
        dcs=[scenario.dcs[0].replace(x=40)], batches=[scenario.batches[0].replace(arrival=0)]
    )
    sentence = explain(scenario, solve(scenario, "greedy").plan).sentences["Ridge"]
    assert "because supplies take 37 h to reach Mill, an earlier stop, from Port" in sentence
