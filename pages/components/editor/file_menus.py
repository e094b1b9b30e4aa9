"""Open a scenario file, and download the open scenario."""

from functools import partial

import streamlit as st

from pages.components.editor.map_editor import IMPORT_TAB
from pages.components.text import file_name
from pages.components.widgets import show_faults
from pages.components.workspace import Workspace, current_workspace
from solver import InputError
from solver.files.scenarios import Kind, blank_workbook, parse_scenario, scenario_bytes
from solver.files.sheets import WORKBOOK_SUFFIXES

_DOWNLOADS: dict[Kind, str] = {"xlsx": "Excel workbook", "json": "JSON", "zip": "CSV tables (zip)"}


def upload_menu() -> None:
    with st.popover("Upload", icon=":material/upload:"):
        st.file_uploader(
            "A whole scenario: JSON, an Excel workbook or a zip of CSV tables",
            ["json", "zip", *WORKBOOK_SUFFIXES],
            key="scenario-file",
            on_change=_open_upload,
        )
        st.caption(
            "It opens as a new scenario, and this one stays saved. For a plain list of hospitals, "
            f"use **{IMPORT_TAB}** under the map."
        )
        if st.session_state.get("scenario-file") and st.session_state.get("upload_error"):
            show_faults(*st.session_state.upload_error)


def download_menu(workspace: Workspace, name: str) -> None:
    def content(kind: Kind) -> bytes:
        # Read at the click, as the map may have stored an edit since this menu was drawn.
        assert workspace.scenario
        return scenario_bytes(workspace.scenario, kind)

    with st.popover("Download", icon=":material/download:"):
        for kind, label in _DOWNLOADS.items():
            data, file = partial(content, kind), file_name(name, f".{kind}")
            st.download_button(label, data, file, on_click="ignore", width="stretch")
        st.download_button(
            "Blank workbook to fill in",
            partial(blank_workbook, workspace.scenario.format if workspace.scenario else 1),
            "blank-scenario.xlsx",
            on_click="ignore",
            type="tertiary",
            width="stretch",
        )


def _open_upload() -> None:
    st.session_state.upload_error = None
    if (upload := st.session_state["scenario-file"]) is None:
        return
    warnings: list[object] = []
    try:
        scenario = parse_scenario(upload.getvalue(), upload.name, warn=warnings.append)
    except InputError as error:
        st.session_state.upload_error = error, f"{upload.name} cannot be opened as a scenario"
    else:
        workspace = current_workspace()
        workspace.open_new(scenario)
        workspace.notices += map(str, warnings)
