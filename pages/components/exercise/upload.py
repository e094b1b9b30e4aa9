"""Upload an events list: see how it is read, correct that, and add its injects."""

from collections.abc import Callable
from itertools import compress

import streamlit as st

from pages.components.exercise.common import attempt
from pages.components.imports import common as imports
from pages.components.tags import text_table
from pages.components.text import clock, counted, escape_markdown, shorten
from pages.components.widgets import show_faults
from solver import InputError, Scenario
from solver.files.event_lists import Columns, EventList, open_event_lists
from solver.files.event_times import MOVE_FLAG
from solver.files.injects import Reading, read_injects
from solver.files.sheets import TABLE_SUFFIXES
from solver.replanning.injects import MESSAGE, Inject
from solver.workspace.exercises import StoredExercise

PANEL = "events"
# How often injects were added. Each time the desk gets new tabs, and so turns to the first.
ADDED = "injects-added"
ROWS_SHOWN = 6
_ROLES = {
    "time": "Time",
    "date": "Date",
    "message": "Message",
    "number": "Number",
    "from": "From",
    "recipient": "To",
    "expected": "Expected response",
    "type": "Type of change",
    "target": "What it changes",
    "value": "Its value",
}
_UNITS = {None: "As the heading says, or hours", 1.0: "Hours", 1 / 60: "Minutes"}


def upload_panel(stored: StoredExercise) -> None:
    label = "A master scenario events list (MSEL), or injects saved from here"
    if not (file := imports.uploader(PANEL, label, (*TABLE_SUFFIXES, "json"))):
        return

    def open_file() -> tuple[list[EventList], list[str]]:
        remarks: list[str] = []
        return open_event_lists(file.getvalue(), warn=remarks.append), remarks

    scenario = stored.exercise.scenario
    try:
        lists, remarks = imports.read_once(PANEL, file.file_id, open_file)
        by_name, warnings = {events.name: events for events in lists}, list(remarks)
        sheet = st.selectbox("Sheet", by_name, width=280) if lists[1:] else lists[0].name
    except InputError as error:
        _refused(error)
        return
    # What was read comes first. How it is read is opened when that fails, and then stays open.
    outcome, key = st.container(), f"{file.file_id}-{sheet}"
    with st.expander("Change how it is read", st.session_state.get(f"{key}-failed", False)):
        reading = _reading(by_name[sheet], key)
    with outcome:
        try:
            injects = read_injects(by_name[sheet], scenario, reading, warnings.append)
        except InputError as error:
            if not st.session_state.get(f"{key}-failed"):
                st.session_state[f"{key}-failed"] = True
                st.rerun()
            _refused(error)
            return
        imports.show_warnings([warning.replace(MOVE_FLAG, "") for warning in warnings])
        st.html(_preview(injects, scenario))
        _offer(stored, injects)


def _offer(stored: StoredExercise, injects: list[Inject]) -> None:
    def add(keep: Callable[[], list[Inject]]) -> None:
        stored.set_pending([*keep(), *injects])
        imports.empty(PANEL)
        imports.forget(PANEL)
        st.session_state[ADDED] += 1

    with st.container(horizontal=True, vertical_alignment="center"):
        label = f"Add {counted(len(injects), 'inject')}"
        st.button(label, type="primary", on_click=attempt, args=(add, stored.pending))
        if waiting := len(stored.pending()):
            st.button(f"Replace the {waiting:,} still to come", on_click=attempt, args=(add, list))
        if injects[ROWS_SHOWN:]:
            st.caption(f"The first {ROWS_SHOWN} are shown.")


def _reading(events: EventList, key: str) -> Reading:
    guess = {role: heading for heading, role in events.columns.items() if role}
    with st.container(horizontal=True):
        chosen = {
            role: st.selectbox(
                label,
                events.headings,
                events.headings.index(guess[role]) if role in guess else None,
                placeholder="No column",
                key=f"{key}-{role}",
                width=215,
            )
            for role, label in _ROLES.items()
        }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Times such as 5 or T+5 are in"
        unit = st.selectbox(
            label, _UNITS, format_func=_UNITS.__getitem__, key=f"{key}-unit", width=260
        )
        tip = "The first clock time becomes the start. The others keep their distances from it."
        move = st.checkbox("Move the list to the scenario's start", key=f"{key}-move", help=tip)
    if all(chosen[role] == guess.get(role) for role in chosen):
        return Reading(None, unit, move)
    # A column that is chosen anew gives up the part that was guessed for it.
    by_change = sorted(chosen, key=lambda role: chosen[role] != guess.get(role))
    columns: Columns = {h: None if role in chosen else role for h, role in events.columns.items()}
    return Reading(
        {**columns, **{h: role for role in by_change if (h := chosen[role])}}, unit, move
    )


def _refused(error: InputError) -> None:
    if moved := [fault for fault in error.faults if MOVE_FLAG in fault.mend]:
        problem = escape_markdown(f"Row {moved[0].row}: {moved[0].problem}")
        st.warning(f"{problem} Tick **Move the list to the scenario's start** to use it here.")
    else:
        show_faults(error, "No injects were added")


def _preview(injects: list[Inject], scenario: Scenario) -> str:
    rows = [
        (
            clock(inject.time, scenario.settings.start),
            inject.sender,
            "" if inject.type == MESSAGE else inject.headline(scenario),
            shorten(inject.message, 140),
            shorten(", ".join(heading for heading, _ in inject.extra), 60),
        )
        for inject in injects[:ROWS_SHOWN]
    ]
    used = [any(column) for column in zip(*rows, strict=True)]
    heads = compress(("When", "From", "Change", "Message", "Also kept"), used)
    return text_table([*heads], ([*compress(row, used)] for row in rows))
