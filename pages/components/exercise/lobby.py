"""Start an exercise, or go back to one."""

from datetime import datetime
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pages.components.exercise.common import attempt
from pages.components.exercise.upload import PANEL
from pages.components.imports.common import take, waiting
from pages.components.text import counted, escape_html, escape_markdown, network_size
from pages.components.workspace import Workspace
from solver import InputError
from solver.exercise.evaluation import lines
from solver.exercise.play import Exercise
from solver.files.exercises import SHIPPED, parse_exercise, shipped_exercise
from solver.rules.readiness import missing_parts
from solver.workspace.exercise_jobs import solver_jobs
from solver.workspace.exercises import MOST_TABLES, StoredExercise

OPEN = "exercise"


def lobby(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.html(
            '<div class="intro"><h1>Run a tabletop exercise</h1><p class="quiet">You release the '
            "news. Each table decides for itself, and is scored against the solver.</p></div>"
        )
        st.number_input("Tables of players", 1, MOST_TABLES, 2, key="tables", width=160)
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
        st.markdown("#### Open an exercise file")
        st.file_uploader(
            "One that was saved from this page, with its scenario and injects",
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
    workspace.save_setting(OPEN, stored.id)


def _open_file(workspace: Workspace, file: UploadedFile | None) -> None:
    if file:
        _begin(workspace, parse_exercise(file.getvalue(), workspace.notices.append))


def _own(workspace: Workspace) -> None:
    if (scenario := workspace.scenario) is None:
        st.caption("Open a scenario first. Then write or upload its injects here.")
        st.page_link("app.py", label="Open a scenario", icon=":material/folder_open:")
        return

    def begin() -> None:
        # Read now, and not when the button was drawn: the click itself may bring the typing.
        name, briefing, objectives = (st.session_state[f"own-{part}"] for part in range(3))
        exercise = Exercise(
            name.strip() or scenario.name, scenario, (), briefing, lines(objectives)
        )
        _begin(workspace, exercise)

    with st.form("own", border=False, enter_to_submit=False):
        st.text_input("Name", placeholder=scenario.name, max_chars=200, key="own-0")
        st.text_area("Briefing for the players", placeholder=scenario.description, key="own-1")
        st.text_area("Objectives, one to a line", key="own-2")
        label = f"Start on {escape_markdown(scenario.name)}"
        st.form_submit_button(label, on_click=attempt, args=(begin,))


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
            st.button("Resume", f"resume-{key}", on_click=workspace.save_setting, args=(OPEN, key))
            with st.popover("Delete", type="tertiary", key=f"ask-{key}"):
                st.markdown("Its decisions go with it, and the tables' links stop working.")
                st.button("Delete for good", f"delete-{key}", on_click=delete, args=(stored,))
