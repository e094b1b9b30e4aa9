"""The log of an operation, and its files."""

import streamlit as st

from pages.components.following.actions import attempt
from pages.components.tags import text_table
from pages.components.text import clock, escape_markdown, file_name, number
from solver.files.injects import injects_csv
from solver.files.json_text import json_bytes
from solver.files.situations import situation_to_dict
from solver.workspace.operations import Entry, Operation


def log(operation: Operation) -> None:
    start = operation.situation.scenario.settings.start
    with st.container(horizontal=True):
        if st.button(
            "Take back the last", icon=":material/undo:", disabled=len(operation.log) == 1
        ):
            attempt(operation.take_back)
            st.rerun()
        if (undone := operation.undone()) and st.button(
            "Put it back", icon=":material/redo:", help=escape_markdown(undone.text)
        ):
            attempt(operation.put_back)
            st.rerun()
        with st.popover("End the operation", icon=":material/delete:"):
            st.markdown("This deletes the log. Download it first, if you want to keep it.")
            if st.button("End it and delete the log"):
                operation.end()
                st.rerun()
    rows = (
        (clock(entry.time, start), entry.text, " ".join(entry.notices), _score(entry), entry.proof)
        for entry in reversed(operation.log)
    )
    heads = ("When", "What happened", "Notes", "Weighted lateness", "The plan after it")
    st.html(text_table(heads, rows, "operation-log"))


def _score(entry: Entry) -> str:
    unserved = f", {entry.unserved:,} not served" if entry.unserved else ""
    return f"{number(entry.lateness)} h{unserved}"


def downloads(operation: Operation) -> None:
    """Each file is built only when it is asked for."""
    situation = operation.situation
    files = {
        "The reports (CSV)": ("-reports.csv", lambda: injects_csv(operation.reports())),
        "The plan now (JSON)": ("-now-plan.json", lambda: json_bytes(situation_to_dict(situation))),
        "The network now (JSON)": ("-now.json", lambda: json_bytes(situation.scenario.to_dict())),
    }
    with st.popover("Download", icon=":material/download:"):
        for label, (suffix, build) in files.items():
            name = file_name(situation.scenario.name, suffix)
            st.download_button(label, build, name, on_click="ignore", width="stretch")
