"""The charts of the two-clinic case, whose numbers are worked out in tests/pages/cases.py."""

import dataclasses

import pytest

from pages.components.charts.allocation import allocation
from pages.components.charts.comparison import comparison
from pages.components.charts.stock import stock
from pages.components.colours import DARK, LIGHT
from solver import solve
from solver.analysis.stock import stock_levels
from tests.pages.cases import AWKWARD_NAMES, small


def planned(scenario, **options):
    return scenario, solve(scenario, "greedy", **options).plan


def every_chart(scenario, plan):
    dcs = [dc.name for dc in scenario.dcs]
    return [
        allocation(scenario, plan, dcs, DARK),
        stock(scenario, plan, dcs, DARK),
    ]


def test_batches_and_stock():
    scenario, plan = planned(small(supply=25))
    unused, shipped, *_ = allocation(scenario, plan, ["Depot"], LIGHT).data
    assert (unused.x, shipped.x, shipped.y) == ((0, 15), (10, 10), (0, 1))
    levels = [(hour, level) for hour, level, _ in stock_levels(scenario, plan, "Depot")]
    assert levels == [(0, 10), (0, 0), (4, 25), (4, 15)]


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
    _, shipped, *_ = every_chart(scenario, plan)[0].data
    assert shipped.x == (10,)
