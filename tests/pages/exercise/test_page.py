"""Writing an exercise of one's own."""

from tests.pages.cases import small
from tests.pages.steps import checked, press, said


def test_an_inject_is_refused_by_its_label_then_added_and_shown_on_the_map(visit):
    app = press(visit(small(), "exercise"), "Start on Two clinics")
    app.session_state.view = "Injects"
    checked(app.run()).selectbox("inject-type").set_value("team_delayed").run()
    app.text_input("inject-team_delayed-value").set_value("4")
    app.text_input("inject-time").set_value("1.5")
    assert "Team: It is empty" in said(press(app, "Add"))

    app.selectbox("inject-Team").set_value("Team A")
    press(app, "Add").session_state.view = "Map"
    assert "Delayed until hour 6" in said(press(app, "Advance and release"))
