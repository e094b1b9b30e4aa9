"""The two ways to start a network of one's own: a scenario file, or an empty map."""

import streamlit as st
from solver.files.scenarios import parse_scenario

from pages.components.text import show_faults
from pages.components.workspace import Workspace
from solver import InputError, Scenario, Settings

EMPTY_MAP = Scenario(Settings(speed=40, detour=1.3), name="New network")


def upload_card(workspace: Workspace) -> None:
    upload = st.file_uploader("**Open a scenario file**", ["json", "xlsx", "zip"], key="upload")
    if upload is None:
        return
    try:
        scenario = parse_scenario(upload.getvalue(), upload.name)
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be opened as a scenario")
        st.caption(
            "If it is a plain list of hospitals, start with an empty map and import it there."
        )
    else:
        workspace.open_new(scenario)
        st.switch_page("pages/network.py")


def empty_map_card(workspace: Workspace) -> None:
    st.html(
        "<b>Draw it on a map</b><br>"
        '<span class="quiet">Click to add hospitals, distribution centres (DCs) and teams, or '
        "import your agency's list of hospitals.</span>"
    )
    if st.button("Start with an empty map", icon=":material/add_location_alt:"):
        workspace.open_new(EMPTY_MAP)
        st.switch_page("pages/network.py")
