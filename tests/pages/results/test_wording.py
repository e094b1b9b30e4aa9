import dataclasses

import pytest

from pages.components.results.tables import difference_table, visit_table
from pages.components.results.wording import verdict
from solver import Plan, solve
from solver.files.summary import proof
from tests.pages.cases import small, with_due


@pytest.fixture(scope="module")
def result():
    return solve(small(), "greedy")


def test_the_answer(result):
    assert verdict(result.plan) == "1 of 2 hospitals is late"
    assert verdict(solve(with_due(small(), 7), "greedy").plan) == "Every hospital is served on time"


def test_the_unserved_come_first(result):
    plan = Plan(result.plan.visits[:1], (), ("Far",))
    assert verdict(plan) == "1 of 2 hospitals is not served"
    assert list(visit_table(small(), plan)["Outcome"]) == ["Not served", "On time"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"status": "optimal"}, "Proven best"),
        ({"status": "optimal", "routes_chosen": False}, "Proven best for these routes"),
        (
            {"lower_bound": 5.0, "routes_chosen": False},
            "At most 20 % above the best possible for these routes",
        ),
        ({"lower_bound": 5.0}, "At most 20 % above the best possible"),
        ({"lower_bound": 5.88}, "At most 2.1 % above the best possible"),
        ({"lower_bound": 5.9999999}, "At most 0.1 % above the best possible"),
        ({"lower_bound": 1.0}, "Not proven best"),
        ({"lower_bound": 0.0}, "Not proven best"),
        ({"lower_bound": None}, "Not proven best"),
        ({"best_for_routes": True, "lower_bound": 1.0}, "Proven best for its routes only"),
        ({"best_for_routes": True, "lower_bound": 5.0}, "At most 20 % above the best possible"),
    ],
)
def test_a_proof_is_never_overstated(result, changes, words):
    assert (
        proof(
            dataclasses.replace(result, **{"status": "feasible", "routes_chosen": True} | changes)
        )
        == words
    )


def test_only_hospitals_whose_outcome_differs_are_listed(result):
    near, far = result.plan.visits
    later = dataclasses.replace(result, plan=Plan((near, dataclasses.replace(far, finish=9)), ()))
    table = difference_table(small(), {"A": result, "B": later})
    assert table.to_numpy().tolist() == [["Far", 3, 2, 4, 2]]
    without = dataclasses.replace(result, plan=Plan((far,), (), ("Near",)))
    assert list(difference_table(small(), {"A": result, "B": without})["Hospital"]) == ["Near"]
    assert difference_table(small(), {"A": result, "B": result}).empty
