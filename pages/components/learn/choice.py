"""Which scenario a lesson works on."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.text import counted, network_size
from pages.components.workspace import current_workspace
from solver import Scenario
from solver.model.samples import SAMPLES
from solver.model.wording import listed
from solver.teaching import cases
from solver.teaching.excerpt import excerpt, is_ready
from solver.teaching.scope import rules_beyond_lessons

OPEN_SCENARIO = "The open scenario"
FOUR, FIVE, EIGHT = "Four hospitals", "Five hospitals", "Eight hospitals, eight batches"
GREEDY_EXAMPLE, DP_EXAMPLE = "Worked example: greedy", "Worked example: dynamic programme"
CASES: dict[str, Callable[[], Scenario]] = {
    FOUR: cases.four_hospitals,
    FIVE: cases.five_hospitals,
    GREEDY_EXAMPLE: SAMPLES["example-greedy"].load,
    DP_EXAMPLE: SAMPLES["example-dp"].load,
    EIGHT: cases.eight_hospitals,
    "Crossed allocations": cases.crossed_allocations,
}


def choose(bar: DeltaGenerator, lesson: str, default: str) -> Scenario:
    """Each lesson keeps its own choice. The open scenario is offered once it has a first stop."""
    opened = current_workspace().scenario
    rules = rules_beyond_lessons(opened) if opened else []
    usable = opened and not rules and _excerpt(opened.fingerprint, opened.name, opened) is not None
    names = [*CASES, *([OPEN_SCENARIO] if usable else [])]
    if rules:
        st.caption(
            f"The open scenario has {listed(rules)}, which the lessons leave out, so this is a "
            "built-in case. To use a larger one, open Miyagi or New Jersey on Start."
        )
    elif opened and not usable:
        bar.page_link(
            "pages/network.py",
            label="Complete your network",
            help="To be used here, the open scenario needs a team, and stock for a hospital.",
            icon=":material/edit_location_alt:",
        )
    name = bar.selectbox(
        "Case",
        names,
        index=names.index(default if default in names else DP_EXAMPLE),
        key=f"case-{lesson}",
        label_visibility="collapsed",
        width=300,
        persist_state="session",
    )
    return opened if opened and name == OPEN_SCENARIO else CASES[name]()


def small(scenario: Scenario) -> Scenario:
    """The scenario if it can be stepped through. Otherwise an excerpt, with a note that says so."""
    part = _excerpt(scenario.fingerprint, scenario.name, scenario)
    assert part, "`choose` offers only scenarios that have one"
    if part.fingerprint != scenario.fingerprint:
        note = (
            f"**An excerpt of the open scenario:** the first stops that can be supplied and fit on "
            f"a screen ({network_size(part)}, {counted(len(part.batches), 'batch', 'batches')})."
        )
        if scenario.unrouted:
            note += " Hospitals on no route are dealt to the teams in order of due time."
        st.caption(note)
    return part


def routed(scenario: Scenario) -> Scenario:
    """The whole scenario if it has routes and enough supply. Otherwise an excerpt."""
    return scenario if is_ready(scenario) else small(scenario)


@st.cache_resource(max_entries=50, show_spinner=False)
def _excerpt(fingerprint: str, name: str, _scenario: Scenario) -> Scenario | None:
    return excerpt(_scenario)
