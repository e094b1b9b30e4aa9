"""The Learn page's lessons, with no browser."""

from unittest.mock import Mock

import pytest
from streamlit.testing.v1 import AppTest

from pages.components import frame
from pages.components.learn.choice import OPEN_SCENARIO
from pages.components.learn.methods import TAUGHT
from solver import generate
from solver.workspace.database import database
from solver.workspace.store import Store
from tests.pages.cases import AWKWARD_NAMES, small
from tests.shared import ROOT


@pytest.fixture
def learn(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEF_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(frame, "pool", Mock())

    def visit(scenario):
        store = Store.create(database())
        store.mark_open(store.add(scenario))
        app = AppTest.from_file(ROOT / "app.py", default_timeout=90)
        app.switch_page("pages/learn.py").query_params["w"] = store.token
        return app.run()

    return visit


def shown(app):
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


def lesson(app, name):
    app.session_state["lesson"] = name
    return app.run()


def method_on(app, method, case):
    lesson(app, "Methods").selectbox("taught-method").select(method).run()
    return app.selectbox(f"case-{method}").select(case).run()


def test_allocating_by_hand(learn):
    app = learn(small())
    assert "Mill is 3 h late" in shown(app)
    app.number_input("units-0-2").set_value(20).run()
    assert "West 1 holds only 30 units: take 10 back." in shown(app)
    next(each for each in app.button if each.label == "Show the optimum").click().run()
    assert "3 h of weighted lateness" in shown(app) and "This is the optimum" in shown(app)
    lesson(lesson(app, "Methods"), "The problem")
    assert "This is the optimum" in shown(app)


def test_names_stay_text_at_every_step(learn):
    app = learn(small(names=("<b>x</b>", '"><u>y', *AWKWARD_NAMES[2:])).replace(name="<u>z"))
    for method in TAUGHT:
        pages = [shown(method_on(app, method, OPEN_SCENARIO))]
        while not app.button("step-next").disabled:
            pages.append(shown(app.button("step-next").click().run()))
        assert "6 h of weighted lateness" in " ".join(pages)
        assert not any("<b>x" in page or "<u>" in page for page in pages)
    assert "&lt;u&gt;z" in shown(lesson(app, "Complexity")) and "<u>" not in shown(app)


def test_a_method_that_misses_the_best_plan_ends_beside_it(learn):
    app = method_on(learn(small()), "dp", "Crossed allocations")
    assert "Only West may supply A and D" in app.caption[0].value
    end = shown(app.button("step-last").click().run())
    assert "The best plan for these routes has 0 h of weighted lateness, not 9 h" in end
    assert "<th>9 h</th>" in end and "<th>0 h</th>" in end


def test_homework_is_offered_only_for_the_class_it_was_made_for(learn):
    app = lesson(learn(small()), "Homework")
    app.number_input("students").set_value(2).run()
    app.button("make-homework").click().run()
    assert app.get("download_button")[0].proto.label == "Download 2 problems and the key"
    app.number_input("students").set_value(3).run()
    assert not app.get("download_button") and not app.exception


def test_a_large_unrouted_scenario_is_taught_by_an_excerpt(learn):
    large = generate(40, 2, 5)
    app = learn(large.replace(teams=[team.replace(route=[]) for team in large.teams]))
    assert "Step 1 of 13" in shown(method_on(app, "greedy", OPEN_SCENARIO))
    assert any("dealt to the teams" in caption.value for caption in app.caption)
    assert "2 stocked DCs, 5 teams" in shown(lesson(app, "Complexity"))


def test_a_scenario_with_no_team_leaves_the_built_in_cases(learn):
    app = lesson(learn(small().replace(teams=[])), "Complexity")
    assert "This scenario" in shown(app)
    assert OPEN_SCENARIO not in app.selectbox("case-complexity").options
    assert "Complete your network" in [link.proto.label for link in app.get("page_link")]
