"""The top bar's menu: the private link, sharing a scenario, and the workspace as a file."""

from datetime import date
from urllib.parse import urlencode

import streamlit as st

from pages.components import identity
from pages.components.exercise.joining import room_addresses
from pages.components.text import counted, escape_markdown
from pages.components.workspace import Workspace
from solver.runtime.hosting import is_room, is_shared
from solver.workspace.backup.download import workspace_file
from solver.workspace.contents import megabytes, quota, room_used
from solver.workspace.shares import Share, share, shared_scenario, stop_sharing

_COPY = "copy"


def workspace_menu(workspace: Workspace) -> None:
    menu = st.popover(
        "Workspace",
        icon=":material/lock:",
        type="tertiary",
        key="workspace-menu",
        on_change="rerun",
    )
    if not menu.open:
        return
    with menu, st.container(width=460):
        link, sharing, file = st.tabs(["Private link", "Share a copy", "Download and space"])
        with link:
            _private_link(workspace)
        with sharing:
            _sharing(workspace)
        with file:
            _file_and_space(workspace)


def take_shared_copy(workspace: Workspace) -> None:
    """If a shared link led here, open this visitor's copy, which the first visit makes."""
    if (key := st.query_params.get(_COPY)) is None:
        return
    if (found := shared_scenario(workspace.store.db, key)) is None:
        workspace.notices.append("That link is no longer shared. Ask its owner for a new one.")
    else:
        link, scenario = found
        setting = f"copy-{link.key[:8]}-{link.version}"
        if earlier := workspace.store.get(workspace.setting(setting)):
            workspace.open(earlier.id)
        else:
            workspace.open_new(scenario)
            workspace.save_setting(setting, workspace.scenario_id)
            workspace.notices.append(
                f'This is your own copy of "{scenario.name}". Nobody else sees your changes.'
            )
    del st.query_params[_COPY]


def restore_workspace(workspace: Workspace, data: bytes) -> None:
    """Add a workspace file's contents to this workspace, or raise `InputError`."""
    from solver.workspace.backup.restore import restore

    taken = {saved.name for saved in workspace.store.scenarios()}
    restored = restore(workspace.store, data, workspace.notices.append)
    for saved in map(workspace.store.get, reversed(restored.scenarios)):
        if saved and saved.name in taken:
            workspace.rename(saved.id, f"{saved.name} (restored)")
    if restored.scenarios:
        workspace.open(restored.scenarios[0])
    workspace.notices.append(
        f"Restored {counted(len(restored.scenarios), 'scenario')} and "
        f"{counted(len(restored.exercises), 'exercise')}."
        + " The tables have new links and codes."
        * bool(restored.exercises)
    )


def _private_link(workspace: Workspace) -> None:
    st.markdown(
        "Your work is saved as you go, and this browser finds it again by itself. Keep this "
        "link to reach it from another browser. **Whoever has the link can see and change it.** "
        "For a class or a colleague, use Share a copy."
    )
    st.code(identity.private_link(workspace.store), language=None, wrap_lines=True)
    if identity.is_visiting(workspace.store):
        st.caption("You came here by a link. The bare address still opens your own workspace.")
        st.button("Open this one from now on", on_click=identity.adopt)


def _sharing(workspace: Workspace) -> None:
    store, saved = workspace.store, workspace.saved
    if saved is None:
        st.markdown("Open a scenario first.")
        return
    st.markdown(
        f"Each visitor gets a copy of **{escape_markdown(saved.name)}** in a workspace of their "
        "own. They see none of your plans or other work."
    )
    if (link := Share.of(store, saved)) is None:
        st.button("Make a link", icon=":material/link:", on_click=share, args=(store, saved))
        return
    address = f"{room_addresses()[0]}plan?{urlencode({_COPY: link.key})}"
    with st.container(key="shared-link"):
        st.code(address, language=None, wrap_lines=True)
    if is_room() or not is_shared(st.get_option("server.address")):
        st.caption("For other computers to open it, start the server with `--host 0.0.0.0`.")
    outdated = link.version != saved.version
    if outdated:
        st.caption("It gives the scenario as it was before your latest changes.")
    with st.container(horizontal=True):
        if outdated:
            st.button("Share the latest version", on_click=share, args=(store, saved))
        st.button("Stop sharing", on_click=stop_sharing, args=(store, saved))


def _file_and_space(workspace: Workspace) -> None:
    store = workspace.store
    st.markdown(
        "One file holds all your scenarios, plans, logs, exercises and roads. To restore it on any "
        "computer, use **Open a file** on the Start page."
    )
    st.download_button(
        "Download the workspace",
        lambda: workspace_file(store),
        f"relief-workspace-{date.today()}.zip",
        "application/zip",
        icon=":material/download:",
        on_click="ignore",
    )
    used = room_used(store.db, store.token)
    st.progress(min(1.0, used / quota()), f"{megabytes(used)} used, of {megabytes(quota())}")
    if used:
        with st.expander("Make room"):
            st.markdown("Scenarios stay as they are, each with its newest plan and comparison.")
            st.button("Delete undo steps and older plans", on_click=workspace.make_room)
