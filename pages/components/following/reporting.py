"""Report what happened."""

import streamlit as st

from pages.components.following.actions import current_operation
from pages.components.following.telling import CHANGES
from pages.components.news_form import in_form, news_fields, read_news
from pages.components.text import clock
from pages.components.widgets import show_faults
from solver import InputError

VIEW = "operation-view"
_OPEN = "reporting"


def report_button() -> None:
    st.button(
        "Report what happened",
        type="secondary" if st.session_state.get(_OPEN) else "primary",
        icon=":material/campaign:",
        on_click=st.session_state.update,
        args=({_OPEN: True},),
    )


def report_form() -> None:
    # Always a place of its own, so that opening it does not draw the board afresh.
    with st.container(key="reporting"):
        if st.session_state.get(_OPEN):
            _form()


@st.fragment
def _form() -> None:
    if (operation := current_operation()) is None:
        st.rerun()
    situation, key = operation.situation, f"report-{operation.log[-1].id}"
    scenario = situation.scenario
    row = news_fields(scenario, (), key, situation.now, "batch_delayed")
    row["time"] = situation.now
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row["message"] = st.text_input("Note for the log", key=f"{key}-note")
        free = st.checkbox(
            "Let any route change",
            key="report-free",
            help="Otherwise teams keep their stops and their order, and only gain or lose some.",
        )
        when = clock(situation.now, scenario.settings.start)
        sent = st.button(f"Report as of {when}", type="primary", key="report")
        if st.button("Cancel"):
            st.session_state[_OPEN] = False
            st.rerun()
    if not sent:
        return
    try:
        inject = read_news(row, scenario)
    except InputError as error:
        show_faults(error, "It was not reported")
        return
    try:
        with st.spinner("Planning the rest"):
            operation.report(inject, optimize_routes=free)
    except InputError as error:
        show_faults(in_form(error, row), "It was not reported")
        return
    st.session_state.update({_OPEN: False, f"{VIEW}-wanted": CHANGES})
    st.rerun()
