"""What the projector shows: the codes to join by, the round in play, or the debrief."""

from pathlib import Path
from textwrap import shorten

import streamlit as st

from pages.components.exercise import common, joining, markup
from pages.components.tags import tag
from solver.exercise import debrief, scores
from solver.exercise.solver_answers import SolverAnswers
from solver.workspace.exercises import StoredExercise

CARDS_ACROSS, DEBRIEF_ROWS = 4, 3
# With more, each plan in the standings has one line instead of two.
ROOMY_ROWS = 8
_FIT = (Path(__file__).parent / "fit.js").read_text(encoding="utf-8")


def wall(stored: StoredExercise) -> None:
    with st.container(key="fit"):
        st.components.v2.component("relief_fit", js=_FIT, isolate_styles=False)(key="fitting")
    answers, room = stored.solver_answers(), stored.room
    if answers is None or room.show_codes or not answers.game.steps:
        _codes(stored)
        return
    game, tables = answers.game, stored.tables()
    names = [table.name for table in tables]
    rounds = {each.number: each for each in debrief.rounds(names, answers)} if game.ended else {}
    if shown := rounds.get(room.shown_round):
        _debrief(shown, room.shown_row)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(markup.round_heading(game.turns(), stored.exercise.name, game.ended))
        common.timer(room)
    rows = debrief.standings(names, answers)
    standings = markup.standings(rows, game, tables)
    board = tag("div", standings, "crowded" * (len(rows) > ROOMY_ROWS))
    news = markup.line(scores.RULE, "rule") if game.ended else _news(answers)
    st.html(tag("div", tag("div", news, "fit") + tag("div", board, "fit"), "wall-round"))


def _news(answers: SolverAnswers) -> str:
    """Of many pieces at once, the last few. The tables have them all."""
    news = answers.game.turns()[-1].news[-3:]
    cards = "".join(markup.inject_card(each.inject, each.after.scenario) for each in news)
    return cards or markup.line("No news. Time has moved on.", "rule")


def _codes(stored: StoredExercise) -> None:
    address, tables = joining.room_address(stored.room.address), stored.tables()
    cards = "".join(
        joining.code_card("✓ " * t.joined + t.name, joining.table_link(address, t), t.code)
        for t in tables
    )
    rows = 1 if len(tables) <= CARDS_ACROSS else 2 if len(tables) <= 12 else 3
    layout = f"--across:{-(-len(tables) // rows)};--rows:{rows}"
    how = markup.line(f"Scan your table's code, or go to {joining.to_type(address)}", "how")
    title = tag("div", markup.line(stored.exercise.name, "name") + how, "wall-title")
    st.html(title + tag("div", cards, "wall-codes", layout))


def _debrief(shown: debrief.Round, first: int) -> None:
    news = shown.news or " ".join(inject.message for inject in shown.injects)
    news = shorten(news, 85, placeholder="…")
    title = tag("div", markup.line(shown.title, "name") + markup.line(news, "how"), "wall-title")
    plays = shown.distinct[first:][:DEBRIEF_ROWS] or shown.distinct[:DEBRIEF_ROWS]
    st.html(title + tag("div", tag("div", markup.debrief_rows(plays), "fit"), "wall-debrief"))
