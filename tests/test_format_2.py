"""Files of format 2 must open, whole, for ever. Never edit the fixtures."""

import io
import json
import math
from datetime import datetime

import openpyxl
import pytest

from solver import Scenario, Settings, Shipment, read_plan, read_scenario, solve, write_plan
from solver.files.plan_workbook import plan_workbook
from solver.files.plans import result_from_dict
from solver.model.samples import SAMPLES
from solver.model.wording import clock
from solver.workspace.database import Database
from solver.workspace.store import Store
from solver.workspace.versions import _parsed
from tests.shared import REFERENCE, ROOT, judge

FOLDER = ROOT / "tests" / "fixtures" / "format-2"
SCENARIO = read_scenario(FOLDER / "scenario.json")


@pytest.mark.parametrize("ending", ["json", "xlsx", "zip"])
def test_a_scenario(ending):
    scenario = read_scenario(FOLDER / f"scenario.{ending}")
    assert (scenario, scenario.format) == (SCENARIO, 2)
    assert scenario.fingerprint.startswith("935ea36ffd8ba7c2")
    assert scenario.items == (None, "blood")
    assert scenario.needs("Mill") == {None: 4, "blood": 2}
    assert scenario.holds("Lorry") == {None: 4, "blood": 2}
    assert scenario.skills_of("Quay") == scenario.skills_of("Red") == {"surgery"}
    assert [scenario.shift_of(team).opens for team in ("Red", "Blue")] == [7, 19.5]
    assert [scenario.closed_until(site) for site in ("Mill", "Yard", "Quay")] == [4, 2, 0]
    assert scenario.sites["Quay"].due == scenario.travel_times[0].hours == math.inf
    assert scenario.sites["Mill"].extra == {"skills": "our own"}


def test_a_plan_over_a_clock_change(tmp_path):
    result = read_plan(FOLDER / "plan.json", SCENARIO)
    # The clocks go forward in the first night, so the second shift opens at hour 24.
    assert [(v.departure, v.start, v.finish) for v in result.plan.visits] == [
        (1, 4, 12),
        (24, 26, 49),
    ]
    assert [shipment.item for shipment in result.plan.shipments] == [None, "blood"]
    assert (result.objective, result.status, judge(SCENARIO, result)) == (2, "optimal", [])
    write_plan(result, tmp_path / "plan.json")
    assert (tmp_path / "plan.json").read_text() == (FOLDER / "plan.json").read_text()


def test_a_plan_needs_only_its_starts_and_quantities():
    data = json.loads((FOLDER / "plan.json").read_text())
    for row in (*data["visits"], *data["shipments"]):
        for key in ("departure", "arrival", "finish"):
            row.pop(key, None)
    assert result_from_dict(data, SCENARIO) == read_plan(FOLDER / "plan.json", SCENARIO)


def test_a_plan_from_another_solver():
    folder = REFERENCE / "field-rules"
    result = read_plan(folder / "all-h20.plan.json", read_scenario(folder / "all-h20.json"))
    assert result.objective == json.loads((folder / "all-h20.plan.json").read_text())["objective"]


def test_the_plans_workbook_has_items_rest_and_local_times():
    data = plan_workbook(SCENARIO, read_plan(FOLDER / "plan.json", SCENARIO))
    book = openpyxl.load_workbook(io.BytesIO(data))
    headings, _, last = book["Visits"].values
    quay = dict(zip(headings, last, strict=True))
    assert (quay["Sets out"], quay["Due"]) == (datetime(2026, 3, 29, 7), None)
    assert quay["Rests before finishing (h)"] == 12
    assert [row[3] for row in book["Shipments"].values] == ["Item", "general supply", "blood"]
    assert dict(book["Summary"].values)["Units of blood shipped"] == 2


def test_a_workspace_keeps_it(tmp_path):
    store = Store.create(Database(tmp_path))
    store.mark_open(store.add(SCENARIO))
    _parsed.clear()
    assert store.load(store.last_open()).fingerprint == SCENARIO.fingerprint


def test_a_shipment_of_the_general_supply_is_shown_as_it_always_was():
    shown = "Shipment(batch='B', dc='D', hospital='H', quantity=1.0, departure=0.0, arrival=2.5"
    assert repr(Shipment("B", "D", "H", 1.0, 0.0, 2.5)) == f"{shown})"
    assert repr(Shipment("B", "D", "H", 1.0, 0.0, 2.5, "blood")) == f"{shown}, item='blood')"


@pytest.mark.parametrize(
    ("start", "hour", "shown"),
    [
        ("2026-03-28T20:00[Europe/Berlin]", 11, "Sun 29 Mar 08:00"),
        ("2026-10-31 20:00 america/new york", 13, "Sun 1 Nov 08:00"),
        ("2026-11-01T01:30-05:00[America/New_York]", 1, "Sun 1 Nov 02:30"),
        ("2026-11-01T01:30[America/New_York]", 1, "Sun 1 Nov 01:30"),
        ("2026-03-28T20:00+01:00", 12, "Sun 29 Mar 08:00"),
    ],
)
def test_clock_times_follow_a_zones_changes(start, hour, shown):
    stored = Scenario(Settings(speed=1, start=start)).to_dict()
    assert clock(hour, Scenario.from_dict(stored).settings.start) == shown


def test_in_the_nepal_sample_every_rule_is_used_and_the_main_ones_cost_lateness():
    nepal = SAMPLES["nepal"].load()
    assert nepal.skills and nepal.settings.start.tzinfo.key == "Asia/Kathmandu"
    assert math.inf in {h.due for h in nepal.hospitals} & {t.hours for t in nepal.travel_times}
    best = solve(nepal, "exact", time_limit=300)
    assert (best.status, judge(nepal, best)) == ("optimal", [])
    assert solve(nepal, "greedy").objective > 1.2 * best.objective
    for rule in ("shifts", "closures", "orders"):
        assert (
            solve(nepal.replace(**{rule: ()}), "exact", time_limit=300).objective < best.objective
        )


def test_another_zone_is_another_scenario_even_at_the_same_moment():
    starts = [
        "2026-03-28T20:00+01:00",
        "2026-03-28T20:00 Europe/Berlin",
        "2026-03-28T20:00 Africa/Lagos",
    ]
    scenarios = [Scenario(Settings(speed=1, start=start)) for start in starts * 2]
    assert len(set(scenarios)) == 3
