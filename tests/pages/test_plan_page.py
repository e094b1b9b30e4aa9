"""The Plan and Compare pages in each state, with no browser."""

import pytest

from pages.components.results.views import VIEWS
from solver.workspace.jobs import Failure, JobGroup
from tests.pages.cases import small, with_due
from tests.pages.steps import checked, press, said


def tab(app, name):
    app.session_state["plan-view"] = name
    return checked(app.run())


def lane_of(workspace):
    return JobGroup(workspace.store, "plan", workspace.saved)


def unrouted():
    return small().replace(teams=[team.replace(route=()) for team in small().teams])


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
    press(app, "Plan with what there is")
    assert "Not served: Near. 6 units more at any DC would cover every hospital." in said(app)
    assert "served hospitals only" in said(app)


def test_a_network_without_teams_says_so(visit):
    assert "There are no teams" in said(visit(small().replace(teams=[])))


@pytest.mark.parametrize(
    ("kind", "message", "way_forward"),
    [
        ("NotApplicableError", "Greedy does not fit", "Solve with Automatic"),
        ("NotFoundError", "found no plan within 30 s", "Allow 120 s"),
        ("InfeasibleError", "No plan exists", "Plan with what there is"),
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


def test_adopted_routes_keep_their_plan_and_can_be_undone(visit):
    app = press(visit(unrouted()), "Solve")
    workspace, before = app.session_state.workspace, said(app)
    assert lane_of(workspace).jobs()[0].options["time_limit"] == 10
    press(app, "Adopt these routes")
    assert workspace.scenario.unrouted == ()
    assert said(app) == before
    assert "Adopt these routes" not in [button.label for button in app.button]
    press(app, "Undo")
    assert (workspace.scenario, said(app)) == (unrouted(), before)


def test_the_switch_frees_routes_within_the_locks(visit):
    app = visit(small())
    workspace = app.session_state.workspace
    checked(app.toggle(key="optimize_routes").set_value(True).run())
    checked(app.multiselect[1].select("Far").run())
    assert [hospital.locked for hospital in workspace.scenario.hospitals] == [False, True]
    press(app, "Solve")
    assert lane_of(workspace).jobs()[0].options["optimize_routes"]
    checked(app.multiselect[1].unselect("Far").run())
    assert workspace.scenario == small()


def test_lateness_is_explained_and_split(visit):
    app = tab(press(visit(small()), "Solve"), "Lateness and why")
    assert "<b>Far</b> is 2 h late because Team A waits there for Second." in said(app)
    assert "Team A waits 3 h for it.</li>" in said(app)
    assert "would remove <b>6 h</b>" in said(app)


def test_the_stress_test_follows_the_sizes_that_are_set(visit):
    app = tab(press(visit(small()), "Solve"), "Stress test")
    exact = "typically 6 h, and between 6 and 6 h"
    assert not any(exact in each.value for each in app.markdown)
    for field in ("travel", "service", "batch", "release"):
        app.number_input(key=f"stress_{field}").set_value(0.0)
    assert any(exact in each.value for each in tab(app, "Stress test").markdown)


@pytest.mark.parametrize(
    ("demand", "label", "answer"),
    [(10, "Plan with what there is", "2 of 2 hospitals are not"), (0, "Solve", "Every hospital")],
)
def test_every_tab_copes_with_a_plan_that_ships_nothing(visit, demand, label, answer):
    hospitals = [hospital.replace(demand=demand) for hospital in small().hospitals]
    app = press(visit(small().replace(hospitals=hospitals, batches=[], dcs=[])), label)
    for name in VIEWS:
        assert answer in said(tab(app, name))


def compare_scenarios(visit, mine, other):
    app = visit(mine, "compare")
    app.session_state.workspace.store.add(other)
    app.session_state.workspace.save_setting("comparing", "Two scenarios")
    return said(press(checked(app.run()), "Solve both"))


def test_two_scenarios_side_by_side(visit):
    assert "B has 3 h less" in compare_scenarios(visit, with_due(small(), 6), small())


def test_leaving_a_hospital_out_never_wins_a_comparison(visit):
    short = with_due(small(supply=4), 7)
    text = compare_scenarios(visit, short, small())
    assert "<td>6 h</td><td>0 h, served hospitals only</td>" in text
    assert "A serves more" in text
    one = unrouted().replace(hospitals=small().hospitals[:1])
    assert "not like for like" in compare_scenarios(visit, one, small())
