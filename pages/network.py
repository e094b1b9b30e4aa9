"""The Network page: edit the open scenario on a map and in tables."""

import streamlit as st

from pages.components.editor.columns import TITLES
from pages.components.editor.file_menus import download_menu, upload_menu
from pages.components.editor.map_editor import (
    IMPORT_TAB,
    TABS_KEY,
    TIMES_TAB,
    map_editor,
    open_tab,
    take_map_edits,
)
from pages.components.editor.readiness import readiness, readiness_line
from pages.components.editor.settings import settings_form
from pages.components.editor.tables import drafted_tables, editable_table
from pages.components.frame import frame, require_scenario
from pages.components.imports.facility_list import facility_list_panel
from pages.components.imports.travel_times import travel_times_panel
from pages.components.roads.importing import get_roads_ready, watch_import
from solver.model.samples import APP_ROOT

PANELS = {IMPORT_TAB: facility_list_panel, TIMES_TAB: travel_times_panel}

workspace = frame("Network")
st.html(APP_ROOT / "pages/components/editor/page.css")
take_map_edits(workspace)
scenario = require_scenario(workspace)

state = readiness(scenario, drafted_tables(workspace))
with st.container(key="network-bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
    readiness_line(state)
    upload_menu()
    download_menu(workspace, scenario.name)
    if st.button(
        "Go to Plan",
        key="to-plan",
        type="primary" if state.ready else "secondary",
        icon=":material/arrow_forward:",
    ):
        st.switch_page("pages/plan.py")

map_editor(workspace, workspace.saved, open_tab())
get_roads_ready(workspace)

# Always there, so that the tabs keep their place.
with st.container(key="status"):
    if open_tab() != TIMES_TAB:
        watch_import()

# Only the open tab is drawn, which keeps an edit quick.
tabs = st.tabs([*TITLES.values(), *PANELS], key=TABS_KEY, on_change="rerun")
for name, tab in zip([*TITLES, *PANELS], tabs, strict=True):
    if not tab.open:
        continue
    with tab:
        if name == "settings":
            settings_form(workspace, scenario)
        elif name in TITLES:
            editable_table(workspace, scenario, name)
        elif edited := PANELS[name](scenario):
            workspace.edit(edited)
            st.rerun()
