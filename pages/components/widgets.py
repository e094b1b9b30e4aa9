"""Small controls and messages that several pages use."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.text import bullets, counted, escape_markdown
from pages.components.workspace import current_workspace
from solver import InputError, ReliefError

FAULTS_IN_VIEW = 8


def remembered(
    widget: Callable[..., Any], label: str, setting: str, value: Any, **more: Any
) -> Any:
    """A widget that shows `value`, and saves each change as a setting of the workspace."""
    key = more.pop("key", setting)
    st.session_state[key] = value

    def save() -> None:
        if st.session_state[key] is not None:
            current_workspace().save_setting(setting, st.session_state[key])

    return widget(label, key=key, on_change=save, **more)


def pick_one(noun: str, names: list[str], must: bool) -> list[str]:
    """One of the names, or all of them unless one `must` be picked."""
    name = st.selectbox(
        f"Show one {noun}",
        names,
        index=0 if must else None,
        placeholder=f"All {noun}s",
        label_visibility="collapsed",
        width=240,
    )
    return names if name is None else [name]


def show_faults(error: ReliefError, heading: str | None = None) -> None:
    """Show every problem with its place and its mend, under a plain-text heading."""
    faults = error.faults if isinstance(error, InputError) else ()
    lines = list(map(str, faults)) or str(error).splitlines()
    heading = heading or (f"{counted(len(faults), 'problem')} to mend" if faults else lines.pop(0))
    st.error(
        f"**{escape_markdown(heading)}**\n\n{bullets(lines[:FAULTS_IN_VIEW])}",
        icon=":material/error:",
    )
    if rest := lines[FAULTS_IN_VIEW:]:
        with st.expander(f"{len(rest):,} more"):
            st.text("\n".join(rest))
