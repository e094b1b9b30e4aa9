"""The workspace's saved scenarios, to open, rename, copy or delete."""

import time

import streamlit as st

from pages.components.text import counted, escape_html, escape_markdown, site_counts
from pages.components.workspace import Workspace
from solver.workspace.store import Saved

IN_VIEW = 5


def saved_list(workspace: Workspace) -> None:
    scenarios = workspace.store.scenarios()
    if not scenarios:
        return
    st.markdown("### Your scenarios")
    with st.container(gap="xsmall"):
        show_all = st.session_state.get("all-scenarios")
        for saved in scenarios if show_all else scenarios[:IN_VIEW]:
            _row(workspace, saved)
        if len(scenarios) > IN_VIEW:
            st.toggle(f"Show all {len(scenarios):,}", key="all-scenarios")


def _row(workspace: Workspace, saved: Saved) -> None:
    about = (
        f"{site_counts(saved.hospitals, saved.dcs, saved.teams)} · changed {_ago(saved.updated)}"
    )
    with st.container(key=f"saved-{saved.id}", horizontal=True, vertical_alignment="center"):
        st.html(
            f'<div class="saved"><b>{escape_html(saved.name)}</b>'
            f'<span class="quiet">{about}</span></div>'
        )
        if st.button("Open", key=f"open-{saved.id}"):
            workspace.open(saved.id)
            st.switch_page(
                "pages/plan.py" if saved.hospitals and saved.teams else "pages/network.py"
            )
        if st.button("Rename", key=f"rename-{saved.id}", type="tertiary", icon=":material/edit:"):
            _rename(workspace, saved)
        st.button(
            "Copy",
            key=f"copy-{saved.id}",
            type="tertiary",
            icon=":material/content_copy:",
            on_click=workspace.copy,
            args=(saved.id,),
        )
        if st.button("Delete", key=f"delete-{saved.id}", type="tertiary", icon=":material/delete:"):
            _delete(workspace, saved)


@st.dialog("Rename the scenario")
def _rename(workspace: Workspace, saved: Saved) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", saved.name, max_chars=max(200, len(saved.name)))
        if st.form_submit_button("Save", type="primary"):
            if name.strip():
                workspace.rename(saved.id, name)
                st.rerun()
            st.error("Give it a name.")


@st.dialog("Delete the scenario?")
def _delete(workspace: Workspace, saved: Saved) -> None:
    st.markdown(f"**{escape_markdown(saved.name)}** and its plans will be deleted for good.")
    with st.container(horizontal=True):
        if st.button("Delete for good", type="primary"):
            workspace.delete(saved.id)
            st.rerun()
        if st.button("Keep it"):
            st.rerun()


def _ago(then: float) -> str:
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if (passed := (time.time() - then) // length) >= 1:
            return f"{counted(passed, unit)} ago"
    return "just now"
