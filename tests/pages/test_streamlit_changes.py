"""Orders of events that a browser meets only by chance."""

import asyncio
from types import SimpleNamespace

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.testing.v1 import AppTest

from pages.components import streamlit_changes


def clicked_as_a_fragment_ends():
    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    from pages.components.streamlit_changes import change_streamlit

    change_streamlit()
    run, runs = get_script_run_ctx(), st.session_state.setdefault("runs", [])
    requests = run.script_requests

    def click_then_take_the_next_request():
        del requests.on_scriptrunner_ready
        requests.request_rerun(RerunData())
        return requests.on_scriptrunner_ready()

    @st.fragment
    def pulse():
        if run.fragment_ids_this_run:
            runs.append("fragment")
            requests.on_scriptrunner_ready = click_then_take_the_next_request

    runs.append("sidebar" if st.text("The page")._root_container else "page")
    with st.sidebar:
        pulse()
    if len(runs) == 1:
        (fragment,) = run.fragment_storage._fragments
        requests.request_rerun(RerunData(fragment_id=fragment))


def test_a_page_is_not_drawn_inside_the_fragment_that_ran_before_it():
    app = AppTest.from_function(clicked_as_a_fragment_ends, default_timeout=120).run()
    assert app.session_state.runs == ["page", "fragment", "page"]


def test_a_download_waits_for_an_edit_that_arrives_just_after_it(monkeypatch):
    session, click, events = SimpleNamespace(_scriptrunner=None), BackMsg(), []
    click.backend_operation_request.deferred_file.file_id = "report"

    async def make_file(session, request):
        events.append("file")

    async def edit():
        await asyncio.sleep(0.05)
        session._scriptrunner = "running"
        await asyncio.sleep(0.3)
        events.append("saved")
        session._scriptrunner = None

    async def both():
        download = AppSession._handle_backend_operation_request
        await asyncio.gather(edit(), download(session, click.backend_operation_request))

    monkeypatch.setattr(AppSession, "_handle_backend_operation_request", make_file)
    monkeypatch.setattr(MediaFileManager, "_drop_deferred_id", MediaFileManager._drop_deferred_id)
    streamlit_changes._download_after_the_run()
    asyncio.run(both())
    assert events == ["saved", "file"]
