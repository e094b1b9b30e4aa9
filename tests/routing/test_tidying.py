"""Among plans of equal lateness, teams drive less and people are served sooner."""

import pytest

from solver import Scenario, generate, solve
from solver.model.samples import SAMPLES
from tests.routing.oracle import with_routes


def driven(plan):
    return sum(visit.arrival - visit.departure for visit in plan.visits)


def along_a_road(route, **tables):
    dues = {"A": 96, "B": 48, "C": 120, "D": 72, "E": 24}
    hospitals = [
        {"name": name, "x": x, "y": 0, "demand": 0, "service_time": 1, "due": due}
        for x, (name, due) in enumerate(dues.items(), 1)
    ]
    teams = [{"name": "Red", "x": 0, "y": 0, "route": list(route)}]
    data = {"format": 2, "settings": {"speed": 1}, "hospitals": hospitals, "teams": teams}
    return Scenario.from_dict(data | tables)


@pytest.mark.parametrize("method", ["auto", "exact", "search"])
@pytest.mark.parametrize("route", ["", "EBDAC"])
@pytest.mark.parametrize("shifts", [[], [{"from": "07:00", "to": "19:00"}]])
def test_a_team_with_time_to_spare_does_not_zigzag(method, route, shifts):
    result = solve(along_a_road(route, shifts=shifts), method, optimize_routes=True)
    assert (result.status, result.objective, driven(result.plan)) == ("optimal", 0, 5)


def test_given_routes_stay_unless_they_are_freed_and_tidied():
    scenario = along_a_road("EBDAC")
    assert driven(solve(scenario).plan) == 15
    assert driven(solve(scenario, optimize_routes=True, tidy=False).plan) == 15


def test_all_teams_share_the_work_when_nothing_is_late():
    scenario = with_routes(SAMPLES["miyagi"].load(), [[]] * 4)
    scenario = scenario.replace(hospitals=[h.replace(due=h.due + 72) for h in scenario.hospitals])
    plan = solve(scenario, "search", iterations=10_000, time_limit=300).plan
    assert plan.objective == 0
    assert driven(plan) <= 18.6
    assert max(visit.finish for visit in plan.visits) <= 36


@pytest.mark.parametrize("seed", range(3))
def test_lateness_never_rises(seed):
    scenario, reports = generate(30, 2, 3, seed, "random"), []
    result = solve(
        scenario, "search", iterations=20_000, optimize_routes=True, on_progress=reports.append
    )
    assert result.objective <= min(r.objective for r in reports if r.objective is not None) + 1e-8
