"""Each trace against `solve`, and against the dissertation's tables."""

import math

import pytest

from solver import solve
from solver.model.samples import SAMPLES
from solver.teaching import cases, dp_trace, greedy_trace, rh_trace
from solver.teaching.excerpt import excerpt
from tests.cases import SOURCINGS, one_place, small_scenario

EXAMPLES = [SAMPLES["example-greedy"].load(), SAMPLES["example-dp"].load()]
EXAMPLES += [cases.four_hospitals(), cases.eight_hospitals(), cases.crossed_allocations()]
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
    assert solve(scenario, "mip").objective == 0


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
