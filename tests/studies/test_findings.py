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
    assert hours.startswith("2.5 ±") and gap.startswith("5.0 ±")
    assert summary.headline == "Search comes closest to the best plan"
    assert "No plan was proven best in 1" in summary.caveats[0]
    assert study.summarise(rows[:1]).tables[0].rows[0][1:3] == ["1.0 h", "–"]
    assert study.summarise(rows[2:]).headline == "No plan is proven best yet"


def test_no_share_is_taken_of_next_to_no_lateness():
    assert percentage([5, 5, 5], [0.1, 0.1, 90], least=10) is None
    assert percentage([5, 5, 5], [0, 10, 90], least=10).value == 15
    rows = [method_row(0.04, 3), method_row(0, 2), method_row(200, 220, hospitals=40)]
    by_kind = make_study("methods").summarise(rows).tables[2]
    assert [line[3] for line in by_kind.rows] == ["2.5 ± 6.1 h", "20.0 h (10.0 %)"]


def test_unlike_networks_are_counted_and_never_averaged():
    rows = [method_row(0, 0), method_row(5, 5), method_row(900, 990, hospitals=80)]
    summary = make_study("methods").summarise(rows)
    assert summary.headline == "Search finds the best plan most often"
    assert summary.story.startswith(
        "In 1 of 3 networks nobody need be late. Of the other 2, Search finds the best plan in 2, "
        "Rolling horizon in 1,"
    )
    assert "Gap" not in summary.tables[0].header
    assert make_study("methods").summarise(rows[:2]).headline.endswith("tell the methods apart")


def test_tight_networks_tell_the_methods_apart_whatever_the_seed():
    for seed in range(1, 4):
        study = make_study("methods", networks="tight", seed=seed)
        shape = [study.cells()[0][key] for key in ("hospitals", "dcs", "teams")]
        networks = [generate(*shape, 10 * seed + n, latest_due=study.latest_due) for n in range(5)]
        best, greedy = (
            sum(solve(n, m).objective for n in networks) / 5 for m in ("exact", "greedy")
        )
        assert 10 < best < greedy - 1


def test_earlier_due_times_change_nothing_else():
    usual, tight = generate(9, 2, 2), generate(9, 2, 2, latest_due=18)
    assert max(h.due for h in tight.hospitals) <= 18 < max(h.due for h in usual.hospitals)
    assert (tight.batches, tight.teams) == (usual.batches, usual.teams)
    with pytest.raises(InputError, match="latest due time is nan"):
        generate(9, 2, 2, latest_due=float("nan"))


def test_each_number_of_dcs_has_its_own_saving():
    lateness = {(1, 2): (200, 50, 50), (1, 3): (4, 2, 1), (2, 2): (9000,)}
    rows = [
        {"run": run, "dcs": dcs, "stock_percent": share, "lateness": hours, "proven": True}
        for (run, dcs), values in lateness.items()
        for share, hours in zip((0, 40, 60), values, strict=False)
    ]
    summary = make_study("prepositioning").summarise(rows)
    assert summary.headline.endswith("cuts lateness by 75 % with 2 DCs and 2 h with 3 DCs")
    assert summary.story == (
        "With 2 DCs it falls from 200 h to 50 h, and stock beyond 40 % saves little more. "
        "With 3 DCs it falls from 4 h to 2 h."
    )


@pytest.mark.parametrize(("alone", "words"), [(9, "10 %"), (10.3, "less than 1 %")])
def test_a_simulation_s_finding_keeps_to_one_set_of_rules(alone, words):
    study = make_study("mobile-dc", runs=1)
    figures = {"appendix": (10, 8, alone), "text": (10, 1, 1)}
    rows = [c | dict(zip(study.figures(), figures[c["rules"]], strict=True)) for c in study.cases()]
    summary = study.summarise(rows)
    assert summary.headline == f"Moving one DC each night saves {words} of lateness"
    assert "it saves 20 %" in summary.story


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
    assert short.story.startswith(
        "With no extra stock: 10 h late, and hospitals of total priority 1 unserved."
    )
    assert short.charts[0].title == "Total priority of unserved hospitals"
    assert short.story.endswith("50 % of demand in stock: 11 h late.")


def test_a_network_that_is_not_ready_is_refused():
    with pytest.raises(InputError, match="no teams"):
        make_study("prepositioning", scenario=two_depots().replace(teams=()))
