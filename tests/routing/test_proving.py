"""Bounds and proofs on free routes against enumeration, with no search to hide a fault."""

import math
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest

from solver import generate, read_scenario, solve
from solver.model.ranking import rank
from solver.routing.bounds import soonest_starts, soonest_supply
from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.routing.proving import rounds
from solver.routing.proving.alongside import Turns
from solver.routing.proving.first_cuts import first_cuts
from solver.routing.proving.labels import LabelSearch
from solver.routing.proving.prices import Prices
from solver.routing.proving.visits import visits_of
from solver.rules.evaluate import decisions_in
from solver.rules.network import Network
from solver.runtime.run import Budget
from tests.cases import SOURCINGS, small_scenario
from tests.routing.oracle import best_objective, best_rank, loosened, starved
from tests.rule_cases import RULES, with_rules
from tests.shared import REFERENCE, judge

CASES = pytest.mark.parametrize(
    "rules", [(), *((rule,) for rule in RULES), RULES], ids=lambda rules: "+".join(rules) or "plain"
)


def case(seed, rules, hospitals=4, teams=2):
    plain = small_scenario(seed, SOURCINGS[seed // 2 % 4], hospitals, teams=teams, batches=3)
    tight = plain.replace(hospitals=[h.replace(due=h.due / 3) for h in plain.hospitals])
    return loosened(with_rules(tight, seed, rules), seed)


def parts(scenario, free):
    network = Network.of(scenario)
    problem, everyone = RouteProblem.of(network, free), np.ones(network.hospital_count, np.bool_)
    visits = visits_of(problem, everyone, soonest_starts(problem, soonest_supply(network)))
    return network, visits, Prices(visits, first_cuts(network, visits), 10.0)


def check_against(best, scenario, free):
    """Return the best bound by prices. Horizons that are far too short must be valid too."""
    network, visits, prices = parts(scenario, free)
    reached = 0.0
    for horizon, steps, remembered in [(3, 50, 0), (90, 12, 1), (20, 100, 2), (150, 1500, 3)]:
        relaxation = prices.relaxation(horizon, steps, remembered)
        reached = max(reached, *islice(prices.ascend(relaxation), 120))
        assert reached <= best + 1e-6
        choice = Choice(network, Budget(math.inf), objective=1.5 * best + 1)
        search = LabelSearch(choice, network, visits)
        bound = max(search.search(relaxation, prices.best, 50_000, choice.budget))
        assert (bound, choice.objective) == pytest.approx((best, best), abs=1e-5)
    return reached


@CASES
def test_no_bound_is_above_enumeration_and_the_labels_find_its_optimum(rules):
    reached = total = 0.0
    for seed in range(24 if len(rules) > 1 else 8):
        scenario, free = case(seed, rules, teams=2 + (seed % 5 == 4)), seed % 2 == 0
        if (
            best := best_objective(scenario, [h.name for h in scenario.hospitals], free)
        ) < math.inf:
            reached, total = reached + check_against(best, scenario, free), total + best
    assert reached > 0.6 * total > 0


@CASES
def test_under_single_sourcing_each_hopeful_choice_of_dcs_is_searched(rules):
    tried = 0
    for seed in range(8):
        scenario = case(seed, rules)
        scenario = scenario.replace(settings=scenario.settings.replace(sourcing="single"))
        best = best_objective(scenario, [h.name for h in scenario.hospitals], True)
        if best == math.inf:
            continue
        problem = RouteProblem.of(network := Network.of(scenario), True)
        soonest, everyone = soonest_starts(problem, soonest_supply(network)), np.ones(4, np.bool_)
        some = solve(scenario, optimize_routes=True, tidy=False).plan
        routed, allocation = decisions_in(network, some)
        choice = Choice(routed, Budget(math.inf), allocation=allocation, objective=1.5 * best + 1)
        bound = max(rounds._bounds_by_sources(choice, problem, everyone, soonest, choice.budget))
        assert (bound, choice.objective) == pytest.approx((best, best), abs=1e-5)
        assert choice.network.single and (choice.network.allowed == network.allowed).all()
        tried += 1
    assert tried


@pytest.mark.parametrize("seed", range(8))
def test_given_routes_are_a_special_case_that_the_exact_method_checks(seed):
    rules = {"shifts": "07:00-19:00,20:00-04:00", "items": 2, "closures": 0.2} if seed % 2 else {}
    scenario = generate(9, 2, 3, seed, "random", **rules)
    scenario = scenario.replace(hospitals=[h.replace(due=h.due / 8) for h in scenario.hospitals])
    check_against(solve(scenario, "exact").objective, scenario, free=False)


@pytest.mark.parametrize("seed", range(12))
def test_a_shortfall_is_proved_without_the_search(seed, monkeypatch):
    monkeypatch.setattr("solver.routing.search.search", lambda *_: None)
    scenario, reports = starved(case(seed, RULES if seed % 2 else ())), []
    scenario = scenario.replace(hospitals=[h.replace(weight=1) for h in scenario.hospitals])
    best = best_rank(scenario, free=True)
    result = solve(scenario, optimize_routes=True, allow_shortfall=True, on_progress=reports.append)
    assert result.status == "optimal"
    assert rank(scenario, result.plan) == pytest.approx(best, abs=1e-5)
    assert all((report.lower_bound or 0) <= best[-1] + 1e-5 for report in reports)


@pytest.mark.parametrize(
    ("name", "best"), [("free-plain-h10", 7.75), ("free-plain-h12", 22), ("free-all-h10", 28.25)]
)
def test_the_reference_values_are_proved(name, best):
    scenario = read_scenario(REFERENCE / "field-rules" / f"{name}.json")
    result = solve(scenario, optimize_routes=True, time_limit=120)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert not judge(scenario, result, free_routes=True)


def test_one_hospital_among_long_given_routes_is_placed_with_a_proof():
    scenario = generate(20, 2, 2, 1)
    first, second = scenario.teams
    tight = [h.replace(due=h.due / 3) for h in scenario.hospitals]
    scenario = scenario.replace(
        teams=[first.replace(route=first.route[1:]), second], hospitals=tight
    )
    result = solve(scenario, time_limit=120)
    assert result.status == "optimal"
    assert result.objective > 0


def test_on_two_cores_the_bound_waits_while_the_search_gains(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    choice = Choice(Network.of(generate(40, 2, 3)), Budget(math.inf), objective=100.0)
    looks = []
    clock = SimpleNamespace(monotonic=lambda: 0.1 * len(looks))
    monkeypatch.setattr("solver.routing.proving.alongside.time", clock)
    turns = Turns(choice)

    def gain(seconds):
        looks.append(seconds)
        choice.objective *= 0.9 if len(looks) < 30 else 1

    monkeypatch.setattr(turns.ended, "wait", gain)
    assert turns.wait() is False
    assert 30 < len(looks) < 45
