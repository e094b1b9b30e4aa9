"""The pages with the rules of format 2, with no browser."""

import re

import pytest

from pages.components.learn.methods import TAUGHT
from pages.components.results.views import VIEWS
from solver import NotApplicableError, solve
from solver.model.samples import SAMPLES
from solver.studies import make_study
from solver.workspace.jobs import Failure
from tests.analysis.cases import road, with_blood
from tests.pages.cases import small
from tests.pages.steps import checked, press, said


def tab(app, name):
    app.session_state["plan-view"] = name
    return checked(app.run())


def labels(app):
    return [button.label for button in app.button]


def test_one_click_gives_overworked_teams_shifts_and_can_be_undone(visit):
    give = "Give the teams 12-hour shifts"
    assert give not in labels(press(visit(small()), "Solve"))
    scenario = road(closures=[{"site": "Mill", "until": 20}])
    app = press(visit(scenario), "Solve")
    assert any("on duty for 21 h without rest" in each.value for each in app.markdown)
    workspace = press(app, give).session_state.workspace
    assert workspace.scenario.shift_of("North").hours == 12
    # Mill opens at 20:00, so its work waits for the next morning.
    assert "Mill is 27 h late" in said(app) and "out of date" not in said(app)
    assert give not in labels(app)
    assert give in labels(press(app, "Undo"))
    assert workspace.scenario == scenario


def test_a_missing_skill_is_named_before_solving_and_is_the_reason_after(visit):
    app = visit(road(skills=[{"site": "Mill", "skill": "surgery"}]))
    assert "1 hospital cannot be served" in said(app) and "no team has that skill" in said(app)
    press(app, "Plan with what there is")
    assert "Not served: Mill. More supply would not help." in said(app)
    assert re.search("<b>Mill</b>.*no team has that skill", said(tab(app, "Lateness and why")))


def test_a_route_over_a_closed_trip_offers_to_free_the_routes(visit):
    app = visit(road(travel_times=[{"from": "North", "to": "Ford", "hours": "closed"}]))
    assert "the trip is closed" in said(app)
    assert "Solve" in labels(press(app, "Let the solver choose the routes"))


def test_a_short_item_is_named(visit):
    app = visit(with_blood().replace(contents=[]))
    assert "There is too little blood" in said(app)
    press(app, "Plan with what there is")
    assert "2 units more of blood at any DC would cover every hospital." in said(app)


def test_a_solver_that_refuses_a_rule_names_it_and_offers_automatic(visit, pool):
    scenario = road(shifts=[{"from": "07:00", "to": "19:00"}])
    with pytest.raises(NotApplicableError) as refused:
        solve(scenario, "rh")
    app = visit(scenario)
    app.session_state.workspace.save_setting("method", "rh")
    pool.failure = Failure("NotApplicableError", str(refused.value))
    assert "shifts" in said(press(app, "Solve"))
    assert "1 of 2 hospitals is late" in said(press(app, "Solve with Automatic"))


def test_every_tab_copes_with_every_rule(visit):
    app = press(visit(SAMPLES["nepal"].load()), "Solve")
    for name in VIEWS:
        shown = said(tab(app, name)) + "".join(each.value.to_csv() for each in app.dataframe)
        assert not re.search(r"\b(inf|nan)\b", shown), name


def test_the_lessons_leave_out_a_scenario_that_they_would_misread(visit):
    app = visit(with_blood(), "learn")
    lessons = [("Methods", method) for method in TAUGHT]
    for lesson, method in [*lessons, ("The model", "dp"), ("Complexity", "dp")]:
        app.session_state["lesson"], app.session_state["taught-method"] = lesson, method
        assert all("The open scenario" not in s.options for s in checked(app.run()).selectbox)
        assert any("has named items and hospitals with no due" in c.value for c in app.caption)


def test_a_study_of_stock_holds_every_item():
    study = make_study("prepositioning", scenario=with_blood())
    late = [
        study.with_stock(with_blood(), ["Port"], percent, 60, lambda: False)["lateness"]
        for percent in (0, 100)
    ]
    assert late == [5, 0]
