"""Two changes to Streamlit, for which it has no setting. tests/browser/test_hosting.py has both."""

from functools import cache
from typing import Any

import streamlit as st
from streamlit import error_util
from streamlit.runtime.state import SafeSessionState

from pages.components.widgets import show_faults
from solver.workspace.database import SaveError


@cache
def change_streamlit() -> None:
    _finish_callbacks()
    _explain_failed_saves()


def _finish_callbacks() -> None:
    """A quick second click would end the first one's callback at its next use of the state."""
    usual = SafeSessionState.on_script_will_rerun

    def run_whole(state: SafeSessionState, *args: Any, **named: Any) -> None:
        interrupt = state._yield_callback
        object.__setattr__(state, "_yield_callback", lambda: None)
        try:
            usual(state, *args, **named)
        finally:
            object.__setattr__(state, "_yield_callback", interrupt)

    SafeSessionState.on_script_will_rerun = run_whole  # type: ignore[method-assign, assignment]


def _explain_failed_saves() -> None:
    """Any callback may save, and Streamlit would show only the name of its error."""
    usual = error_util.show_uncaught_app_exception

    def show(ex: BaseException) -> None:
        if not isinstance(ex, SaveError):
            usual(ex)
            return
        show_faults(ex, "That could not be saved")
        st.page_link("app.py", label="Back to your work", icon=":material/arrow_back:")

    error_util.show_uncaught_app_exception = show
