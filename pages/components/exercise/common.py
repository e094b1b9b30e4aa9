"""What the facilitator's page, the tables' and the display share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from pages.components.text import bullets, escape_markdown
from pages.components.widgets import show_faults
from solver import ReliefError
from solver.exercise.play import Exercise
from solver.exercise.room import Room

_HERE = Path(__file__).parent
STYLE = _HERE / "exercise.css"
_TIMER = (_HERE / "timer.js").read_text(encoding="utf-8")


def follow_changes(version: Callable[[], object], drawn: object) -> None:
    """Draw the page again as soon as `version` is no longer what it was drawn from."""

    @st.fragment(run_every=1)
    def pulse() -> None:
        if version() != drawn:
            st.rerun()

    with st.container(key="pulse"):
        pulse()


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """A button's callback. `show_refusal` says why, if it could not be done."""
    try:
        action(*arguments)
    except ReliefError as error:
        st.session_state.refusal = error


def show_refusal() -> None:
    with st.container(key="status"):
        if error := st.session_state.pop("refusal", None):
            show_faults(error)


def briefing(exercise: Exercise) -> None:
    st.markdown(escape_markdown(exercise.briefing or exercise.scenario.description))
    if exercise.objectives:
        st.markdown(f"**Objectives**\n{bullets(list(exercise.objectives))}")


def timer(room: Room) -> None:
    """The browser counts down, from what is left by the server's clock."""
    component = st.components.v2.component("relief_timer", js=_TIMER, isolate_styles=False)
    data = {"seconds": room.seconds, "running": room.ends is not None}
    component(key="timer", data=data, width="content")


def saved_field(
    widget: Callable[..., object],
    label: str,
    value: object,
    key: str,
    save: Callable[..., object],
    **more: Any,
) -> None:
    """A widget that shows what is stored, and stores each change at once."""
    # Set only when the stored value changes, so that a redraw does not undo what is being typed.
    if key in st.session_state and st.session_state.get(f"{key}-stored") != value:
        st.session_state[key] = value
    st.session_state[f"{key}-stored"] = value
    # A control that the browser loads late starts from its default, and would then store that.
    if widget == st.selectbox:
        more["index"] = more["options"].index(value)
    else:
        more["default" if widget == st.pills else "value"] = value
    widget(label, key=key, on_change=lambda: attempt(save, st.session_state[key]), **more)
