"""Changes to Streamlit, for which it has no setting.

Each has a test in tests/browser/test_hosting.py or tests/pages/test_streamlit_changes.py.
"""

import asyncio
import time
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st
from streamlit import error_util
from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.scriptrunner import ScriptRunner
from streamlit.runtime.state import SafeSessionState

from pages.components.widgets import show_faults
from solver.workspace.database import SaveError

# How long a download waits for its page to end a run, and how long an earlier run's button works.
DOWNLOAD_WAIT_SECONDS, DOWNLOAD_GRACE_SECONDS = 10, 30
# The browser may send an edit a moment after the click that ended it.
EDIT_LAG_SECONDS = 0.25


@cache
def change_streamlit() -> None:
    _finish_callbacks()
    _start_runs_outside_containers()
    _explain_failed_saves()
    with suppress(AttributeError):  # A later Streamlit may do this another way.
        _download_after_the_run()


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


def _start_runs_outside_containers() -> None:
    """A click just as a fragment ends would draw the whole page inside that fragment's container.

    The page then goes blank, or the browser refuses it.
    """
    usual = ScriptRunner._run_script

    def run(runner: ScriptRunner, *args: Any, **named: Any) -> None:
        context_dg_stack.set(get_default_dg_stack_value())
        usual(runner, *args, **named)

    ScriptRunner._run_script = run  # type: ignore[method-assign, assignment]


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


def _download_after_the_run() -> None:
    """A click on a download also ends an edit, which runs the page.

    That run would take the button's file away, or save the edit only after the file was made.
    """
    handle, drop = AppSession._handle_backend_operation_request, MediaFileManager._drop_deferred_id

    async def handle_later(session: AppSession, request: Any) -> None:
        if request.HasField("deferred_file"):
            await asyncio.sleep(EDIT_LAG_SECONDS)
            deadline = time.monotonic() + DOWNLOAD_WAIT_SECONDS
            while session._scriptrunner and time.monotonic() < deadline:
                await asyncio.sleep(0.02)
        await handle(session, request)

    def drop_later(manager: Any, file_id: str) -> None:
        # Streamlit asks again after every run.
        entry, now = manager._deferred_callables.get(file_id, {}), time.monotonic()
        if now > entry.setdefault("kept until", now + DOWNLOAD_GRACE_SECONDS):
            drop(manager, file_id)

    AppSession._handle_backend_operation_request = handle_later  # type: ignore[method-assign, assignment]
    MediaFileManager._drop_deferred_id = drop_later  # type: ignore[method-assign, assignment]
