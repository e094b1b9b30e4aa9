import pytest

from solver import TravelTime, solve, validate
from solver.analysis.new_teams import extra_team
from solver.analysis.remedies import what_would_help
from solver.model.travel import Travel
from tests.analysis.test_explain import valley
from tests.brute_force import brute_force
from tests.routing.oracle import best_objective

# The cases are tiny and end on proofs, so this only allows for a first run's compiling.
AMPLE = 1000


def late_valley():
    scenario = valley()
    ship, team = scenario.batches[0].replace(quantity=3), scenario.teams[0].replace(release=1)
    barge = ship.replace(name="Barge", arrival=4, quantity=2)
    return scenario.replace(batches=[ship, barge], teams=[team])


def test_gains_are_ranked_and_are_what_enumeration_finds():
    scenario, reports = late_valley(), []
    plan = solve(scenario, "greedy").plan
    advice = what_would_help(scenario, plan, time_limit=AMPLE, on_progress=reports.append)
    kinds = {
        "batch_earlier",
        "batch_larger",
        "preposition",
        "team_earlier",
        "reroute",
        "extra_team",
    }
    assert {remedy.kind for remedy in advice.remedies} == kinds
    gains = [remedy.gain for remedy in advice.remedies]
    assert gains == sorted(gains, reverse=True)
    assert [report.tried for report in reports] == list(range(1, advice.total + 1))

    rerouted = best_objective(scenario, [h.name for h in scenario.hospitals], free=True)
    assert rerouted < brute_force(scenario)
    for remedy in advice.remedies:
        validate(remedy.scenario, remedy.result.plan)
        before = rerouted if remedy.kind == "extra_team" else brute_force(scenario)
        assert remedy.proven
        assert remedy.gain == pytest.approx(before - brute_force(remedy.scenario))
        assert remedy.gain > 0


def test_a_team_gets_no_credit_for_what_new_routes_alone_would_gain():
    scenario = valley()
    dues = {"Ford": 2, "Bridge": 4, "Mill": 11, "Ridge": 7}
    scenario = scenario.replace(hospitals=[h.replace(due=dues[h.name]) for h in scenario.hospitals])
    advice = what_would_help(scenario, solve(scenario, "greedy").plan, time_limit=AMPLE)
    kinds = [remedy.kind for remedy in advice.remedies]
    assert "reroute" in kinds
    assert "extra_team" not in kinds


def test_serving_more_comes_before_less_lateness():
    scenario = valley()
    scenario = scenario.replace(batches=[scenario.batches[0].replace(quantity=1)])
    plan = solve(scenario, "greedy", allow_shortfall=True).plan
    remedies = what_would_help(scenario, plan, time_limit=AMPLE).remedies
    assert [r.title for r in remedies if r.kind == "cover"] == [
        "Cover the shortage: pre-position 4 units at Port"
    ]
    assert (remedies[0].weight_gained, remedies[0].result.plan.unserved) == (1, ())
    assert remedies[-1].weight_gained == 0


def test_stopping_keeps_what_was_found():
    scenario, reports = late_valley(), []
    advice = what_would_help(
        scenario,
        solve(scenario, "greedy").plan,
        time_limit=AMPLE,
        on_progress=reports.append,
        should_stop=lambda: len(reports) == 2,
    )
    assert advice == reports[-1]
    assert len(advice.remedies) == advice.tried == 2 < advice.total


def test_a_plan_with_nothing_late_needs_no_help():
    scenario = valley()
    scenario = scenario.replace(hospitals=[h.replace(due=99) for h in scenario.hospitals])
    assert what_would_help(scenario, solve(scenario, "greedy").plan).total == 0


def test_an_extra_team_has_the_road_times_of_its_base():
    scenario = valley().replace(travel_times=[TravelTime("North", "Ridge", 9)])
    edited = extra_team(scenario, solve(scenario, "greedy").plan).apply(scenario)
    assert Travel(edited).trips([("Extra team", "Ridge")]) == [9]
