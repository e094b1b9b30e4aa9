"""What every page starts with: the top bar, and the tab's workspace."""

from pathlib import Path

import streamlit as st

from pages.components import identity
from pages.components.guests import keep_guests_out
from pages.components.roads.editing import take_imported_roads
from pages.components.sample_cards import sample_cards
from pages.components.streamlit_changes import change_streamlit
from pages.components.text import bullets, escape_markdown, svg_address
from pages.components.widgets import show_faults
from pages.components.workspace import Workspace, visited_workspace
from pages.components.workspace_menu import take_shared_copy, workspace_menu
from solver import ReliefError, Scenario
from solver.workspace.contents import quota
from solver.workspace.pool import pool

PAGES = {
    "Start": "app.py",
    "Network": "pages/network.py",
    "Plan": "pages/plan.py",
    "Compare": "pages/compare.py",
    "Exercise": "pages/exercise.py",
    "Studies": "pages/studies.py",
    "Learn": "pages/learn.py",
}
_HERE = Path(__file__).parent
_ICON = svg_address((_HERE / "icon.svg").read_text(encoding="utf-8"))


def set_up(title: str) -> None:
    change_streamlit()
    st.set_page_config(f"{title} · Relief Planner", _ICON, layout="wide")
    st.html(_HERE / "frame.css")


def brand() -> None:
    st.html(f'<div class="brand"><img src="{_ICON}" alt="">Relief Planner</div>', width="content")


def frame(title: str) -> Workspace:
    """Call this first. The bar marks the page, so a page needs no heading of its own."""
    keep_guests_out()
    set_up(title)
    try:
        quota()
        workspace = visited_workspace()
    except ReliefError as error:
        show_faults(error, "Relief Planner cannot start")
        st.stop()
    pool(workspace.store.db)  # The workers warm up while the user is still reading.
    workspace.refresh()
    take_shared_copy(workspace)
    take_imported_roads(workspace)
    with st.container(key="top-bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        brand()
        for label, script in PAGES.items():
            st.page_link(script, label=label)
        st.space("stretch")
        _switcher(workspace)
        workspace_menu(workspace)
        identity.remember(workspace.store, workspace.scenario_id)
    # Always there, so that a notice does not move the page's elements and reset them.
    with st.container(key="notices", horizontal=True, wrap=False, vertical_alignment="center"):
        if notices := workspace.notices:
            text = bullets(notices) if len(notices) > 1 else escape_markdown(notices[0])
            st.warning(text, icon=":material/info:")
            st.button("Dismiss", key="dismiss-notices", type="tertiary", on_click=notices.clear)
    return workspace


def require_scenario(workspace: Workspace) -> Scenario:
    """The open scenario. If there is none, offer the samples and end the page."""
    if workspace.scenario is None:
        st.subheader("No scenario is open yet")
        st.caption("Open a sample to see this page at work.")
        sample_cards()
        st.page_link("app.py", label="Or start from a file or an empty map", icon=":material/add:")
        st.stop()
    return workspace.scenario


def _switcher(workspace: Workspace) -> None:
    names = {saved.id: saved.name for saved in workspace.store.scenarios()}
    if not names:
        return
    # The browser knows an option by its label, so a change of names needs a new widget.
    key = f"switcher-{hash((workspace.scenario_id, *sorted(names.items())))}"
    ids = sorted(names, key=lambda scenario_id: names[scenario_id].casefold())
    st.selectbox(
        "Open scenario",
        ids,
        index=ids.index(workspace.scenario_id) if workspace.scenario_id in ids else None,
        format_func=names.__getitem__,
        key=key,
        on_change=lambda: workspace.open(st.session_state[key]),
        label_visibility="collapsed",
        width=300,
    )
