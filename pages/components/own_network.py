"""The two ways to start a network of one's own: a file of any kind, or an empty map."""

from pathlib import PurePath
from typing import NamedTuple

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pages.components.editor.map_editor import IMPORT_TAB, TABS_KEY, TIMES_TAB
from pages.components.imports.common import (
    EXTRACT_MB,
    forget,
    hand_over,
    read_once,
    scroll_to,
    take,
    waiting,
)
from pages.components.widgets import show_faults
from pages.components.workspace import Workspace
from pages.components.workspace_menu import restore_workspace
from solver import InputError, Scenario, Settings
from solver.files.recognise import Kind, recognise
from solver.files.scenarios import parse_scenario
from solver.workspace.backup import is_workspace_file

EMPTY_MAP = Scenario(Settings(speed=40, detour=1.3), name="New network")
# Counted, since only a new key empties the uploader.
_UPLOADS = "own-files"


class _Way(NamedTuple):
    """Where a kind of file is read: by which panel, and on which tab of the Network page if any."""

    title: str
    panel: str
    tab: str | None = None
    needs_network: bool = False


_WAYS: dict[Kind, _Way] = {
    "sites": _Way("A list of sites", "list", IMPORT_TAB),
    "stock": _Way("A stock sheet", "list", IMPORT_TAB),
    "times": _Way("Travel times", "times", TIMES_TAB, needs_network=True),
    "events": _Way("An events list for an exercise", "events", needs_network=True),
    "roads": _Way("A road extract", "roads", TIMES_TAB),
    "exercise": _Way("An exercise", "exercise"),
}
_TABLES: tuple[Kind, ...] = ("sites", "stock", "times", "events")


def upload_card(workspace: Workspace) -> None:
    st.html(
        "<b>Open a file</b><br>"
        '<span class="quiet">A scenario, a list of sites, stock, travel times, events, roads '
        "or a workspace.</span>"
    )
    upload = st.file_uploader(
        "Your file",
        label_visibility="collapsed",
        max_upload_size=EXTRACT_MB,
        key=f"own-file-{st.session_state.get(_UPLOADS, 0)}",
    )
    if upload is None:
        forget("kind")
        return
    if is_workspace_file(upload.getvalue()):
        _restore(workspace, upload)
        return
    names = workspace.scenario.sites if workspace.scenario else ()
    try:
        kind = read_once(
            "kind", upload.file_id, lambda: recognise(upload.getvalue(), upload.name, names)
        )
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be read")
        return
    if kind == "scenario":
        _open_scenario(workspace, upload)
    elif kind == "exercise":
        _go(kind, upload)
    else:
        _lead_on(workspace, upload, kind)


def empty_map_card(workspace: Workspace) -> None:
    st.html(
        "<b>Draw it on a map</b><br>"
        '<span class="quiet">Add hospitals, distribution centres (DCs) and teams.</span>'
    )
    if st.button("Start with an empty map", icon=":material/add_location_alt:"):
        workspace.open_new(EMPTY_MAP)
        st.switch_page("pages/network.py")


def _restore(workspace: Workspace, upload: UploadedFile) -> None:
    st.markdown("This is a whole workspace. Its work will be added to what you have here.")
    if not st.button("Restore", type="primary", icon=":material/upload:"):
        return
    try:
        with st.spinner("Checking the file"):
            restore_workspace(workspace, upload.getvalue())
            st.session_state[_UPLOADS] = st.session_state.get(_UPLOADS, 0) + 1
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be restored")
    else:
        st.rerun()


def _open_scenario(workspace: Workspace, upload: UploadedFile) -> None:
    warnings: list[str] = []
    try:
        scenario = parse_scenario(upload.getvalue(), upload.name, warn=warnings.append)
    except InputError as error:
        show_faults(error, f"{upload.name} cannot be opened as a scenario")
        return
    workspace.open_new(scenario)
    workspace.notices += warnings
    st.switch_page("pages/network.py")


def _lead_on(workspace: Workspace, upload: UploadedFile, found: Kind) -> None:
    """Say what the file is, and ask which network it is for."""
    step = st.container(key="next-step")
    row = step.container(horizontal=True, vertical_alignment="bottom")
    scroll_to("next-step", "nearest")
    kinds = _TABLES if found in _TABLES else (found,)
    kind = row.selectbox(
        "This file is",
        kinds,
        kinds.index(found),
        lambda option: _WAYS[option].title,
        key=f"start-kind-{upload.file_id}",
    )
    way = _WAYS[kind]
    networks = {saved.id: saved.name for saved in workspace.store.scenarios()}
    for other in _WAYS.values():
        if (file := waiting(other.panel)) and file.file_id == upload.file_id:
            take(other.panel)
    if way.needs_network and not networks:
        where = f"under **{way.tab}** on the Network page" if way.tab else "on the Exercise page"
        step.info(f"It needs a network. Open a sample or a scenario, and find this file {where}.")
        hand_over(way.panel, upload)
        return
    if not way.needs_network:
        networks[""] = "A new network"
    usual = "" if kind == "sites" else workspace.scenario_id or next(iter(networks))
    target = ""
    if any(networks):
        target = row.selectbox(
            "Use it for",
            list(networks),
            list(networks).index(usual),
            networks.__getitem__,
            key=f"start-target-{upload.file_id}-{kind}",
        )
    if not row.button("Continue", type="primary", icon=":material/arrow_forward:"):
        return
    if target:
        workspace.open(target)
    else:
        name = PurePath(upload.name).stem.removesuffix(".osm").replace("_", " ")[:80].strip()
        workspace.open_new(EMPTY_MAP.replace(name=name or EMPTY_MAP.name))
    if kind == "roads" and workspace.scenario and not workspace.scenario.hospitals:
        # Roads need sites, and the extract has some. It waits for the travel times meanwhile.
        hand_over(way.panel, upload)
        kind = "sites"
    _go(kind, upload)


def _go(kind: Kind, upload: UploadedFile) -> None:
    way = _WAYS[kind]
    hand_over(way.panel, upload, kind)
    forget("kind")
    if way.tab:
        st.session_state[TABS_KEY] = way.tab
    st.switch_page("pages/network.py" if way.tab else "pages/exercise.py")
