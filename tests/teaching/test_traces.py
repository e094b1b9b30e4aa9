"""Each trace against `solve`, and against the dissertation's tables."""

import math
from itertools import pairwise

import pytest

from solver import solve
from solver.model.samples import SAMPLES
from solver.teaching import cases, dp_trace, exact_trace, greedy_trace, rh_trace, search_trace
from solver.teaching.ending import ending
from solver.teaching.excerpt import excerpt
from solver.teaching.scope import sourcing_rules
from solver.teaching.steps import figure
from solver.validation.plans import validate
from tests.brute_force import brute_force
from tests.cases import SOURCINGS, one_place, small_scenario

EXAMPLES = [SAMPLES["example-greedy"].load(), SAMPLES["example-dp"].load()]
EXAMPLES += [cases.four_hospitals(), cases.eight_hospitals(), cases.crossed_allocations()]
EXAMPLES += [cases.five_hospitals()]
# Greedy's own choice of DCs strands the last order here, so the orders are packed first.
EXAMPLES += [one_place([3, 3, 4, 4], [[7], [7]], "single")]


def scenarios(seeds, **size):
    drawn = (small_scenario(seed, SOURCINGS[seed % 4], **size) for seed in range(seeds))
    return [*EXAMPLES, *filter(None, map(excerpt, drawn))]


def shipped(plan):
    return {(s.batch, s.hospital): s.quantity for s in plan.shipments}


def test_greedy_turns_make_the_plan_of_solve():
    for scenario in scenarios(40):
        trace, plan = greedy_trace.trace(scenario), solve(scenario, "greedy").plan
        turns, names = trace.steps[-1].turns, trace.network.batch_names
        assert trace.plan == plan
        assert {turn.visit for turn in turns} == set(plan.visits)
        drawn = {(names[b], t.visit.hospital): units for t in turns for b, units in t.draw}
        assert drawn == shipped(plan)


def test_greedy_turns_are_the_rows_of_table_4_3():
    steps = greedy_trace.trace(EXAMPLES[0]).steps
    turns = [step.new for step in steps[1:-1]]
    # The table has 4.12 for H4: the trip alone, without its batch's arrival at hour 3.
    supplied = [5, 3.41, 4.24, 7.12, 12.39, 48.06, 14, 17.07, 43.61, 15.1]
    starts = [5, 10.24, 15.47, 22.71, 28.12, 48.06, 60, 73.62, 82.09, 89.92]
    assert [turn.supplied for turn in turns] == pytest.approx(supplied, abs=0.011)
    assert [turn.visit.start for turn in turns] == pytest.approx(starts, abs=0.011)
    assert "2 from DC1-1 and 7 from DC1-2" in steps[5].why
    assert "712.75 h of weighted lateness, proven best" in steps[-1].why


def test_greedy_says_why_it_passes_over_stock():
    steps = greedy_trace.trace(EXAMPLES[0]).steps
    assert "from the hospital's own DC" in steps[0].why
    assert "Stock from DC1 could be there sooner, but H6 may draw only on DC2." in steps[6].why
    assert "Only DC2 may supply H2, H3, H6 and H9." in sourcing_rules(EXAMPLES[0])
    reasons = set()
    for scenario in scenarios(60):
        trace = greedy_trace.trace(scenario)
        network, left = trace.network, trace.network.quantity.copy()
        for step in trace.steps[1:-1]:
            for batch, units in step.new.draw:
                left[batch] -= units
            h = network.travel.index[step.new.visit.hospital]
            reach = network.arrival + network.delivery[network.batch_dc, h]
            passed_over = any((left > 1e-6) & (reach < step.new.supplied - 1e-6))
            assert passed_over == ("could be there sooner, but" in step.why)
            reasons |= {r for r in ("only on", "from one DC", "is kept for") if r in step.why}
    assert len(reasons) == 3


def test_the_best_path_is_the_plan_of_solve():
    fates = set()
    for scenario in scenarios(20, hospitals=10, teams=4, batches=6):
        trace, plan = dp_trace.trace(scenario), solve(scenario, "dp").plan
        end = trace.steps[-1]
        assert trace.plan == plan
        assert end.path[-1].cost == pytest.approx(plan.objective)
        starts = {state.hospital: state.start for state in end.path[1:]}
        assert starts == pytest.approx({visit.hospital: visit.start for visit in plan.visits})
        for layer in end.layers[1:]:
            fates |= {state.fate for state in layer}
            assert all(state.parent.fate == "kept" for state in layer)
            for loser in (state for state in layer if state.fate == "beaten"):
                assert any(beats(other, loser) for other in layer if other is not loser)
    assert fates >= {"kept", "beaten", "no room"}


def beats(one, other):
    times = zip(one.ready, other.ready, strict=True)
    as_far = one.served == other.served and one.cost <= other.cost
    return as_far and all(a is None or a <= b + 1e-9 for a, b in times)


def test_the_programme_misses_crossed_allocations_and_claims_no_proof():
    scenario = cases.crossed_allocations()
    why = dp_trace.trace(scenario).steps[-1].why
    assert "9 h of weighted lateness, which this method does not prove best" in why


def test_a_plan_with_no_proof_ends_beside_the_best():
    scenario = cases.crossed_allocations()
    end = ending(scenario, dp_trace.trace(scenario).plan)
    assert end.why.startswith("The best plan for these routes has 0 h")
    validate(scenario, end.better)
    assert end.better.objective == 0
    assert ending(scenario, end.better).better is None


def test_no_bound_of_the_exact_method_passes_the_optimum():
    fates = set()
    for scenario in (each for each in scenarios(40) if len(each.hospitals) <= 6):
        trace, optimum = exact_trace.trace(scenario), brute_force(scenario)
        validate(scenario, trace.plan)
        assert trace.proved and trace.plan.objective == pytest.approx(optimum)
        bounds = [step.bound for step in trace.steps]
        assert all(low <= high + 1e-6 for low, high in pairwise(bounds))
        assert bounds[-1] == pytest.approx(optimum)
        assert all(step.best >= optimum - 1e-6 for step in trace.steps)
        for step in trace.steps:
            for state in (state for layer in step.layers[1:] for state in layer):
                fates.add(state.fate)
                assert state.parent.fate == "kept"
                assert state.fate != "too costly" or state.promise >= step.best - 1e-5
    assert fates >= {"kept", "beaten", "too costly"}


def test_each_kind_of_bound_adds_something_in_the_default_case():
    steps = exact_trace.trace(cases.five_hospitals()).steps
    assert (steps[0].best, steps[1].bound, steps[-1].bound) == (35, 17, 24)
    assert 17 < steps[2].bound < 24
    assert [(s.need, s.there) for s in steps[2].shortages] == [(70, 50), (90, 80)]


def test_the_watched_search_is_the_search_of_solve():
    for scenario in [*scenarios(20), excerpt(SAMPLES["miyagi"].load())]:
        trace = search_trace.trace(scenario)
        options = {"iterations": search_trace.MOVES, "tidy": False, "time_limit": 600}
        assert trace.plan == solve(scenario, "search", **options).plan
        moves = trace.steps[-1].moves
        if moves:
            assert f" {figure(moves[0].before.plan.objective)} h" in trace.steps[0].why
        for move in moves:
            validate(scenario, move.after.plan)
            assert not move.kept or move.change <= move.allowance + 1e-6
        for move, following in pairwise(moves):
            now = move.after if move.kept else move.before
            assert following.before.plan.objective == pytest.approx(now.plan.objective)


def test_the_search_keeps_a_worse_plan_and_drops_one_in_the_default_case():
    trace = search_trace.trace(cases.five_hospitals())
    fates = {(move.change > 0, move.kept) for move in trace.steps[-1].moves}
    assert fates == {(False, True), (True, True), (True, False)}
    assert trace.plan.objective == 24 and not trace.proved


def test_the_horizon_ends_in_the_plan_of_solve():
    for scenario in scenarios(8):
        assert rh_trace.trace(scenario).steps[-1].plan == solve(scenario, "rh").plan


def test_the_default_case_rolls_and_never_takes_back_what_is_fixed():
    trace = rh_trace.trace(cases.eight_hospitals())
    end = next(at for at, step in enumerate(trace.steps) if step.plan)
    fixes = [step for step in trace.steps[:end] if step.phase == "fix"]
    assert len(fixes) >= 3
    assert any(step.proposed for step in fixes)
    for step in fixes:
        assert all(fixes[-1].fixed[pair] >= units for pair, units in step.fixed.items())
        assert all(step.window.second[batch] for batch, _ in step.proposed)
    assert math.isclose(sum(fixes[-1].fixed.values()), trace.network.demand.sum())
    assert trace.steps[-1].why.startswith("The best round's plan is kept")
