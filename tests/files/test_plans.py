import io
import json
import unicodedata
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from solver import Inject, InvalidPlanError, Scenario, read_plan, solve, write_plan
from solver.files.plan_workbook import plan_workbook
from solver.files.plans import result_from_dict, result_to_dict
from solver.files.situations import situation_from_dict, situation_to_dict
from solver.model.edits import change
from solver.model.situation import Situation
from solver.replanning.amend import amend
from solver.replanning.decisions import carry_on
from tests.cases import small_scenario
from tests.exercise.cases import line
from tests.files.samples import coast, faults_of, refusal_of
from tests.pages.cases import small, with_due


def test_plans_come_back_the_same(tmp_path):
    for seed in range(15):
        scenario = small_scenario(seed, "fixed")
        result = replace(solve(scenario, "greedy"), notes=("=1+1 é",), routes_chosen=seed > 7)
        write_plan(result, tmp_path / "plan.json")
        assert read_plan(tmp_path / "plan.json", scenario) == result


def test_a_minimal_plan_gets_its_times_from_the_scenario():
    plan = solve(coast(), "greedy").plan
    data = {
        "visits": [{"team": v.team, "hospital": v.hospital, "start": v.start} for v in plan.visits],
        "shipments": [
            {"batch": s.batch, "hospital": s.hospital, "quantity": 60} for s in plan.shipments
        ],
    }
    result = result_from_dict(data, coast())
    assert (result.status, result.lower_bound, result.plan.visits) == (
        "feasible",
        None,
        plan.visits,
    )
    assert [s.departure for s in result.plan.shipments] == [s.departure for s in plan.shipments]


def test_a_plan_is_checked_against_its_scenario():
    data = result_to_dict(solve(coast(), "greedy"))
    with pytest.raises(InvalidPlanError, match='no batch named "Flight 1"'):
        result_from_dict(data, coast(batches=[]))
    data["visits"][0]["start"] = 0
    with pytest.raises(InvalidPlanError, match="starts before"):
        result_from_dict(data, coast())
    data["visits"][1]["start"] = "soon"
    (fault,) = faults_of(result_from_dict, data, coast())
    assert (fault.table, fault.row, fault.column) == ("visits", 2, "start")
    assert "format 3" in refusal_of(result_from_dict, data | {"format": 3}, coast())
    assert "not a plan" in refusal_of(result_from_dict, coast().to_dict(), coast())


def test_a_proof_does_not_carry_over_to_another_objective():
    data = result_to_dict(solve(coast(), "greedy")) | {"status": "optimal"}
    result = result_from_dict(data, change(coast(), "hospitals", "Hôpital Nord", {"due": 1}))
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert "proof was dropped" in result.notes[-1]


def test_the_workbook_has_clock_times_and_inert_names():
    scenario = change(coast(), "hospitals", "Hôpital Nord", {"name": "=1+1"})
    result = solve(scenario, "greedy")
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(scenario, result)))
    assert book.sheetnames == ["Summary", "Visits", "Shipments", "Lateness", "Why late"]
    assert dict(book["Summary"].values)["Hospitals late"] == len(result.plan.late_visits) == 1
    headings, worst, _ = book["Lateness"].values
    row = dict(zip(headings, worst, strict=True))
    assert (row["Hospital"], row["Due"]) == ("=1+1", datetime(2026, 3, 11, 19))
    assert row["Weighted (h)"] == result.objective
    assert all(cell.data_type != "f" for sheet in book for cells in sheet for cell in cells)


def test_the_workbook_lists_the_unserved_first_and_hours_without_a_start():
    batch = {"name": "F", "dc": "Airport", "arrival": 2, "quantity": 60}
    scenario = coast(settings={"speed": 40}, batches=[batch])
    result = solve(scenario, "greedy", allow_shortfall=True)
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(scenario, result)))
    headings, first, _ = book["Lateness"].values
    assert (headings[4], first[:2], first[4]) == ("Due (hour)", ("Harbour Clinic", "Unserved"), 12)
    assert book.sheetnames[:2] == ["Summary", "Unserved"]
    summary = list(book["Summary"].values)
    assert summary[3] == ("Not served", "Harbour Clinic")
    missing = sum(hospital.demand for hospital in scenario.hospitals) - 60
    assert summary[4][1] == f"{missing:g} units more at any DC would cover every hospital."


def test_the_workbook_says_why_and_splits_the_lateness():
    scenario = with_due(small(), 3.5)
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(scenario, solve(scenario, "greedy"))))
    _, (*figures, why) = book["Why late"].values
    assert figures == ["Far", 3.5, 3, 0.5]
    assert why.startswith("Far is 3.5 h late, mainly because")
    summary = dict(book["Summary"].values)
    assert summary["Unlimited supplies would remove (weighted h)"] == 9
    assert summary["They would leave (weighted h)"] == 1.5


def test_a_proof_without_its_objective_is_dropped():
    data = result_to_dict(solve(coast(), "greedy")) | {"status": "optimal", "objective": None}
    assert result_from_dict(data, coast()).status == "feasible"


@pytest.mark.parametrize("kind", ["team_lost", "team_delayed"])
def test_accents_stored_apart_read_as_the_scenario_has_them(kind):
    text = json.dumps(line().scenario.to_dict()).replace('"T"', '"Équipe"').replace('"B"', '"Évry"')
    scenario = Scenario.from_dict(json.loads(text))
    news = Inject(0.5, kind, "Équipe", 3 if kind == "team_delayed" else None)
    situation, _ = amend(Situation.of(scenario, solve(scenario, "greedy").plan), news)
    situation = carry_on(situation)
    written = json.dumps(situation_to_dict(situation), ensure_ascii=False)
    apart = unicodedata.normalize("NFD", written)
    first, second = (
        situation_from_dict(json.loads(t), situation.scenario) for t in (written, apart)
    )
    assert apart != written
    assert second == first
