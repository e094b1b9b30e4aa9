"""Changes to Streamlit, for which it has no setting. tests/browser/test_hosting.py has each."""

import asyncio
import time
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st
from streamlit import error_util
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.state import SafeSessionState

from pages.components.widgets import show_faults
from solver.workspace.database import SaveError

# How long a download waits for its page to end a run, and how long an earlier run's button works.
DOWNLOAD_WAIT_SECONDS, DOWNLOAD_GRACE_SECONDS = 10, 30


@cache
def change_streamlit() -> None:
    _finish_callbacks()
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
        deadline = time.monotonic() + DOWNLOAD_WAIT_SECONDS * request.HasField("deferred_file")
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
