"""The plan from each side: one function a tab. Only the open tab is drawn."""

from collections.abc import Callable

import streamlit as st

from pages.components.board.editing import plan_board, take_plan_gestures
from pages.components.maps.plan_map import plan_map
from pages.components.results.advice import advice
from pages.components.results.handouts import handouts
from pages.components.results.solved import Solved
from pages.components.results.stress import stress
from pages.components.results.supplies import supplies
from pages.components.results.why import lateness
from pages.components.selection import selected_hospital

VIEWS: dict[str, Callable[[Solved], None]] = {
    "Schedule": plan_board,
    "Lateness and why": lateness,
    "What would help": advice,
    "Supplies": lambda solved: supplies(solved, selected_hospital()),
    "Map": lambda solved: plan_map(
        solved.scenario, solved.result.plan, explanation=solved.explanation
    ),
    "Stress test": stress,
    "Handouts": handouts,
}


@st.fragment
def views(solved: Solved) -> None:
    if st.session_state.pop("new_plan", False):
        st.session_state["plan-view"] = "Schedule"
    # Whichever tab is open: a gesture can arrive together with a change of tab.
    take_plan_gestures(solved)
    tabs = st.tabs(list(VIEWS), key="plan-view", on_change="rerun")
    for tab, view in zip(tabs, VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                view(solved)
