"""Step forward and back through a trace, by button or arrow key."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.components.learn.better import show_better
from pages.components.tags import tag
from pages.components.text import escape_html, escape_markdown
from pages.components.widgets import show_faults
from solver import ReliefError, Scenario
from solver.teaching.ending import Ending, ending
from solver.teaching.scope import sourcing_rules
from solver.teaching.steps import Step, Trace

# A step after the method's own: its sentence, and what draws it.
Afterword = tuple[str, Callable[[], None]]


def step_through(
    method: str,
    scenario: Scenario,
    trace: Callable[[Scenario], Trace[Step]],
    afterword: Afterword | None = None,
) -> tuple[Trace[Step], Step]:
    """Show the controls and the step's sentence. The page ends here at an afterword.

    A method that misses the best plan has that plan as its afterword.
    """
    try:
        made, end = _trace(method, scenario.fingerprint, scenario, trace)
    except ReliefError as error:
        show_faults(error, "There is nothing to step through. Try again, or choose another case.")
        st.stop()
    sentences = [step.why for step in made.steps]
    if end and end.better:
        afterword = end.why, partial(show_better, scenario, method, made.plan, end.better)
    elif end:
        sentences[-1] += f" {end.why}"
    sentences += afterword[:1] if afterword else ()
    at = _controls(f"step-{method}-{scenario.fingerprint}", sentences)
    if rules := sourcing_rules(scenario):
        st.caption(escape_markdown(rules))
    if afterword and at == len(made.steps):
        afterword[1]()
        st.stop()
    return made, made.steps[at]


def _controls(key: str, sentences: list[str]) -> int:
    """Return the step to show. Each method and case keeps its own place, under `key`."""
    last = len(sentences) - 1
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
        st.html(f'<p class="why" role="status">{count}{escape_html(sentences[at])}</p>')
    return at


@st.cache_resource(max_entries=60, show_spinner="Running the method")
def _trace(
    method: str, fingerprint: str, _scenario: Scenario, _make: Callable[[Scenario], Trace[Any]]
) -> tuple[Trace[Any], Ending | None]:
    made = _make(_scenario)
    return made, None if made.proved or method == "exact" else ending(_scenario, made.plan)
