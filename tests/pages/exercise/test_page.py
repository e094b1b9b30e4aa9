"""Writing an exercise of one's own, and letting a room in."""

import pytest
import streamlit as st

from pages.components import guests
from pages.components.exercise import joining
from pages.components.exercise.upload import ADDED
from pages.components.frame import PAGES
from solver.runtime.hosting import ROOM_VARIABLE
from solver.workspace.database import DISK_FULL, Database, SaveError
from solver.workspace.exercises import StoredExercise
from tests.pages.cases import small
from tests.pages.steps import checked, press, said


def own_exercise(visit):
    app = visit(small(), "exercise")
    checked(press(app, "Start on Two clinics").run())
    return app, StoredExercise.all(app.session_state.workspace.store)[0][0]


def view(app, stored, name):
    app.session_state[f"view-{stored.id}"] = name
    return checked(app.run())


def tab(app, stored, name):
    app.session_state[f"inject-tab-{app.session_state[ADDED]}"] = name
    return view(app, stored, "Injects")


def test_an_inject_is_refused_by_its_label_then_flagged_or_released(visit):
    app, stored = own_exercise(visit)
    tab(app, stored, "Briefing and objectives").text_input(f"about-{stored.id}-name").set_value(
        "Night drill"
    )
    app.text_area(f"about-{stored.id}-objectives").set_value("Share stock\n\nStay calm").run()
    assert (stored.exercise.name, stored.exercise.objectives) == (
        "Night drill",
        ("Share stock", "Stay calm"),
    )

    def add(team, hour):
        tab(app, stored, "Add one").selectbox("inject-type").set_value("team_delayed").run()
        app.selectbox("inject-team_delayed-target").set_value(team)
        app.text_input("inject-team_delayed-value").set_value("4")
        app.number_input("inject-time").set_value(hour)
        return said(press(app, "Add"))

    assert "Team: It is empty" in add(None, 1.5)
    assert "change nothing" not in add("Team A", 1.5)
    assert tab(app, stored, "Add one").number_input("inject-time").value is None
    assert "every service has started" in add("Team A", 90)
    assert "Team A is delayed by 4 h" in said(press(view(app, stored, "Play"), "Release"))
    assert stored.game().clock == 1.5
    checked(app.selectbox("whose-plan").set_value(0).run())
    app.session_state["plan-view"] = "Supplies"
    assert "Who draws on it" in said(checked(app.run()))
    press(app, "End")
    assert app.session_state[f"view-{stored.id}-ended"] == "Debrief"


def test_an_old_events_list_is_moved_and_its_columns_are_corrected(visit):
    app, stored = own_exercise(visit)
    text = "Event Time,Description,Read aloud\n2019-05-01 09:00,Ferry,It has stopped.\n"
    text += "2019-05-01 11:30,Ward,Dark."
    app.file_uploader[0].set_value(("msel.csv", text.encode(), "text/csv")).run()
    assert "Move the list to the scenario's start" in said(app)
    next(box for box in app.checkbox if box.label.startswith("Move")).check().run()
    message = next(box for box in app.selectbox if box.label == "Message")
    assert message.value == "Description"
    press(message.set_value("Read aloud").run(), "Add 2 injects")
    assert [(each.time, each.message, each.extra) for each in stored.pending()] == [
        (0, "It has stopped.", (("Description", "Ferry"),)),
        (2.5, "Dark.", (("Description", "Ward"),)),
    ]


def test_every_stored_field_has_its_value_as_its_default(visit):
    """A browser that loads a control late starts from the default, and that would be stored."""
    app, stored = own_exercise(visit)
    stored.describe(briefing="Rain all night", objectives=("Stay calm",))
    stored.evaluate(ratings={"Stay calm": "S"}, notes={"Stay calm": "Mostly"})
    briefing = tab(app, stored, "Briefing and objectives").text_area[0]
    assert briefing.proto.default == "Rain all night"
    assert view(app, stored, "Room").number_input[0].proto.default == 5
    notes, rating = view(app, stored, "Report").text_area[0], app.selectbox[-1]
    assert notes.proto.default == "Mostly"
    assert rating.options[rating.proto.default] == "Performed with some challenges"


def test_an_events_list_is_taken_where_exercise_files_are(visit):
    app = visit(small(), "exercise")
    text = b"Event Time,Message\nT+2,The ferry has stopped."
    app.file_uploader("exercise-file").set_value(("msel.csv", text, "text/csv")).run()
    press(checked(app.run()), "Add 1 inject")
    ((stored, _, _),) = StoredExercise.all(app.session_state.workspace.store)
    assert [(each.time, each.message) for each in stored.pending()] == [
        (2, "The ferry has stopped.")
    ]


def test_an_exercise_is_resumed_on_a_full_disk(visit, monkeypatch):
    def only_reading(db, sql, *values):
        if not sql.startswith(("SELECT", "PRAGMA")):
            raise SaveError.saying(*DISK_FULL)
        return run(db, sql, *values)

    run, (app, stored) = Database.run, own_exercise(visit)
    press(app, "All exercises")
    stored.db.run("DELETE FROM join_codes WHERE exercise = ?", stored.id)  # As after a restore.
    monkeypatch.setattr(Database, "run", only_reading)
    assert "Opening" in said(press(app, "Resume"))


def test_a_server_on_loopback_says_how_to_let_the_room_in(visit, monkeypatch):
    app, stored = own_exercise(visit)
    for address, words in (("127.0.0.1", "Only this computer"), ("0.0.0.0", "open every page")):
        monkeypatch.setattr(joining, "_listening_on", lambda address=address: address)
        assert words in said(view(app, stored, "Room"))


@pytest.mark.parametrize("script", PAGES.values())
def test_a_rooms_guest_gets_only_the_form_to_join_by(visit, monkeypatch, script):
    app = visit(small(), "exercise")
    monkeypatch.setenv(ROOM_VARIABLE, "1")
    monkeypatch.setattr(guests, "visitor_address", lambda: "192.0.2.7")
    checked(app.switch_page(script).run())
    assert [button.label for button in app.button] == ["Join"]


@pytest.mark.parametrize(
    ("address", "headers", "found"),
    [
        (None, {}, None),
        ("192.0.2.7", {"X-Forwarded-For": "127.0.0.1"}, "192.0.2.7"),
        (None, {"X-Forwarded-For": "127.0.0.1, 192.0.2.7"}, "192.0.2.7"),
    ],
)
def test_a_guest_cannot_claim_to_be_the_facilitator(monkeypatch, address, headers, found):
    monkeypatch.setattr(
        st, "context", type("Context", (), {"ip_address": address, "headers": headers})
    )
    assert guests.visitor_address() == found
