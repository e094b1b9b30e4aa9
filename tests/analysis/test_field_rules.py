"""Explanations, moves, the stress test and differences under the rules of format 2."""

import math
from dataclasses import replace

import pytest

from solver import (
    Batch,
    Content,
    Uncertainty,
    explain,
    solve,
    stress_test,
    validate,
    what_would_help,
)
from solver.analysis.new_teams import extra_team
from solver.analysis.scenario_changes import changes
from solver.analysis.shares import PARTS
from tests.analysis.cases import every_rule, planned, road, with_blood
from tests.cases import SOURCINGS, small_scenario
from tests.rule_cases import with_rules

CERTAIN = Uncertainty(0, 0, 0, 0)
FAR_DC = {
    "dcs": [{"name": "Port", "x": 0, "y": 0}, {"name": "Hill", "x": 13, "y": 0}],
    "batches": [{"name": n, "dc": n, "arrival": 0, "quantity": 5} for n in ("Port", "Hill")],
}
SURGEONS = {
    "teams": [
        {"name": "North", "x": 0, "y": 0, "route": ["Ford"]},
        {"name": "South", "x": 11, "y": 0, "route": ["Mill"]},
    ],
    "skills": [{"site": site, "skill": "surgery"} for site in ("South", "Mill")],
}
BUSY_SURGEONS = SURGEONS | {
    "teams": [
        {"name": "North", "x": 0, "y": 0},
        {"name": "South", "x": 4, "y": 0, "route": ["Ford", "Mill"]},
    ]
}


def closed(site, until):
    return {"closures": [{"site": site, "until": until}]}


def shift(opens, closes):
    return {"shifts": [{"from": opens, "to": closes}]}


@pytest.mark.parametrize(
    ("scenario", "parts", "kind", "reason"),
    [
        (with_blood(), {"supplies": 5}, "batch", "North waits there for blood from Flight"),
        (road(**closed("Mill", 7)), {"closure": 3}, "closure", "it is closed until hour 7"),
        (road(**closed("Port", 7)), {"closure": 6}, "closure", "Port is closed until hour 7"),
        (
            road(**closed("Ford", 3)),
            {"closure": 2},
            "closure",
            "Ford, an earlier stop, is closed until hour 3",
        ),
        (
            road(**FAR_DC, travel_times=[{"from": "Port", "to": "Mill", "hours": "closed"}]),
            {"closed_trip": 6},
            "batch",
            "the trip from Port to it is closed",
        ),
        (
            road(**shift("00:00", "03:30")),
            {"rest": 22},
            "rest",
            "North has 1 stop before it and rests from 03:30 to 00:00",
        ),
        (
            road(**SURGEONS),
            {"skill": 4},
            "workload",
            "the teams that could come sooner lack surgery",
        ),
        (
            road(**BUSY_SURGEONS),
            {"workload": 2},
            "workload",
            "South, the only team with surgery, serves 1 other hospital first",
        ),
    ],
)
def test_each_rule_as_the_only_cause(scenario, parts, kind, reason):
    explanation = explain(*planned(scenario))
    (delay,) = explanation.delays
    assert (delay.parts, explanation.reasons["Mill"]) == (parts, reason)
    # The nearest cause is the due time wherever no routes could meet it.
    assert delay.cause.kind == ("due" if delay.soonest_finish > 5 else kind)


def test_a_batch_gets_only_the_hours_that_a_closure_does_not_hide():
    explanation = explain(*planned(with_blood(**closed("Mill", 8))))
    assert explanation.delays[0].parts == {"closure": 4, "supplies": 1}
    assert (
        explanation.sentences["Mill"]
        == "Mill is 5 h late, mainly because it is closed until hour 8."
    )


def test_shares_add_up_and_match_scenarios_without_the_cause():
    seen = set()
    for seed in range(9):
        scenario, plan = planned(every_rule(seed))
        explanation = explain(scenario, plan)
        seen |= explanation.parts.keys()
        assert sum(explanation.parts.values()) == pytest.approx(plan.objective)
        for name, sentence in explanation.sentences.items():
            text = " ".join([sentence, *explanation.details[name]])
            assert len(sentence.split()) <= 26
            assert not {"inf", "None", "never"} & set(text.replace(".", " ").split())

        stock = [Batch(name=dc.name, dc=dc.name, arrival=0, quantity=1e5) for dc in scenario.dcs]
        items = [(dc.name, item) for dc in scenario.dcs for item in scenario.items if item]
        contents = [Content(batch=dc, item=item, quantity=1e5) for dc, item in items]
        plenty = scenario.replace(batches=stock, contents=contents)
        assert explanation.other_part == pytest.approx(solve(plenty, "greedy").objective)
        needless = [hospital.replace(demand=0) for hospital in scenario.hospitals]
        bare = scenario.replace(hospitals=needless, orders=(), closures=())
        resting, tireless = (solve(s, "greedy").objective for s in (bare, bare.replace(shifts=())))
        assert explanation.parts.get("rest", 0) == pytest.approx(resting - tireless)
    assert seen >= PARTS.keys() - {"held", "skill", "delivery"}


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_a_fresh_plan_is_never_said_to_hold_a_team_back(sourcing):
    kinds = set()
    for seed in range(25):
        case = with_rules(small_scenario(seed, sourcing, hospitals=6), seed)
        scenario, plan = planned(case, allow_shortfall=True)
        for delay in explain(scenario, plan).delays:
            kinds |= {delay.cause.kind, *delay.parts}
            assert sum(delay.parts.values()) == pytest.approx(delay.visit.tardiness)
    assert "rest" in kinds and "held" not in kinds


def titles(scenario, kind, **options):
    scenario, plan = planned(scenario, **options)
    remedies = what_would_help(scenario, plan, time_limit=1000).remedies
    for remedy in remedies:
        validate(remedy.scenario, remedy.result.plan, **options)
    return {r.title: r.weight_gained or r.gain for r in remedies if r.kind == kind}


def test_a_longer_shift_at_either_end():
    assert titles(road(**shift("00:00", "03:30")), "longer_shift") == {
        "Let North work 2 h longer, from 00:00 to 05:30": 22,
        "Let North work 2 h longer, from 22:00 to 03:30": 2,
    }
    assert titles(road(**shift("08:00", "00:00")), "longer_shift") == {}


def test_the_scarce_item_is_named():
    assert titles(with_blood(), "preposition") == {"Pre-position 2 units of blood at Port": 5}
    short = with_blood().replace(contents=[])
    assert titles(short, "cover", allow_shortfall=True) == {
        "Cover the shortage: pre-position 2 units of blood at Port": 1
    }


def test_a_site_that_opens_sooner():
    assert titles(road(**closed("Mill", 7)), "open_earlier") == {
        "Open Mill earlier by 3 h, at hour 4": 3
    }


def test_a_team_with_the_skill_that_nobody_has():
    teams = [{"name": "North", "x": 0, "y": 0}]
    scenario = road(teams=teams, skills=[{"site": "Mill", "skill": "surgery"}])
    assert titles(scenario, "skilled_team", allow_shortfall=True) == {
        "Add one more team with surgery, at the base of North": 1
    }


def test_an_extra_team_has_the_skills_and_shift_of_its_model():
    shifts = [{"team": "South", "from": "00:00", "to": "12:00"}]
    scenario, plan = planned(road(**SURGEONS, shifts=shifts))
    edited = extra_team(scenario, plan).apply(scenario)
    assert (edited.skills_of("Extra team"), edited.shift_of("Extra team").hours) == (
        {"surgery"},
        12,
    )


@pytest.mark.parametrize("ship_early", [False, True])
def test_with_no_randomness_every_replay_is_the_plan(ship_early):
    for seed in range(6):
        scenario, plan = planned(every_rule(seed))
        replays = stress_test(scenario, plan, CERTAIN, ship_early=ship_early, replays=2)
        assert replays.finish[:, 1] == pytest.approx([visit.finish for visit in plan.visits])
        assert replays.totals == pytest.approx(plan.objective)


def test_a_small_delay_can_cost_a_night():
    # The shift ends an hour after the last service, and the team is late by an hour on average.
    scenario, plan = planned(road(**shift("00:00", "06:00")))
    replays = stress_test(scenario, plan, replace(CERTAIN, release=1), replays=20_000)
    finish = replays.finish[1]
    assert (finish >= 24).mean() == pytest.approx(math.exp(-1), abs=0.01)
    assert not ((finish > 6) & (finish < 24)).any()
    assert replays.chance_late[0] == 0


def test_differences_in_the_rules_are_told():
    old = with_blood()
    trips = [{"from": "Ford", "to": "Port", "hours": "closed"}]
    skills = [{"site": "North", "skill": "surgery"}]
    new = with_blood(
        **closed("Port", 2), **shift("07:00", "19:00"), skills=skills, travel_times=trips
    )
    ford, mill = new.hospitals
    new = new.replace(
        hospitals=[ford.replace(due=3), mill], orders=[new.orders[0].replace(quantity=1)]
    )
    assert changes(old, new) == [
        "North: skills none → surgery.",
        "Port: closed until none → hour 2.",
        "Ford: due none → hour 3.",
        "Mill: blood 2 units → 1 unit.",
        "North: shift round the clock → 07:00 to 19:00.",
        "The trip from Ford to Port is closed.",
    ]
    assert changes(new, new) == []
