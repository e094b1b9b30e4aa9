"""The charts of the two-clinic case, whose numbers are worked out in tests/pages/cases.py."""

import dataclasses

import pytest

from pages.components.charts.allocation import allocation
from pages.components.charts.comparison import comparison
from pages.components.charts.gantt import gantt
from pages.components.charts.stock import stock
from pages.components.colours import DARK, LIGHT, team_colour
from solver import Team, solve
from solver.analysis.stock import stock_at, stock_levels
from tests.pages.cases import AWKWARD_NAMES, small


def planned(scenario, **options):
    return scenario, solve(scenario, "greedy", **options).plan


def trace(figure, name):
    return next(each for each in figure.data if each.name == name)


def every_chart(scenario, plan):
    dcs = [dc.name for dc in scenario.dcs]
    return [
        gantt(scenario, plan.visits, DARK),
        gantt(scenario, plan.visits, DARK, by_hospital=True),
        allocation(scenario, plan, dcs, DARK),
        stock(scenario, plan, dcs, DARK),
    ]


def test_the_gantt_chart_tells_travel_waiting_and_service_apart():
    scenario, plan = planned(small())
    figure = gantt(scenario, plan.visits, LIGHT, by_hospital=True)
    periods = {
        name: list(zip(trace(figure, name).base, trace(figure, name).x, strict=True))
        for name in ("Travel", "Waiting", "Service")
    }
    assert periods == {
        "Travel": [(0, 1), (2, 1)],
        "Waiting": [(1, 0), (3, 3)],
        "Service": [(1, 1), (6, 1)],
    }
    assert trace(figure, "Due time, met").x == (2,)
    assert trace(figure, "Due time, missed").x == (5,)
    assert trace(figure, "Late").text[0].strip() == "2 h late"


def test_times_are_clock_times_where_the_scenario_has_a_start():
    scenario, plan = planned(small(start="2026-03-11T20:00+09:00"))
    service = trace(gantt(scenario, plan.visits, LIGHT), "Service")
    assert service.base == ("2026-03-11 21:00:00", "2026-03-12 02:00:00")
    assert service.x == (3_600_000, 3_600_000)


def test_a_team_keeps_its_colour_when_another_has_no_work():
    scenario = small()
    scenario, plan = planned(scenario.replace(teams=[Team(name="Idle", x=9, y=9), *scenario.teams]))
    assert set(trace(gantt(scenario, plan.visits, LIGHT), "Service").marker.color) == {
        team_colour(1)
    }


def test_batches_and_stock():
    scenario, plan = planned(small(supply=25))
    unused, shipped, *_ = allocation(scenario, plan, ["Depot"], LIGHT).data
    assert (unused.x, shipped.x, shipped.y) == ((0, 15), (10, 10), (0, 1))
    levels = [(hour, level) for hour, level, _ in stock_levels(scenario, plan, "Depot")]
    assert levels == [(0, 10), (0, 0), (4, 25), (4, 15)]
    assert [stock_at(scenario, plan, hour)["Depot"] for hour in (3, 5)] == [0, 15]


def test_the_comparison_shows_what_each_plan_loses():
    result = solve(small(), "greedy")
    near, far = result.plan.visits
    later = dataclasses.replace(result.plan, visits=(near, dataclasses.replace(far, finish=8)))
    figure = comparison({"A": result, "B": dataclasses.replace(result, plan=later)}, LIGHT)
    assert [bar.x for bar in figure.data] == [(6, 6), (0, 3)]


@pytest.mark.parametrize("turn", range(4))
def test_names_stay_text(turn):
    for figure in every_chart(*planned(small(AWKWARD_NAMES[turn:] + AWKWARD_NAMES[:turn]))):
        text = str(figure.to_dict()["data"]) + str(figure.layout.to_plotly_json() | {"template": 0})
        assert "<b>x</b>" not in text
        assert "%{y}" not in text


def test_charts_cope_with_unserved_hospitals_and_new_routes():
    scenario, plan = planned(
        small(supply=0), allow_shortfall=True, optimize_routes=True, time_limit=1
    )
    assert plan.unserved == ("Near",)
    assert every_chart(scenario, plan)[1].layout.yaxis.ticktext == ("Far",)
