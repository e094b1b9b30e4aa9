"""Today's code gives what the first release gave. Never edit the fixture."""

import json

import pytest

from solver import Scenario
from solver.files.plans import result_from_dict
from tests import recorded
from tests.shared import ROOT

LINES = (ROOT / "tests/fixtures/released/results.jsonl").read_text(encoding="utf-8").splitlines()
CASES = [json.loads(line) for line in LINES]


def cases(part):
    chosen = [case for case in CASES if case.get(part)]
    return pytest.mark.parametrize("case", chosen, ids=[case["name"] for case in chosen])


def opened(case):
    scenario = Scenario.from_dict(case["scenario"])
    return scenario, result_from_dict(case["plan"], scenario).plan


@cases("solved")
def test_plans(case):
    scenario = Scenario.from_dict(case["scenario"])
    for method, then in case["solved"].items():
        options = {"allow_shortfall": case["shortfall"]}
        assert recorded.solved(scenario, method, **options)["score"] == then["score"], method
        # Tidying picks another of the equally late plans.
        now = recorded.solved(scenario, method, tidy=False, **options)
        assert now["score"] == then["score"], method
        # Under a shortfall the search may come to the same visits with other shipments.
        parts = slice(1 if case["shortfall"] and method == "exact" else 2)
        assert (now["plan"] or [])[parts] == (then["plan"] or [])[parts], method


@cases("explained")
def test_explanations(case):
    # The sentences are shorter now. The facts behind them are the same.
    assert recorded.explained(*opened(case)) == case["explained"]["delays"]


@cases("stressed")
def test_stress_tests(case):
    assert recorded.stressed(*opened(case)) == case["stressed"]


@cases("replans")
def test_replans(case, tmp_path):
    for then in case["replans"]:
        now = recorded.replanned(tmp_path, case["scenario"], case["plan"], then["inject"])
        assert now["score"] == then["score"], then["inject"]
        assert now["notices"] == then["notices"], then["inject"]
        # The other plans came from the search.
        if then["proved"]:
            assert (now["proved"], now["plan"][0]) == (True, then["plan"][0]), then["inject"]
            # Of supplies that are equally good, those with shorter trips are now preferred.
            changed = [[line.split(":")[0] for line in each["plan"][1]] for each in (now, then)]
            assert changed[0] == changed[1], then["inject"]
