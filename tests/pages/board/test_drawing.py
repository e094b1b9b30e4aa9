"""What the board is told, for the two clinics of tests/pages/cases.py."""

import json
import math
import threading
import time
from datetime import datetime
from zoneinfo import ZoneInfo

from pages.components.board.drawing import drawing
from pages.components.colours import team_colour
from pages.components.outbox import apply_once
from pages.components.time_axis import wall_clock
from solver import Closure, Content, Order, Team, explain, solve
from solver.model.situation import Situation
from tests.pages.cases import small, with_due


def drawn(scenario, now=0.0, **options):
    plan = solve(scenario, "greedy", **options).plan
    data = drawing(Situation(scenario, plan).at(now), plan, explain(scenario, plan))
    # As the browser gets it. It could not read an infinite number.
    return json.loads(json.dumps(data, allow_nan=False))


def test_travel_waiting_service_and_the_past():
    stops = drawn(small(), now=2.5)["teams"][0]["stops"]
    keys = ("departure", "arrival", "start", "finish", "due", "late_text", "started", "set_out")
    assert [[stop[key] for key in keys] for stop in stops] == [
        [0, 1, 1, 2, 2, "", True, True],
        [2, 3, 6, 7, 5, "+2 h", False, True],
    ]


def test_a_team_keeps_its_colour_when_another_has_no_work():
    scenario = small()
    teams = drawn(scenario.replace(teams=[Team(name="Idle", x=9, y=9), *scenario.teams]))["teams"]
    assert [(len(team["stops"]), team["colour"]) for team in teams] == [
        (0, team_colour(0)),
        (2, team_colour(1)),
    ]


def test_no_due_time_a_closure_and_an_unserved_hospital():
    scenario = with_due(small(supply=0), math.inf).replace(closures=[Closure(site="Far", until=9)])
    data = drawn(scenario, allow_shortfall=True)
    (far,), (near,) = data["teams"][0]["stops"], data["unserved"]
    assert (far["due"], far["opens"], far["start"], data["end"]) == (None, 9, 9, 10)
    assert ["Due", "No due time"] in far["facts"]
    assert near["why"].startswith("Not served. Too little supply")


def test_the_axis_follows_a_change_of_the_clocks():
    start = datetime(2026, 10, 31, 20, tzinfo=ZoneInfo("America/New_York"))
    ahead = (datetime(2026, 10, 31, 20) - datetime(1970, 1, 1)).total_seconds() / 3600
    # At 02:00, six hours in, the clocks go back to 01:00.
    assert wall_clock(start, 30) == [(0, ahead), (6, ahead - 1)]
    assert wall_clock(None, 30) is wall_clock(datetime(9999, 12, 31), 30) is None


def test_two_runs_of_a_page_at_once_apply_each_edit_once():
    class Drafts(dict):
        draft, save_draft = dict.get, dict.__setitem__

    def apply(edit):
        time.sleep(0.01)
        applied.append(edit["number"])

    applied, sent = [], [{"sender": "a", "number": number} for number in (1, 2, 5)]
    arguments = sent, apply, Drafts(), "receipts"
    runs = [threading.Thread(target=apply_once, args=arguments) for _ in range(2)]
    for run in runs:
        run.start()
    for run in runs:
        run.join()
    assert applied == [1, 2, 5]


def test_the_general_supply_is_named_beside_other_items():
    assert drawn(small())["teams"][0]["stops"][0]["supplies"] == ["10 units from First, at Depot"]
    blood = {"item": "blood", "quantity": 2}
    orders, contents = [Order(hospital="Near", **blood)], [Content(batch="First", **blood)]
    data = drawn(small().replace(orders=orders, contents=contents))
    both = "10 units of general supply and 2 units of blood"
    assert [stop["supplies"] for stop in data["teams"][0]["stops"]] == [
        [f"{both} from First, at Depot"],
        ["10 units of general supply from Second, at Depot"],
    ]
    assert data["batches"][0]["facts"][0] == both
