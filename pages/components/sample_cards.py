"""The samples, each on a card with a button that opens it."""

from functools import cache

import streamlit as st

from pages.components.text import counted, escape_markdown
from pages.components.workspace import current_workspace
from solver import Scenario
from solver.samples import SAMPLES


def sample_cards(then: str | None = None) -> None:
    """After a sample is opened, go to the page `then`, or stay on this one."""
    samples = _samples()
    for column, (key, scenario) in zip(st.columns(len(samples)), samples.items(), strict=True):
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{escape_markdown(scenario.name)}**")
            st.caption(counted(len(scenario.hospitals), "hospital"))
            if st.button("Open", key=f"sample-{key}", width="stretch"):
                current_workspace().open_new(scenario)
                if then:
                    st.switch_page(then)
                st.rerun()


@cache
def _samples() -> dict[str, Scenario]:
    return {key: sample.load() for key, sample in SAMPLES.items() if sample.path.exists()}
