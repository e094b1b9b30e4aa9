import html
import re

import pytest

from solver import solve
from solver.files.handouts import assignment_sheets, dispatch_lists
from solver.model.entities import Block
from tests.analysis.cases import every_rule, planned, road, with_blood
from tests.files.samples import coast
from tests.pages.cases import AWKWARD_NAMES, small


def written(write, scenario, **options):
    plan = solve(scenario, "greedy", allow_shortfall=True).plan
    return write(scenario, plan, scenario.sites, title=scenario.name, **options)


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())


def test_an_assignment_sheet_is_a_draft_with_every_stop():
    text = words(written(assignment_sheets, small(start="2026-03-11T08:00")))
    assert "Assignment list: Team A DRAFT 1. Incident name Two clinics" in text
    assert "From Wed 11 Mar 08:00 To Wed 11 Mar 15:00" in text
    times = "11 Mar 11:00 11 Mar 14:00 wait 3 h 11 Mar 15:00 11 Mar 13:00 2 h late"
    assert f"2 Far x 2, y 0 {times} 10 Depot" in text


def test_a_sheet_names_the_unserved_and_says_when_it_is_out_of_date():
    text = words(written(assignment_sheets, small(supply=4), out_of_date=True))
    assert "Not served in this plan: Near." in text and "DRAFT, OUT OF DATE" in text


def test_a_dispatch_list_has_what_comes_in_and_goes_out():
    text = words(written(dispatch_lists, small(supply=15)))
    assert "25 in, 20 out" in text and "hour 4.00 Second 15 10" in text
    assert text.index("hour 0.00 1 Near 10 First") < text.index(
        "hour 4.00 1 Far 10 Second hour 6.00"
    )


@pytest.mark.parametrize("write", [assignment_sheets, dispatch_lists])
def test_names_stay_text_and_nothing_is_fetched(write):
    page = written(write, small(AWKWARD_NAMES).replace(name="<i>{{ 6 * 7 }}"))
    assert all(name in words(page) for name in (*AWKWARD_NAMES, "<i>{{ 6 * 7 }}"))
    assert not re.search(r"<b>x|<i>|src=|href=|url\(", page)


def sheets(write, scenario, **options):
    return [words(part) for part in written(write, scenario, **options).split("<section")[1:]]


def test_a_team_has_a_sheet_for_each_shift_with_work():
    # The trip to Mill ends the first shift, and nothing can be done in the second.
    shifts, closures = [{"from": "00:00", "to": "04:00"}], [{"site": "Mill", "until": 49}]
    first, second = sheets(assignment_sheets, with_blood(shifts=shifts, closures=closures))
    assert "North, shift 1 of 2" in first and "From hour 0 To hour 4" in first
    assert "hour 1.00 hour 1.00 hour 2.00 none" in first
    assert "Stop by hour 4, and rest at Mill until hour 48." in first
    assert "The shift begins at Mill." in second and "Ford" not in second
    assert "(hour 4.00) hour 49.00" in second and "5 general supply 2 blood" in second


def test_a_sheet_says_why_a_team_stops_early():
    first, _ = sheets(assignment_sheets, road(shifts=[{"from": "00:00", "to": "03:30"}]))
    assert "rest at Ford until hour 24. The next trip does not fit in this shift." in first


def test_every_stop_and_shipment_is_on_a_sheet():
    scenario = every_rule(1)
    plan, pages = planned(scenario)[1], sheets(assignment_sheets, scenario)
    for visit in plan.visits:
        own = [page for page in pages if f"list: {visit.team}," in page]
        for hour in (visit.start, visit.finish):
            assert any(f" {visit.hospital} " in p and f" hour {hour:,.2f} " in p for p in own)
    text = " ".join(sheets(dispatch_lists, scenario))
    held = sum(len(scenario.holds(batch.name)) for batch in scenario.batches)
    assert text.count("☐") == held + len(plan.shipments)
    assert not re.search(r"\b(inf|None|never)\b", text + " ".join(pages))


def test_a_trip_lists_its_whole_load():
    (text,) = sheets(dispatch_lists, with_blood())
    assert "1 at once, for 1 trip 3 h of driving" in text
    assert "hour 6.00 1 Mill 5 general supply Ship hour 9.00 North ☐ 2 blood Flight ☐" in text


def test_what_is_done_can_be_left_out():
    (team,), (dc,) = (sheets(w, small(), since=2.5) for w in (assignment_sheets, dispatch_lists))
    assert "2 Far" in team and "Far" in dc
    assert "Near" not in team + dc and "First" not in dc and "Set out" not in team


@pytest.mark.parametrize("write", [assignment_sheets, dispatch_lists])
def test_a_new_sheet_says_that_it_replaces_the_old_one(write):
    scenario = small(start="2026-03-11T08:00")
    assert "replaces" not in written(write, scenario)
    stamp = "As of Wed 11 Mar 10:30. It replaces earlier sheets."
    assert stamp in words(written(write, scenario, since=2.5))
    assert stamp.replace("10:30", "08:00") in words(written(write, scenario, since=0))


@pytest.mark.parametrize("write", [assignment_sheets, dispatch_lists])
def test_drivers_are_told_of_blocked_roads(write):
    blocks = [Block(name="<b>Bridge", lat=1.5, lon=2), Block(name="Flood", area="0 0; 3 0; 0 6")]
    assert "blocked" not in written(write, coast())
    text = words(written(write, coast().replace(blocks=blocks)))
    assert "Roads that are blocked: <b>Bridge (1.5000, 2.0000), Flood (1.0000, 2.0000)." in text
