"""The injects that are still to come: write, edit, upload and save them."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.exercise.board import attempt
from pages.components.text import clock, file_name
from pages.components.widgets import show_faults
from pages.components.workspace import current_workspace
from solver import Fault, InputError, ReliefError, Scenario
from solver.exercise.play import Game, Step, digest
from solver.files.cells import as_text
from solver.files.exercises import exercise_to_dict
from solver.files.injects import inject_row, injects_csv, parse_injects, read_rows
from solver.files.json_text import json_bytes
from solver.model.errors import refusal
from solver.replanning.injects import ADDS, KINDS, MESSAGE, Inject, known_names
from solver.workspace.exercises import StoredExercise

_COLUMNS = {
    "number": "No.",
    "time": "Time (hour)",
    "type": "Type",
    "target": "Concerns",
    "value": "Value",
    "to": "To",
    "message": "Message",
    "from": "From",
    "expected": "Expected response",
}
_POSITION = {"lat": "Latitude", "lon": "Longitude", "x": "x", "y": "y"}
_FIELDS = {
    "batch_added": {"arrival": "Arrival (hour)", "quantity": "Quantity"},
    "hospital_added": {
        "demand": "Demand",
        "service_time": "Service (hours)",
        "due": "Due (hour)",
        "weight": "Priority",
    },
    "team_added": {"release": "Ready at (hour)"},
}
_LABELS: dict[str, Any] = _COLUMNS | _POSITION | {"dc": "DC"}
_LABELS |= {key: label for fields in _FIELDS.values() for key, label in fields.items()}


def inject_desk(stored: StoredExercise, game: Game) -> None:
    pending, exercise = stored.pending(), stored.exercise
    st.markdown("#### Add an inject")
    _form(stored, game, pending)
    st.markdown("#### Still to come")
    _editor(stored, pending)
    if pending and not game.ended:
        _out_of_turn(stored, game, pending)

    def upload() -> None:
        st.session_state.inject_file_error = None
        if file := st.session_state["inject-file"]:
            warn = current_workspace().notices.append
            kept = [] if st.session_state["inject-replace"] else stored.pending()
            try:
                injects = parse_injects(file.getvalue(), exercise.scenario, warn=warn)
                stored.set_pending([*kept, *injects])
            except ReliefError as error:
                st.session_state.inject_file_error = error

    left, right = st.columns(2)
    file = left.file_uploader(
        "Upload injects: CSV, workbook or JSON, in our columns or an HSEEP MSEL's",
        key="inject-file",
        on_change=upload,
    )
    if file and (error := st.session_state.get("inject_file_error")):
        with left:
            show_faults(error, "No injects were added")
    left.checkbox("An upload replaces the injects still to come", key="inject-replace")
    script = replace(exercise, injects=tuple(stored.script()))
    for label, data, suffix in (
        ("Save the injects (CSV)", injects_csv(script.injects), "-injects.csv"),
        ("Save the exercise (JSON)", json_bytes(exercise_to_dict(script)), "-exercise.json"),
    ):
        name = file_name(exercise.name, suffix)
        right.download_button(label, data, name, icon=":material/download:", on_click="ignore")


def _form(stored: StoredExercise, game: Game, pending: list[Inject]) -> None:
    scenario = game.track()[-1].situation.scenario
    with st.container(horizontal=True):
        kind = st.selectbox("Type", KINDS, format_func=_type_label, key="inject-type", width=200)
        time = st.text_input("Time (hour)", placeholder="Now", key="inject-time", width=130)
        row = _fields(kind, scenario, pending)
        row.update(time=time.strip() or game.clock, type=kind)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row["message"] = st.text_input("Message to the tables", key="inject-message")
        row["expected"] = st.text_input(
            "Expected response (only you see it)", key="inject-expected"
        )
        added = st.button("Add", icon=":material/add:", key="inject-add")
    if not added:
        return
    try:
        if kind == MESSAGE and not row["message"].strip():
            raise refusal("Write the message first, or choose another type.")
        stored.set_pending([*pending, *read_rows([row], scenario)])
    except InputError as error:
        show_faults(InputError(_in_form(fault, kind) for fault in error.faults), "It was not added")
    else:
        st.toast("Added to the injects still to come.")
        st.rerun()


def _in_form(fault: Fault, kind: str) -> Fault:
    """The fault, placed by its field's label."""
    labels = _LABELS | {"target": _target_label(kind), "value": KINDS[kind].value.capitalize()}
    return Fault(fault.problem, fault.mend, column=labels.get(fault.column or ""))


def _target_label(kind: str) -> str:
    if kind in ADDS:
        return "Name"
    return "From" if kind == "road_slowed" else _type_label(KINDS[kind].target)


def _type_label(kind: str) -> str:
    return kind.replace("_", " ").capitalize().replace("Dc", "DC")


def _fields(kind: str, scenario: Scenario, pending: list[Inject]) -> dict[str, Any]:
    about, names, row = KINDS[kind], known_names(scenario), {}
    for inject in pending:
        if inject.added:
            names[KINDS[inject.type].target].add(inject.target)

    def choose(label: str, what: str) -> str | None:
        return st.selectbox(label, sorted(names[what]), None, key=f"inject-{label}", width=240)

    fields = {"value": about.value.capitalize()} if about.value else {}
    if kind in ADDS:
        position = ("lat", "lon") if scenario.geographic else ("x", "y")
        fields = {"target": _target_label(kind), **_FIELDS[kind]}
        if kind == "batch_added":
            row["dc"] = choose("DC", "DC")
        else:
            fields |= {key: _POSITION[key] for key in position}
    elif kind == "road_slowed":
        row |= {"target": choose(_target_label(kind), "site"), "to": choose("To", "site")}
    elif about.target:
        row["target"] = choose(_target_label(kind), about.target)
    for key, label in fields.items():
        row[key] = st.text_input(label, key=f"inject-{kind}-{key}", width=150).strip()
    return row


def _editor(stored: StoredExercise, pending: list[Inject]) -> None:
    rows = [{key: as_text(cell) for key, cell in inject_row(each).items()} for each in pending]
    columns = list(dict.fromkeys([*_COLUMNS, *(key for row in rows for key in row)]))
    frame = pd.DataFrame(rows, columns=columns, dtype="string").fillna("")
    edited = st.data_editor(
        frame,
        key=f"injects-{digest(pending)}",
        num_rows="dynamic",
        hide_index=True,
        column_config={
            **{key: _LABELS.get(key, _type_label(key)) for key in columns},
            "type": st.column_config.SelectboxColumn(
                "Type", options=list(KINDS), format_func=lambda kind: _type_label(str(kind))
            ),
            "message": st.column_config.TextColumn("Message", width="large"),
        },
    ).fillna("")
    if (cells := edited.to_dict("records")) == frame.to_dict("records"):
        return
    try:
        injects = read_rows(cells, stored.exercise.scenario)
        if injects != pending:
            stored.set_pending(injects)
            st.rerun()
    except ReliefError as error:
        show_faults(error, "These changes are not saved yet")


def _out_of_turn(stored: StoredExercise, game: Game, pending: list[Inject]) -> None:
    scenario = stored.exercise.scenario

    def label(index: int) -> str:
        inject = pending[index]
        when = clock(inject.time, scenario.settings.start)
        return f"{index + 1}. {when}: {inject.headline(scenario)}"

    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = (pending[st.selectbox("Out of turn", range(len(pending)), format_func=label)],)
        for name, step in (
            ("Release it now", Step(game.clock, released=chosen)),
            ("Skip it", Step(game.clock, skipped=chosen)),
        ):
            st.button(name, on_click=attempt, args=(stored.take_step, step, len(game.steps)))
