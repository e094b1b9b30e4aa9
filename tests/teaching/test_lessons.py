"""The hand allocation, excerpts, the LP file and the complexity map."""

import highspy
import pytest

from solver import NotApplicableError, generate, solve
from solver.model.samples import SAMPLES
from solver.rules.evaluate import evaluate
from solver.rules.network import Network
from solver.teaching import by_hand, cases, complexity
from solver.teaching.excerpt import MOST_BATCHES, MOST_HOSPITALS, excerpt
from solver.teaching.lp_file import lp_file
from tests.brute_force import brute_force
from tests.cases import SOURCINGS, one_place, small_scenario
from tests.shared import ROOT


def test_mistakes_and_lateness_are_explained():
    network = Network.of(cases.four_hospitals())
    allocation = {(0, 0): 20, (2, 1): 10, (0, 2): 10, (1, 2): 20, (2, 3): 20}
    assert by_hand.mistakes(network, allocation) == []
    assert by_hand.reasons(network, allocation, evaluate(network, allocation)) == [
        "Mill is 3 h late at priority 2: it waits for West 2 until hour 10."
    ]
    assert by_hand.mistakes(network, allocation | {(0, 0): 30, (2, 3): 5}) == [
        "West 1 holds only 30 units: take 10 back.",
        "Hill gets 10 units more than it needs.",
        "Mill cannot start: it lacks 15 units.",
    ]
    assert brute_force(network.scenario) == 3


def test_any_scenario_gives_an_excerpt_that_can_be_solved():
    large = generate(80, 3, 6, seed=1)
    unrouted = large.replace(teams=[team.replace(route=[]) for team in large.teams])
    short, unpackable = one_place([5, 5, 5], [[11]]), one_place([4, 4, 4], [[6], [6]], "single")
    sizes = []
    for scenario in (large, unrouted, short, unpackable):
        small = excerpt(scenario)
        assert not small.unrouted and len(small.batches) <= MOST_BATCHES
        sizes.append(len(solve(small, "greedy").plan.visits))
    assert sizes == [MOST_HOSPITALS, MOST_HOSPITALS, 2, 2]
    assert excerpt(cases.four_hospitals()) == cases.four_hospitals()
    assert excerpt(one_place([5], [[1]])) is None
    assert excerpt(large.replace(teams=[])) is None


@pytest.mark.parametrize("seed", range(8))
def test_highs_solves_the_lp_file_to_the_optimum(seed, tmp_path):
    scenario = excerpt(small_scenario(seed, SOURCINGS[seed % 4])).replace(name="仙台\nEnd\r*\\")
    path = tmp_path / "model.lp"
    path.write_text(lp_file(scenario), encoding="utf-8")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(brute_force(scenario), rel=1e-4, abs=1e-4)
    assert "demand_" in lp_file(scenario) and '\\ hospital 0: "H0"' in lp_file(scenario)


@pytest.mark.parametrize(
    ("scenario", "verdict"),
    [
        (SAMPLES["example-greedy"].load(), "Linear time"),
        (SAMPLES["example-dp"].load(), "Claimed polynomial"),
        (generate(6, 1, 2), "Polynomial"),
        (generate(6, 2, 1), "NP-hard"),
        (generate(6, 1, 5), "Strongly NP-hard"),
        (generate(6, 5, 1), "Strongly NP-hard"),
    ],
)
def test_place_on_the_map(scenario, verdict):
    assert complexity.place(scenario).cell.verdict == verdict


def test_a_special_case_fits_exactly_when_solve_takes_it():
    apart, seen = [[0], [1], [2]], set()
    for scenario in (
        cases.four_hospitals(),
        one_place([2, 2, 2], [[3, 3]], routes=apart),
        one_place([2, 2, 2], [[3], [3]], routes=apart),
        one_place([2, 2, 2], [[2], [2], [2]], routes=apart),
    ):
        for method, failures in complexity.special_cases(scenario).items():
            seen.add((method, bool(failures)))
            if failures:
                with pytest.raises(NotApplicableError) as refusal:
                    solve(scenario, method)
                assert all(failure in str(refusal.value) for failure in failures)
            else:
                assert solve(scenario, method).method == method
    assert len(seen) == 10


def test_the_errata_are_those_of_the_manual():
    manual = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    section = manual.split("## Where the published claims do not hold")[1].split("\n## ")[0]
    claims = [line.split("|")[1].strip() for line in section.splitlines() if line.startswith("| ")]
    assert claims[1:] == list(complexity.ERRATA)
