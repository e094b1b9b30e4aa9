import pytest

from solver import InputError, Scenario, generate, solve
from solver.runtime.run import never
from solver.studies import STUDIES, make_study, methods
from solver.studies.runner import run_cases
from solver.studies.summary import Estimate, markdown, mean, percentage

CASE = {"run": 1, "hospitals": 20, "dcs": 2, "teams": 3, "max_demand": 100}


def test_intervals():
    assert mean([1, 2, 3]) == Estimate(2, pytest.approx(4.302653 / 3**0.5))
    assert (mean([5]), mean([])) == (Estimate(5), None)
    assert percentage([1, 2, 3], [10, 20, 30]) == Estimate(10, pytest.approx(0))
    assert percentage([1, 1], [0, 4]) == Estimate(50, pytest.approx(12.706205 * 50))
    assert percentage([1, 1], [0, 0]) is None


def method_row(optimum, others, **changes):
    row = {**CASE, "proven": True}
    for method in ("exact", *methods.HEURISTICS):
        row[f"{method}_lateness"] = optimum if method in ("exact", "search") else others
        row |= {f"{method}_seconds": 1.0, f"{method}_cut_short": False}
    return row | changes


def test_an_optimum_of_zero_counts_and_an_unproven_one_does_not():
    study = make_study("methods")
    rows = [method_row(0, 1), method_row(100, 104), method_row(5, 500, proven=False)]
    summary = study.summarise(rows)
    name, hours, gap, optimal, within, _ = summary.tables[0].rows[0]
    assert (name, optimal, within) == ("Rolling horizon", "0 of 2", "1 of 2")
    assert hours.startswith("2.50 ±") and gap.startswith("5.0 ±")
    assert summary.headline == "Search comes closest to the best plan"
    assert "No optimum was proven in 1" in summary.caveats[0]
    assert study.summarise(rows[:1]).tables[0].rows[0][1:3] == ["1.00 h", "–"]
    assert study.summarise(rows[2:]).headline == "No optimum is proven yet"


def test_a_methods_case_repeats_but_for_its_seconds():
    study, case = make_study("methods", seed=1), CASE | {"teams": 2, "dcs": 1, "hospitals": 20}
    first, second = (
        {key: value for key, value in study.measure(case, never).items() if "seconds" not in key}
        for _ in range(2)
    )
    best = solve(generate(20, 1, 2, first["network_seed"]), "exact").objective
    assert first == second
    assert first["proven"] and first["exact_lateness"] == pytest.approx(best, abs=1e-4)
    assert first["greedy_lateness"] > best
    assert all(first[f"{method}_lateness"] >= best - 1e-4 for method in methods.HEURISTICS)


def test_a_time_limit_is_flagged(monkeypatch):
    monkeypatch.setattr(methods, "TIME_LIMIT", 0)
    study, case = make_study("methods"), CASE | {"hospitals": 80}
    row = case | study.measure(case, never)
    assert row["rh_cut_short"] and not row["proven"]
    assert "cut Rolling horizon short in 1" in study.summarise([row]).caveats[0]


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("name", STUDIES)
def test_cells_are_distinct_and_each_gets_a_run_in_turn(name, full):
    study = make_study(name, runs=2, full=full)
    cases, count = list(study.cases()), len(study.cells())
    assert len({tuple(case.values()) for case in cases}) == study.size == 2 * count
    assert [case["run"] for case in cases] == [1] * count + [2] * count


@pytest.mark.parametrize("name", ["prepositioning", "mobile-dc", "transshipment"])
def test_a_study_can_be_summed_up_wherever_it_stops(name):
    study = make_study(name, runs=1)
    rows = list(run_cases(study, study.cases(), jobs=1))
    for count in range(1, len(rows) + 1):
        assert study.summarise(rows[:count]).charts
    assert study.extent(rows[:1]).startswith("1 case: 0 to 1 in each of")
    if name == "prepositioning":
        lateness = [row["lateness"] for row in rows if row["dcs"] == 2]
        assert lateness == sorted(lateness, reverse=True) and lateness[-1] < lateness[0]


def two_depots(quantity=10, due=0):
    """The batch is 10 h away. Stock is 1 h away at "=Near|", and 4 h away at "Far"."""
    hospitals = [
        {"name": f"H{n}", "x": 0, "y": 0, "demand": units, "service_time": 0, "due": due}
        for n, units in enumerate((5, 5))
    ]
    return Scenario.from_dict(
        {
            "settings": {"speed": 1},
            "hospitals": hospitals,
            "dcs": [{"name": "Far", "x": 4, "y": 0}, {"name": "=Near|", "x": 1, "y": 0}],
            "batches": [{"name": "B", "dc": "Far", "arrival": 6, "quantity": quantity}],
            "teams": [{"name": "T", "x": 0, "y": 0, "route": ["H0", "H1"]}],
        }
    )


def own_summary(scenario):
    study = make_study("prepositioning", scenario=scenario)
    rows = list(run_cases(study, study.cases(), jobs=1))
    assert all(study.summarise(rows[:count]).headline for count in range(1, len(rows)))
    return study.summarise(rows)


def test_the_planners_own_network_names_the_dc():
    summary = own_summary(two_depots())
    assert summary.headline == "Hold the stock at =Near|"
    assert (
        summary.story == "With no extra stock: 20 h late. With 50 % of demand in stock: 11 h late."
    )
    assert any(line.startswith(r"| =Near\| | 20 h late") for line in markdown(summary, ""))


def test_stock_that_is_no_help_and_stock_that_ends_a_shortage():
    assert own_summary(two_depots(due=50)).headline == "Extra stock does not help this network"
    short = own_summary(two_depots(quantity=5))
    assert short.story.startswith("With no extra stock: 10 h late, weight 1 unserved.")
    assert short.story.endswith("50 % of demand in stock: 11 h late.")


def test_a_network_that_is_not_ready_is_refused():
    with pytest.raises(InputError, match="no teams"):
        make_study("prepositioning", scenario=two_depots().replace(teams=()))
