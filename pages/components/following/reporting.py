"""Report what happened."""

import streamlit as st

from pages.components.following.actions import current_operation
from pages.components.following.telling import CHANGES
from pages.components.news_form import in_form, news_fields, read_news
from pages.components.text import clock
from pages.components.widgets import show_faults
from solver import InputError

VIEW = "operation-view"


@st.dialog("Report what happened", width="large")
def report_dialog() -> None:
    if (operation := current_operation()) is None:
        st.rerun()
    situation, key = operation.situation, f"report-{operation.log[-1].id}"
    scenario = situation.scenario
    st.caption(
        f"As of {clock(situation.now, scenario.settings.start)}. What has begun by then stands."
    )
    row = news_fields(scenario, (), key, situation.now)
    row |= {"time": situation.now, "message": st.text_input("Note for the log", key=f"{key}-note")}
    with st.container(horizontal=True, vertical_alignment="center"):
        sent = st.button("Report and replan", type="primary", key="report")
        free = st.checkbox(
            "Let any route change",
            key="report-free",
            help="Otherwise teams keep their stops and their order, and only gain or lose some.",
        )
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
    st.session_state[f"{VIEW}-wanted"] = CHANGES
    st.rerun()
