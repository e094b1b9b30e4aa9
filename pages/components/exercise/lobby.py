"""Start an exercise, or go back to one."""

from contextlib import suppress
from datetime import datetime
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pages.components.exercise.common import attempt
from pages.components.exercise.upload import PANEL
from pages.components.imports.common import hand_over, take, waiting
from pages.components.text import counted, escape_html, escape_markdown, network_size
from pages.components.workspace import Workspace
from solver import InputError
from solver.exercise.play import Exercise
from solver.files.exercises import SHIPPED, parse_exercise, shipped_exercise
from solver.files.recognise import recognise
from solver.rules.readiness import missing_parts
from solver.workspace.database import SaveError
from solver.workspace.exercise_jobs import solver_jobs
from solver.workspace.exercises import MOST_TABLES, StoredExercise

OPEN = "exercise"


def open_exercise(workspace: Workspace) -> StoredExercise | None:
    """This tab's, or else the one that was last opened."""
    wanted = st.session_state.get(OPEN, workspace.setting(OPEN))
    return next((s for s, *_ in StoredExercise.all(workspace.store) if s.id == wanted), None)


def turn_to(workspace: Workspace, exercise_id: str = "") -> None:
    """To that exercise, or else to the list of them all."""
    st.session_state[OPEN] = exercise_id
    st.query_params.pop("view", None)  # It was that of another exercise.
    with suppress(SaveError):  # Saved work must open on a full disk too.
        workspace.save_setting(OPEN, exercise_id)


def lobby(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.html(
            '<div class="intro"><h1>Run a tabletop exercise</h1><p class="quiet">You release the '
            "news. Each table decides for itself, and is scored against the solver.</p></div>"
        )
        st.number_input("Tables of players", 1, MOST_TABLES, 2, key="tables", width=160)
    if events := waiting(PANEL):
        st.info(
            f"**{escape_markdown(events.name)}** is an events list. To add it to an exercise, "
            "start or resume one. To use it on a network of your own, open that scenario first."
        )
    _saved(workspace)
    for column, key in zip(st.columns(len(SHIPPED)), SHIPPED, strict=True):
        exercise = shipped_exercise(key)
        size = f"{exercise.minutes} minutes · {counted(len(exercise.injects), 'inject')}"
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            st.html(
                f'<div class="card"><h3>{escape_html(exercise.name)}</h3><p class="quiet">{size}'
                f"<br>{network_size(exercise.scenario)}</p>"
                f"<p>{escape_html(exercise.briefing)}</p></div>"
            )
            kind: Any = "primary" if key == SHIPPED[0] else "secondary"
            arguments = (_begin, workspace, exercise)
            st.button("Start", f"begin-{key}", type=kind, on_click=attempt, args=arguments)
    own, file = st.columns(2)
    with own.container(border=True, height="stretch"):
        st.markdown("#### Write your own")
        _own(workspace)
    with file.container(border=True, height="stretch"):
        st.markdown("#### Open a file")
        st.file_uploader(
            "An events list, or an exercise that was saved from this page",
            key="exercise-file",
            on_change=lambda: attempt(_open_file, workspace, st.session_state["exercise-file"]),
        )


def take_handed_files(workspace: Workspace) -> None:
    """An exercise file or an events list from the Start page begins an exercise, once."""
    attempt(_open_file, workspace, take("exercise"))
    events, scenario = waiting(PANEL), workspace.scenario
    if events and scenario and st.session_state.get("events-begun") != events.file_id:
        st.session_state["events-begun"] = events.file_id
        attempt(_begin, workspace, Exercise(scenario.name, scenario))


def _begin(workspace: Workspace, exercise: Exercise) -> None:
    if faults := missing_parts(exercise.scenario):
        raise InputError(faults)
    stored = StoredExercise.create(workspace.store, exercise, st.session_state.get("tables", 2))
    turn_to(workspace, stored.id)


def _open_file(workspace: Workspace, file: UploadedFile | None) -> None:
    if not file:
        return
    with suppress(InputError):  # The reader of exercises says what is wrong with it.
        if recognise(file.getvalue(), file.name) == "events":
            hand_over(PANEL, file)
            return
    _begin(workspace, parse_exercise(file.getvalue(), workspace.notices.append))


def _own(workspace: Workspace) -> None:
    if (scenario := workspace.scenario) is None:
        st.caption("Open a scenario first. Then write or upload its injects here.")
        st.page_link("app.py", label="Open a scenario", icon=":material/folder_open:")
        return
    st.caption("Write its injects one by one, or upload an events list.")
    label, exercise = (
        f"Start on {escape_markdown(scenario.name)}",
        Exercise(scenario.name, scenario),
    )
    st.button(label, on_click=attempt, args=(_begin, workspace, exercise))


def _saved(workspace: Workspace) -> None:
    def delete(stored: StoredExercise) -> None:
        solver_jobs(workspace.store, stored).clear()
        stored.delete()

    for stored, name, created in StoredExercise.all(workspace.store):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            when = f"Started {datetime.fromtimestamp(created):%d %b %Y, %H:%M}"
            st.html(
                f'<div class="saved"><b>{escape_html(name)}</b>'
                f'<span class="quiet">{when}</span></div>'
            )
            key = stored.id
            st.button("Resume", f"resume-{key}", on_click=turn_to, args=(workspace, key))
            with st.popover("Delete", type="tertiary", key=f"ask-{key}"):
                st.markdown("Its decisions go with it, and the tables' links stop working.")
                st.button("Delete for good", f"delete-{key}", on_click=delete, args=(stored,))
