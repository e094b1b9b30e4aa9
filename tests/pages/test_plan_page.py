"""The Plan and Compare pages in each state, with no browser. Jobs run here, not in workers."""

import pytest
from streamlit.testing.v1 import AppTest

from pages.components import frame
from pages.components.jobs import watch
from pages.components.jobs.tasks import Monitor, solve
from pages.components.store.database import database
from pages.components.store.jobs import Failure
from pages.components.store.queue import Queue
from pages.components.store.shelf import Shelf
from pages.components.store.versions import load_version
from solver import ReliefError
from tests.pages.cases import small, with_due
from tests.shared import ROOT


class InstantPool:
    def __init__(self):
        self.queue = Queue(database())
        self.failure = None

    def wake(self):
        while claim := self.queue.claim():
            output, failure, self.failure = None, self.failure, None
            scenario = load_version(self.queue.db, claim.version)
            try:
                options = claim.options | {"method": "greedy"}
                output = None if failure else solve.run(scenario, options, Monitor())
            except ReliefError as error:
                failure = Failure(type(error).__name__, str(error))
            self.queue.finish(claim.id, output, failure)


@pytest.fixture
def pool(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEF_DATA_DIR", str(tmp_path))
    instant = InstantPool()
    for module in (frame, watch):
        monkeypatch.setattr(module, "pool", lambda db: instant)
    return instant


@pytest.fixture
def visit(pool):
    def visit(scenario, page="plan"):
        shelf = Shelf.create(database())
        shelf.mark_open(shelf.add(scenario))
        app = AppTest.from_file(ROOT / "app.py", default_timeout=90)
        app.switch_page(f"pages/{page}.py").query_params["w"] = shelf.token
        return checked(app.run())

    return visit


def checked(app):
    assert not app.exception
    return app


def press(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


def said(app):
    alerts = [each.value for each in (*app.error, *app.warning, *app.info)]
    return " ".join([*alerts, *(each.proto.body for each in app.get("html"))]).replace("\\", "")


def test_an_edit_puts_the_plan_out_of_date_and_undo_brings_it_back(visit):
    app = press(visit(small()), "Solve")
    assert "1 of 2 hospitals is late" in said(app)
    workspace = app.session_state.workspace
    workspace.rename(workspace.scenario_id, "Another name")
    assert "out of date" not in said(app.run())
    workspace.edit(with_due(workspace.scenario, 7))
    assert "out of date" in said(app.run())
    assert "Every hospital is served on time" in said(press(app, "Solve"))
    workspace.undo()
    assert "1 of 2 hospitals is late" in said(app.run())
    assert "out of date" not in said(app)


def test_a_shortage_is_told_before_solving_and_can_be_planned_for(visit):
    app = visit(small(supply=4))
    assert "Supply is 6 units short" in said(app)
    assert "Not served: Near" in said(press(app, "Plan with what there is"))


def test_a_network_without_teams_says_so(visit):
    assert "There are no teams" in said(visit(small().replace(teams=[])))


@pytest.mark.parametrize(
    ("kind", "message", "way_forward"),
    [
        ("NotApplicableError", "Greedy does not fit", "Solve with Automatic"),
        ("NotFoundError", "found no plan within 30 s", "Allow 120 s"),
        ("WorkerDied", "ended early", "Try again"),
        ("Crash", "ran into a fault", "Try again"),
    ],
)
def test_each_failure_has_its_message_and_a_way_forward(visit, pool, kind, message, way_forward):
    app = visit(small())
    app.session_state.workspace.save_setting("method", "greedy")
    pool.failure = Failure(kind, "The reason.")
    assert message in said(press(app, "Solve"))
    assert "The reason." in said(app)
    assert "1 of 2 hospitals is late" in said(press(app, way_forward))
    assert not app.error


def test_orders_that_cannot_be_packed_offer_split_sourcing(visit, pool):
    app = visit(small(sourcing="single"))
    pool.failure = Failure("InfeasibleError", "The orders do not fit.")
    assert "No plan exists" in said(press(app, "Solve"))
    press(app, "Let a hospital draw on several DCs")
    assert app.session_state.workspace.scenario.settings.sourcing == "split"


def test_a_comparison_lists_a_solver_that_failed_and_goes_out_of_date(visit, pool):
    app = visit(small(), "compare")
    pool.failure = Failure("NotApplicableError", "It needs one DC.")
    assert "Does not fit. It needs one DC." in said(press(app, "Compare"))
    assert "All 3 solvers do equally well" in said(app)
    app.session_state.workspace.edit(with_due(small(), 7))
    assert "out of date" in said(app.run())
