"""The debrief, a round at a time. The display can follow it."""

from dataclasses import replace

import streamlit as st

from pages.components.exercise import markup
from pages.components.exercise.common import saved_field
from pages.components.exercise.wall import DEBRIEF_ROWS
from pages.components.text import escape_markdown
from solver.exercise import debrief
from solver.exercise.solver_answers import SolverAnswers
from solver.workspace.exercises import StoredExercise

STANDINGS = -1


def debrief_desk(stored: StoredExercise, answers: SolverAnswers) -> None:
    names = [table.name for table in stored.tables()]
    rounds = {each.number: each for each in debrief.rounds(names, answers)}
    if not rounds:
        st.markdown("Once you have released an inject, each round can be gone through here.")
        return

    def show(number: int) -> None:
        stored.change_room(lambda room: replace(room, shown_round=number, shown_row=0))

    chosen = stored.room.shown_round
    with st.container(horizontal=True, vertical_alignment="center"):
        saved_field(
            st.pills,
            "Round",
            chosen if chosen in rounds else STANDINGS,
            f"round-{stored.id}",
            show,
            options=[STANDINGS, *rounds],
            format_func=lambda number: rounds[number].name if number in rounds else "Standings",
            required=True,
            label_visibility="collapsed",
        )
        st.caption(f"The display follows this choice{' after End' * (not answers.game.ended)}.")
    if chosen not in rounds:
        st.html(markup.standings(debrief.standings(names, answers), answers.game))
        return
    scenario = stored.exercise.scenario
    cards = [markup.inject_card(each, scenario, private=True) for each in rounds[chosen].injects]
    st.html("".join(cards))
    if len(plays := rounds[chosen].distinct) > DEBRIEF_ROWS:
        pages = {at: plays[at : at + DEBRIEF_ROWS] for at in range(0, len(plays), DEBRIEF_ROWS)}
        saved_field(
            st.pills,
            "On the display",
            stored.room.shown_row if stored.room.shown_row in pages else 0,
            f"rows-{stored.id}-{chosen}",
            lambda row: stored.change_room(lambda room: replace(room, shown_row=row)),
            options=list(pages),
            format_func=lambda at: escape_markdown("; ".join(play.table for play in pages[at])),
            required=True,
        )
    st.html(markup.debrief_rows(plays))
