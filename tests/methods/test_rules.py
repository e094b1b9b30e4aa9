"""The rules of format 2 on given routes, each alone and all mixed, against brute force."""

import math

import pytest

from solver import InfeasibleError, InputError, NotApplicableError, Scenario, solve
from solver.model.ranking import rank
from solver.rules.obstacles import unserved_reasons
from tests.brute_force import best_with_shortfall, brute_force
from tests.cases import SOURCINGS, one_place, reference, reference_values, small_scenario
from tests.rule_cases import RULES, with_rules
from tests.shared import judge

EACH_AND_ALL = pytest.mark.parametrize("rules", [*((rule,) for rule in RULES), RULES], ids="+".join)


def case(seed, rules, broken=0.0):
    sizes = {"hospitals": 3 + seed % 3, "dcs": 1 + seed // 4 % 3, "teams": 1 + seed // 3 % 3}
    plain = small_scenario(seed, SOURCINGS[seed % 4], batches=3 + seed // 2 % 2, **sizes)
    return with_rules(plain, seed, rules, broken)


def check_methods(scenario, methods):
    optimum = brute_force(scenario)
    for method in methods:
        try:
            result = solve(scenario, method, iterations=500)
        except NotApplicableError:
            assert method not in ("auto", "exact", "search", "greedy")
            continue
        except (InfeasibleError, InputError):
            assert optimum == math.inf, (method, scenario.name)
            continue
        assert not judge(scenario, result), (method, scenario.name)
        assert result.lower_bound - 2e-6 <= optimum <= result.objective + 1e-6, (
            method,
            scenario.name,
        )
        assert result.status == "optimal" or method not in ("auto", "exact", "mip"), scenario.name


@EACH_AND_ALL
def test_no_method_beats_or_wrongly_claims_the_optimum(rules):
    for seed in range(24):
        others = ("auto", "mip", "dp", "rh") if seed % 3 == 0 else ()
        check_methods(case(seed, rules), ("exact", "search", "greedy", *others))


def check_shortfall(scenario, methods):
    *loss, optimum = best_with_shortfall(scenario)
    for method in methods:
        result = solve(scenario, method, allow_shortfall=True, iterations=500)
        assert not judge(scenario, result, allow_shortfall=True), (method, scenario.name)
        assert list(rank(scenario, result.plan)[:2]) == loss, (method, scenario.name)
        assert result.lower_bound - 2e-6 <= optimum <= result.objective + 1e-6, (
            method,
            scenario.name,
        )
        assert result.status == "optimal" or method != "exact", scenario.name
        assert unserved_reasons(scenario, result.plan).keys() == {*result.plan.unserved}


def short_case(seed, rules):
    scenario = case(seed, rules, broken=0.4)
    contents = [row for number, row in enumerate(scenario.contents) if (number + seed) % 5]
    batches = [b.replace(quantity=b.quantity * (1 - seed % 2 / 4)) for b in scenario.batches]
    return scenario.replace(contents=contents, batches=batches)


@pytest.mark.parametrize("rules", [("skills",), ("items",), ("closed trips",), RULES], ids="+".join)
def test_a_shortfall_serves_the_most_weight(rules):
    for seed in range(16):
        check_shortfall(short_case(seed, rules), ("exact", "greedy"))


GIVEN_ROUTES = {n: best for n, best in reference_values("field-rules").items() if "free" not in n}


@pytest.mark.parametrize("name", GIVEN_ROUTES)
def test_exact_proves_the_reference_values(name):
    scenario = reference(name)
    result = solve(scenario, "exact", time_limit=120)
    assert (result.objective, result.status) == (pytest.approx(GIVEN_ROUTES[name]), "optimal")
    assert not judge(scenario, result)


def edited(scenario, **tables):
    return Scenario.from_dict(scenario.to_dict() | {"format": 2} | tables)


def one_trip(hours, service, shift=("07:00", "19:00"), start="2026-05-04T07:00"):
    scenario = one_place([0], [[1]])
    hospitals = [scenario.hospitals[0].replace(service_time=service)]
    scenario = edited(
        scenario.replace(hospitals=hospitals),
        settings={"speed": 1, "start": start},
        shifts=[{"from": shift[0], "to": shift[1]}],
        travel_times=[{"from": "T0", "to": "H0", "hours": hours}],
    )
    (visit,) = solve(scenario).plan.visits
    return visit.departure, visit.arrival, visit.start, visit.finish


def test_times_under_shifts():
    assert one_trip(1, 15) == (0, 1, 1, 28)
    assert one_trip(13, 1) == (0, 25, 25, 26)
    assert one_trip(4, 1, start="2026-05-04T16:00") == (15, 19, 19, 20)
    assert one_trip(1, 2, ("19:00", "07:00"), "2026-05-04T06:00") == (0, 1, 13, 15)
    # The night of the clock change is an hour longer.
    assert one_trip(1, 12, start="2026-10-31T07:00[America/New_York]") == (0, 1, 1, 26)


def test_a_trip_may_end_just_as_the_shift_does():
    assert one_trip(12, 0) == (0, 12, 12, 12)
    assert one_trip(12, 1) == (0, 12, 24, 25)


TWO = one_place([1, 1], [[2], [0]], routes=[[0, 1], []])


def closed(*pairs):
    return [{"from": origin, "to": end, "hours": "closed"} for origin, end in pairs]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"skills": [{"site": "H1", "skill": "surgery"}]}, "no team has that skill"),
        ({"skills": [{"site": s, "skill": "surgery"} for s in ("H1", "T1")]}, '"T0" lacks'),
        ({"travel_times": closed(("H0", "H1"), ("T0", "H1"))}, "closed"),
        ({"travel_times": closed(("DC0", "H1"), ("DC1", "H1"))}, "Every trip from a DC"),
    ],
)
def test_an_obstacle_is_named_before_solving_or_given_as_the_reason(tables, words):
    scenario = edited(TWO, **tables)
    with pytest.raises(InputError, match=words):
        solve(scenario)
    plan = solve(scenario, allow_shortfall=True).plan
    assert plan.unserved == ("H1",)
    assert words in unserved_reasons(scenario, plan)["H1"]


def test_a_short_item_is_named_with_its_amount_and_place():
    orders = [{"hospital": name, "item": "blood", "quantity": 4} for name in ("H0", "H1")]
    contents = [{"batch": "DC0-0", "item": "blood", "quantity": 5}]
    scenario = edited(
        TWO, orders=orders, contents=contents, travel_times=closed(("DC1", "H0"), ("DC1", "H1"))
    )
    with pytest.raises(InfeasibleError, match='"DC0" is 3 units of blood short') as error:
        solve(scenario)
    assert [(s.units, s.dc, s.item) for s in error.value.shortfalls] == [(3, "DC0", "blood")]
    plan = solve(scenario, allow_shortfall=True).plan
    (reason,) = unserved_reasons(scenario, plan).values()
    assert reason == "Too little blood: it needs 4 units, with 1 unit left for it."


def test_a_method_names_the_rule_that_it_cannot_plan_with():
    scenario = edited(TWO, shifts=[{"from": "07:00", "to": "19:00"}])
    with pytest.raises(NotApplicableError, match=r"cannot plan with shifts\. The Automatic"):
        solve(scenario, "dp")
