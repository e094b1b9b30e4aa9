"""The injects that are still to come: write, edit, upload and save them."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from pages.components.exercise.common import attempt, saved_field
from pages.components.exercise.markup import inject_card
from pages.components.exercise.upload import ADDED, PANEL, upload_panel
from pages.components.imports.common import waiting
from pages.components.news_form import in_form, kind_label, moment_field, news_fields, read_news
from pages.components.tags import tag
from pages.components.text import bullets, clock, file_name, shorten
from pages.components.widgets import show_faults
from solver import InputError, ReliefError, Scenario
from solver.exercise.evaluation import lines
from solver.exercise.play import Game, Step, digest
from solver.exercise.script import without_effect
from solver.files.cells import as_text
from solver.files.exercises import exercise_to_dict
from solver.files.injects import inject_row, injects_csv, read_rows
from solver.files.json_text import json_bytes
from solver.replanning.injects import KINDS, MESSAGE, Inject
from solver.workspace.exercises import StoredExercise

_TO_COME, _UPLOAD = "Still to come", "Upload an events list"
_COLUMNS = {
    "number": "No.",
    "time": "Time (hour)",
    "type": "Type",
    "target": "Concerns",
    "value": "Value",
    "to": "Road to",
    "message": "Message",
    "from": "From",
    "expected": "Expected response",
}


def inject_desk(stored: StoredExercise, game: Game) -> None:
    pending, key = stored.pending(), f"inject-tab-{st.session_state.setdefault(ADDED, 0)}"
    first = _UPLOAD if waiting(PANEL) or not stored.script() else _TO_COME
    views = {
        _TO_COME: lambda: _to_come(stored, game, pending),
        "Edit or delete": lambda: _editor(stored, pending),
        "Add one": lambda: _form(stored, game, pending),
        _UPLOAD: lambda: upload_panel(stored),
        "Briefing and objectives": lambda: _about(stored),
    }
    tabs = st.tabs([*views], default=st.session_state.get(key, first), key=key, on_change="rerun")
    # Only the open one is drawn, so the form is empty again for the next inject.
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def _to_come(stored: StoredExercise, game: Game, pending: list[Inject]) -> None:
    scenario, idle = stored.exercise.scenario, without_effect(game, pending)
    if idle:
        said = [f"{_label(at, pending[at], scenario)}. {why}" for at, why in idle.items()]
        st.warning(f"**Unless the plans change, these change nothing:**\n{bullets(said)}")
    cards = "".join(inject_card(inject, scenario, private=True) for inject in pending)
    st.html(tag("div", cards or "<p>There are none. Add one, or upload a list.</p>", "script"))
    with st.container(horizontal=True):
        if pending and not game.ended:
            with st.popover("Release or skip out of turn"):
                _out_of_turn(stored, game, pending)
        _save(stored)


def _about(stored: StoredExercise) -> None:
    exercise, key = stored.exercise, f"about-{stored.id}"

    def rename(name: str) -> None:
        stored.describe(name=name.strip() or exercise.name)

    saved_field(st.text_input, "Name", exercise.name, f"{key}-name", rename, max_chars=200)
    left, right = st.columns(2)
    saved_field(
        left.text_area,
        "Briefing for the players",
        exercise.briefing,
        f"{key}-briefing",
        lambda text: stored.describe(briefing=text),
        height=200,
        placeholder=exercise.scenario.description,
    )
    saved_field(
        right.text_area,
        "Objectives, one to a line",
        "\n".join(exercise.objectives),
        f"{key}-objectives",
        lambda text: stored.describe(objectives=lines(text)),
        height=200,
    )


def _save(stored: StoredExercise) -> None:
    def exercise_file() -> bytes:
        return json_bytes(
            exercise_to_dict(replace(stored.exercise, injects=tuple(stored.script())))
        )

    for label, data, suffix in (
        ("Save the injects (CSV)", lambda: injects_csv(stored.script()), "-injects.csv"),
        ("Save the exercise (JSON)", exercise_file, "-exercise.json"),
    ):
        name = file_name(stored.exercise.name, suffix)
        st.download_button(label, data, name, icon=":material/download:", on_click="ignore")


def _label(index: int, inject: Inject, scenario: Scenario) -> str:
    when = clock(inject.time, scenario.settings.start)
    what = shorten(inject.message, 60) if inject.type == MESSAGE else inject.headline(scenario)
    return f"No. {inject.number or index + 1}, {when}: {what}"


def _form(stored: StoredExercise, game: Game, pending: list[Inject]) -> None:
    scenario = game.track()[-1].situation.scenario
    row = news_fields(scenario, pending, "inject", game.clock)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        time = moment_field("Time", scenario, "inject-time", help="Leave it empty for now.")
        row["time"] = game.clock if time is None else time
        row["message"] = st.text_input("Message to the tables", key="inject-message")
        row["expected"] = st.text_input(
            "Expected response (only you see it)", key="inject-expected"
        )
        added = st.button("Add", icon=":material/add:", key="inject-add")
    if not added:
        return
    try:
        stored.set_pending([*pending, read_news(row, scenario)])
    except InputError as error:
        faults = in_form(error, row) if error.faults[0].table else error
        show_faults(faults, "It was not added")
    else:
        st.session_state[ADDED] += 1
        st.rerun()


def _editor(stored: StoredExercise, pending: list[Inject]) -> None:
    rows = [{key: as_text(cell) for key, cell in inject_row(each).items()} for each in pending]
    columns = list(dict.fromkeys([*_COLUMNS, *(key for row in rows for key in row)]))
    frame = pd.DataFrame(rows, columns=columns, dtype="string").fillna("")
    st.caption(
        "A message changes no plan until you give it a type, and say what it concerns. "
        "To delete a row, tick it at the left and press Delete."
    )
    edited = st.data_editor(
        frame,
        key=f"injects-{digest(pending)}",
        num_rows="dynamic",
        hide_index=True,
        column_config={
            **{key: _COLUMNS.get(key) or key.replace("_", " ").capitalize() for key in columns},
            "type": st.column_config.SelectboxColumn(
                "Type", options=list(KINDS), format_func=lambda kind: kind_label(str(kind))
            ),
            **dict.fromkeys(("trips", "blocks")),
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
    def label(index: int) -> str:
        return _label(index, pending[index], stored.exercise.scenario)

    chosen = (pending[st.selectbox("Inject", range(len(pending)), format_func=label, width=560)],)
    with st.container(horizontal=True):
        for name, step in (
            ("Release it now", Step(game.clock, released=chosen)),
            ("Skip it", Step(game.clock, skipped=chosen)),
        ):
            st.button(name, on_click=attempt, args=(stored.take_step, step, len(game.steps)))
