"""Step forward and back through a trace, by button or arrow key."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.tags import tag
from pages.components.text import escape_html
from pages.components.widgets import show_faults
from solver import ReliefError, Scenario
from solver.teaching.steps import Step, Trace


def step_through(
    method: str, scenario: Scenario, trace: Callable[[Scenario], Trace[Step]]
) -> tuple[Trace[Step], Step]:
    """Show the controls and the step's sentence. Each method and case keeps its own place."""
    try:
        made = _trace(method, scenario.fingerprint, scenario, trace)
    except ReliefError as error:
        show_faults(error, "There is nothing to step through. Try again, or choose another case.")
        st.stop()
    key, last = f"step-{method}-{scenario.fingerprint}", len(made.steps) - 1
    at = min(last, st.session_state.setdefault(key, 0))

    def move(by: int) -> None:
        st.session_state[key] = max(0, min(last, st.session_state[key] + by))

    def control(label: str, by: int, **look: Any) -> None:
        stuck = at == (last if by > 0 else 0)
        st.button(label, f"step-{label.lower()}", on_click=move, args=(by,), disabled=stuck, **look)

    with st.container(key="stepper", horizontal=True, vertical_alignment="center", gap="medium"):
        with st.container(horizontal=True, width="content", gap="xsmall", wrap=False):
            control("First", -last - 1)
            control("Back", -1, shortcut="Left")
            control("Next", 1, shortcut="Right", type="primary")
            control("Last", last + 1)
        count = tag("small", f"Step {at + 1} of {last + 1}", "quiet")
        st.html(f'<p class="why" role="status">{count}{escape_html(made.steps[at].why)}</p>')
    return made, made.steps[at]


@st.cache_resource(max_entries=60, show_spinner="Running the method")
def _trace(
    method: str, fingerprint: str, _scenario: Scenario, _make: Callable[[Scenario], Trace[Any]]
) -> Trace[Any]:
    return _make(_scenario)
