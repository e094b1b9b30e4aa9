import json

from pages.components.charts.comparison import comparison
from pages.components.colours import LIGHT
from solver import TravelTime, solve
from solver.analysis.scenario_changes import changes
from solver.files.plans import result_from_dict, result_to_dict
from solver.workspace.tasks import Monitor, advice
from tests.pages.cases import small, with_due


def test_a_plan_that_serves_less_gets_no_shorter_bar():
    short = solve(small(supply=4), "greedy", allow_shortfall=True)
    best, extra = comparison({"A": solve(small(), "greedy"), "B": short}, LIGHT, {"B"}).data
    assert (best.x, extra.x, extra.text) == ((6, 0), (0, 0), ("6 h", "Serves less"))


def test_changes_between_scenarios():
    edited = with_due(small(sourcing="single"), 7).replace(batches=small(supply=12).batches[1:])
    assert changes(small(), small()) == []
    assert changes(small(), edited) == [
        "Settings: sourcing split → single.",
        'Batch "First" is removed.',
        "Second: units 10 → 12.",
        "Far: due hour 5 → hour 7.",
    ]


def test_each_stored_move_opens_with_its_road_times_and_its_plan():
    roads = [TravelTime("Team A", "Far", 1.5), TravelTime("Near", "Far", 4)]
    scenario = small().replace(travel_times=roads)
    options = {"plan": result_to_dict(solve(scenario, "greedy")), "time_limit": 120}
    moves = json.loads(json.dumps(advice.run(scenario, options, Monitor())))["moves"]
    assert "extra_team" in [move["kind"] for move in moves]
    for move in moves:
        copy = advice.moved_scenario(scenario, move)
        assert len(copy.travel_times) == 2 + (move["kind"] == "extra_team")
        before, after = move["objective"]
        assert result_from_dict(move["plan"], copy).objective == after < before
