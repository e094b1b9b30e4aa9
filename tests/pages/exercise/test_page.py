"""Writing an exercise of one's own, and letting a room in."""

import pytest
import streamlit as st

from pages.components import guests
from pages.components.exercise import joining
from pages.components.frame import PAGES
from solver.runtime.hosting import ROOM_VARIABLE
from solver.workspace.exercises import StoredExercise
from tests.pages.cases import small
from tests.pages.steps import checked, press, said


def own_exercise(visit):
    app = visit(small(), "exercise")
    app.text_input("own-0").set_value("Night drill")
    app.text_area("own-2").set_value("Share stock\n\nStay calm")
    checked(press(app, "Start on Two clinics").run())
    return app, StoredExercise.all(app.session_state.workspace.store)[0][0]


def view(app, stored, name):
    app.session_state[f"view-{stored.id}"] = name
    return checked(app.run())


def test_an_inject_is_refused_by_its_label_then_flagged_or_released(visit):
    app, stored = own_exercise(visit)
    assert (stored.exercise.name, stored.exercise.objectives) == (
        "Night drill",
        ("Share stock", "Stay calm"),
    )
    app.selectbox("inject-type").set_value("team_delayed").run()
    app.text_input("inject-team_delayed-value").set_value("4")
    app.number_input("inject-time").set_value(1.5)
    assert "Team: It is empty" in said(press(app, "Add"))

    app.selectbox("inject-team_delayed-target").set_value("Team A")
    assert "change nothing" not in said(press(app, "Add"))
    app.number_input("inject-time").set_value(90)
    assert "every service has started" in said(press(app, "Add"))
    assert "Team A is delayed by 4 h" in said(press(view(app, stored, "Play"), "Release"))
    assert stored.game().clock == 1.5
    checked(app.selectbox("whose-plan").set_value(0).run())
    app.session_state["plan-view"] = "Supplies"
    assert "Who draws on it" in said(checked(app.run()))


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
