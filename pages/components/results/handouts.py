"""Pages to print for the teams and the DCs."""

import streamlit as st

from pages.components.results.solved import Solved
from pages.components.text import file_name
from pages.components.widgets import pick_one
from pages.components.workspace import current_workspace
from solver.files.handouts import assignment_sheets, dispatch_lists

TEAMS, DCS = "Team assignment sheets", "DC dispatch lists"


def handouts(solved: Solved) -> None:
    scenario, current = solved.scenario, current_workspace().scenario
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = st.segmented_control(
            "Handout", [TEAMS, DCS], default=TEAMS, required=True, label_visibility="collapsed"
        )
        noun, sites, write = (
            ("team", scenario.teams, assignment_sheets)
            if kind == TEAMS
            else ("DC", scenario.dcs, dispatch_lists)
        )
        if not sites:
            st.caption(f"This scenario has no {noun}.")
            return
        names = pick_one(noun, [site.name for site in sites], must=False)
        title = (current or scenario).name
        page = write(
            scenario,
            solved.result.plan,
            names,
            title=title,
            out_of_date=not solved.matches(current),
        )
        st.download_button(
            "Download to print",
            page,
            file_name(f"{kind} {names[0] if len(names) == 1 else title}", ".html"),
            "text/html",
            icon=":material/download:",
            on_click="ignore",
        )
    st.iframe(page, height=620)
