"""The two ways to start a network of one's own: a scenario file, or an empty map."""

import streamlit as st

from pages.components.widgets import show_faults
from pages.components.workspace import Workspace
from solver import InputError, Scenario, Settings
from solver.files.scenarios import parse_scenario

EMPTY_MAP = Scenario(Settings(speed=40, detour=1.3), name="New network")


def upload_card(workspace: Workspace) -> None:
    st.html("<b>Open a scenario file</b>")
    upload = st.file_uploader(
        "Scenario file",
        ["json", "xlsx", "zip"],
        label_visibility="collapsed",
    )
    if upload is None:
        return
    warnings: list[str] = []
    try:
        scenario = parse_scenario(upload.getvalue(), upload.name, warn=warnings.append)
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be opened as a scenario")
        st.caption(
            "If it is a plain list of hospitals, start with an empty map and import it there."
        )
    else:
        workspace.open_new(scenario)
        workspace.notices += warnings
        st.switch_page("pages/network.py")


def empty_map_card(workspace: Workspace) -> None:
    st.html(
        "<b>Draw it on a map</b><br>"
        '<span class="quiet">Add hospitals, distribution centres (DCs) and teams, or '
        "import a list.</span>"
    )
    if st.button("Start with an empty map", icon=":material/add_location_alt:"):
        workspace.open_new(EMPTY_MAP)
        st.switch_page("pages/network.py")
