"""The facilitator's ratings, findings and corrective actions, and the report that holds them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from pages.components.exercise.common import saved_field
from pages.components.text import counted, escape_markdown, file_name
from solver.exercise import debrief
from solver.exercise.evaluation import (
    ACTION,
    OVERVIEW,
    RATINGS,
    drafted_improvements,
    drafted_strengths,
)
from solver.exercise.solver_answers import SolverAnswers
from solver.workspace.exercises import StoredExercise

WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_RATINGS = {"": "Not rated"} | RATINGS


def report_desk(stored: StoredExercise, answers: SolverAnswers) -> None:
    _download(stored, answers)
    rounds = debrief.rounds([table.name for table in stored.tables()], answers)
    st.markdown("#### Objectives")
    _objectives(stored)
    left, right = st.columns(2, gap="large")
    with left:
        _findings(stored, "Strengths", "strengths", drafted_strengths(rounds))
    with right:
        _findings(stored, "Areas for improvement", "improvements", drafted_improvements(rounds))
    st.markdown("#### Corrective actions")
    _actions(stored)
    left, right = st.columns(2, gap="large")
    with left:
        st.markdown("#### Overview")
        for heading in OVERVIEW:
            _entry(stored, st.text_input, heading, "overview", heading)
    with right:
        st.markdown("#### Participants")
        for table in stored.tables():
            key, save = (
                f"players-{stored.id}-{table.number}",
                partial(stored.name_players, table.number),
            )
            label, hint = escape_markdown(table.name), "Names and organisations"
            saved_field(st.text_input, label, table.players, key, save, placeholder=hint)


def _download(stored: StoredExercise, answers: SolverAnswers) -> None:
    note = "All that you write here is saved, and goes into it. The rest can be edited in Word."
    if not answers.game.ended:
        note = "You can take notes here now. Press **End** to get the report."
    elif waiting := len(answers.still_to_do()):
        note = f"The solver still has {counted(waiting, 'comparison')} to work out."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.download_button(
            "Download the report (Word)",
            stored.report,
            file_name(stored.exercise.name, "-report.docx"),
            WORD,
            key="report",
            type="primary",
            icon=":material/download:",
            on_click="ignore",
            disabled=not answers.game.ended or bool(answers.still_to_do()),
        )
        st.caption(note)


def _objectives(stored: StoredExercise) -> None:
    if not (objectives := stored.exercise.objectives):
        st.caption("There are none yet. Write them under Injects, with the briefing.")
    for place, objective in enumerate(dict.fromkeys(objectives), 1):
        left, right = st.columns(2, gap="large")
        with left:
            label = f"{place}\\. {escape_markdown(objective)}"
            choices = {"options": list(_RATINGS), "format_func": _RATINGS.get}
            _entry(stored, st.selectbox, label, "ratings", objective, **choices)
        with right:
            _entry(
                stored, st.text_area, f"Notes on objective {place}", "notes", objective, height=68
            )


def _entry(
    stored: StoredExercise, widget: Any, label: str, part: str, name: str, **more: Any
) -> None:
    """One entry of a part of the evaluation."""

    def save(value: str) -> None:
        stored.evaluate(**{part: {**getattr(stored.evaluation, part), name: value}})

    value = getattr(stored.evaluation, part).get(name, "")
    saved_field(widget, label, value, f"{part}-{stored.id}-{name}", save, **more)


def _findings(stored: StoredExercise, heading: str, part: str, drafts: Sequence[str]) -> None:
    def write(text: str) -> None:
        stored.evaluate(**{part: text})

    def keep(text: str, kept: bool) -> None:
        others = [each for each in stored.evaluation.dropped if each != text]
        stored.evaluate(dropped=others if kept else [*others, text])

    evaluation = stored.evaluation
    st.markdown(f"#### {heading}")
    label = f"{heading} that you saw, one to a line"
    saved_field(st.text_area, label, getattr(evaluation, part), f"{part}-{stored.id}", write)
    if drafts:
        st.caption("Drafted from the decisions. Those that you tick go in, marked as drafts.")
    for text in dict.fromkeys(drafts):
        kept, key = text not in evaluation.dropped, f"draft-{stored.id}-{hash(text)}"
        saved_field(st.checkbox, escape_markdown(text), kept, key, partial(keep, text), wrap=True)


def _actions(stored: StoredExercise) -> None:
    """There is always one empty row to write in."""

    def save(row: int, heading: str, text: str) -> None:
        actions = [*map(dict, stored.evaluation.actions), {}]
        actions[min(row, len(actions) - 1)][heading] = text
        while actions and not any(actions[-1].values()):
            actions.pop()
        stored.evaluate(actions=actions)

    for row, action in enumerate([*stored.evaluation.actions, {}]):
        for column, heading in zip(st.columns([4, 5, 3, 2, 2]), ACTION, strict=True):
            saved_field(
                column.text_input,
                heading,
                action.get(heading, ""),
                f"action-{stored.id}-{row}-{heading}",
                partial(save, row, heading),
                label_visibility="collapsed" if row else "visible",
            )
