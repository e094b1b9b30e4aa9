"""Set homework: a problem for each student and a key, as one zip."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.text import counted
from pages.components.widgets import show_faults
from solver import ReliefError
from solver.files.handouts.homework import homework_zip, key_page, sheets_page
from solver.teaching.homework import MOST_STUDENTS, new_seed, problems

SHEET, KEY = "A student's sheet", "Its key"


def show(bar: DeltaGenerator) -> None:
    controls, preview = st.columns([1, 2.3], gap="large")
    with controls:
        st.html(
            '<p class="why">Each student gets a problem of their own, small enough to work by '
            "hand. Greedy misses the best plan in every one.</p>"
        )
        with st.container(horizontal=True):
            students = st.number_input(
                "Students", 1, MOST_STUDENTS, 30, key="students", persist_state="session"
            )
            st.session_state.setdefault("homework-seed", new_seed())
            seed = st.number_input(
                "Seed",
                0,
                key="homework-seed",
                help="The same seed gives the same problems and the same key, so do not share it.",
                persist_state="session",
            )
        _download(students, seed)
        st.caption(
            "Print the sheets from the zip's **students** folder. Keep **key.html**, with the "
            "worked steps, and **key.csv**, with the answers for marking."
        )
        view = st.segmented_control("Preview", (SHEET, KEY), default=SHEET, required=True)
    first = list(problems(1, seed))
    preview.iframe(sheets_page(first) if view == SHEET else key_page(first, seed), height=610)


def _download(students: int, seed: int) -> None:
    slot = st.empty()
    made_for, data = st.session_state.get("homework", (None, b""))
    if made_for != (students, seed):
        if not slot.button("Make the homework", "make-homework", type="primary", width="stretch"):
            return
        made = []
        try:
            for problem in problems(students, seed):
                made.append(problem)
                slot.progress(len(made) / students, f"{len(made):,} of {students:,} problems")
        except ReliefError as error:
            show_faults(error)
            return
        data = homework_zip(made, seed)
        st.session_state["homework"] = (students, seed), data
    slot.download_button(
        f"Download {counted(students, 'problem')} and the key",
        data,
        "homework.zip",
        "application/zip",
        key="download-homework",
        icon=":material/download:",
        type="primary",
        width="stretch",
        on_click="ignore",
    )
