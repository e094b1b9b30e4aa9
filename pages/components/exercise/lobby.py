"""Start an exercise, or go back to one."""

from datetime import datetime

import streamlit as st

from pages.components.exercise.board import attempt
from pages.components.exercise.solving import solver_jobs
from pages.components.text import bullets, counted, escape_html, escape_markdown, network_size
from pages.components.workspace import Workspace
from solver import InputError
from solver.exercise.play import Exercise
from solver.files.exercises import SHIPPED, parse_exercise, shipped_exercise
from solver.rules.readiness import missing_parts
from solver.workspace.exercises import StoredExercise

MOST_TABLES = 20
OPEN = "exercise"


def lobby(workspace: Workspace) -> None:
    def begin(exercise: Exercise) -> None:
        if faults := missing_parts(exercise.scenario):
            raise InputError(faults)
        stored = StoredExercise.create(workspace.store, exercise, st.session_state.get("tables", 2))
        workspace.save_setting(OPEN, stored.id)

    def upload() -> None:
        if file := st.session_state["exercise-file"]:
            begin(parse_exercise(file.getvalue(), workspace.notices.append))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.html(
            '<div class="intro"><h1>Run a tabletop exercise</h1><p class="quiet">You release the '
            "news. Each table decides for itself, and is scored against the solver.</p></div>"
        )
        st.number_input("Tables of players", 1, MOST_TABLES, 2, key="tables", width=160)
    _saved(workspace)
    for column, key in zip(st.columns(len(SHIPPED)), SHIPPED, strict=True):
        exercise = shipped_exercise(key)
        size = f"{counted(len(exercise.injects), 'inject')} · {network_size(exercise.scenario)}"
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            st.html(
                f'<div class="card"><h3>{escape_html(exercise.name)}</h3><p class="quiet">'
                f"90 minutes · {size}</p><p>{escape_html(exercise.briefing)}</p></div>"
            )
            st.markdown(bullets(list(exercise.objectives)))
            st.button(
                "Start", f"begin-{key}", type="primary", on_click=attempt, args=(begin, exercise)
            )
    own, file = st.columns(2)
    with own.container(border=True, height="stretch"):
        st.markdown("#### Write your own")
        if scenario := workspace.scenario:
            name = st.text_input("Name", scenario.name, max_chars=200).strip() or scenario.name
            text = st.text_area("Briefing for the players", scenario.description)
            st.button(
                f"Start on {escape_markdown(scenario.name)}",
                on_click=attempt,
                args=(begin, Exercise(name, scenario, briefing=text)),
            )
        else:
            st.caption("Open a scenario first. Then write or upload its injects here.")
            st.page_link("app.py", label="Open a scenario", icon=":material/folder_open:")
    with file.container(border=True, height="stretch"):
        st.markdown("#### Open an exercise file")
        st.file_uploader(
            "One that was saved from this page, with its scenario and injects",
            key="exercise-file",
            on_change=attempt,
            args=(upload,),
        )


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
