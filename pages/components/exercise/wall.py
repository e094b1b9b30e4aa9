"""What the projector shows: the codes to join by, the round in play, or the debrief."""

from textwrap import shorten

import streamlit as st

from pages.components.exercise import common, joining, markup
from pages.components.tags import tag
from solver.exercise import debrief, scores
from solver.exercise.solver_answers import SolverAnswers
from solver.workspace.exercises import StoredExercise

# As much as fits at full size. With more, the letters shrink.
NEWS_LETTERS, ROWS, DEBRIEF_LETTERS, CARDS_ACROSS = 260, 6, 950, 4
DEBRIEF_ROWS = 3


def wall(stored: StoredExercise) -> None:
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
    decided = [table.number for table in tables if debrief.has_decided(game, table.number)]
    rows = debrief.standings(names, answers)
    standings = markup.standings(rows, None if game.ended else decided)
    scale = (
        min(1, (ROWS + 0.3) / len(rows)) if len(rows) <= ROWS + 2 else min(0.8, 10.5 / len(rows))
    )
    board = _scaled(standings, scale, "crowded" * (len(rows) > ROWS + 2))
    news = markup.line(scores.RULE, "rule") if game.ended else _news(answers)
    st.html(tag("div", tag("div", news) + tag("div", board), "wall-round"))


def _news(answers: SolverAnswers) -> str:
    """Of many pieces at once, the last few. The tables have them all."""
    news = answers.game.turns()[-1].news[-3:]
    cards = "".join(markup.inject_card(each.inject, each.after.scenario) for each in news)
    letters = sum(len(each.inject.message) + 110 for each in news) or 1
    scale = min(1, ((NEWS_LETTERS + 110) / letters) ** 0.5)
    return _scaled(cards or markup.line("No news. Time has moved on.", "rule"), scale)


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
    letters = sum(300 + len(play.did + play.why + play.solver_did) for play in plays)
    rows = _scaled(markup.debrief_rows(plays), min(1.1, (DEBRIEF_LETTERS / letters) ** 0.5))
    st.html(title + tag("div", rows, "wall-debrief"))


def _scaled(html: str, scale: float, classes: str = "") -> str:
    return tag("div", html, classes, f"font-size:{max(scale, 0.42):.2f}em")
