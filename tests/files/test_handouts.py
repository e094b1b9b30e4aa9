import html
import re

import pytest

from solver import solve
from solver.files.handouts import assignment_sheets, dispatch_lists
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
