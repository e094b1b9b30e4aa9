"""One table's view of an exercise. It opens no workspace, and knows only released injects."""

import streamlit as st

from pages.components.exercise import board, markup
from pages.components.exercise.deciding import decision_panel
from pages.components.frame import brand, set_up
from pages.components.tags import text_table
from pages.components.text import clock, counted, escape_markdown, number
from solver.exercise import review
from solver.exercise.play import Decision, Step
from solver.workspace.database import database
from solver.workspace.exercises import Seat

PANEL_HEIGHT = 335

set_up("Your table")
st.html(board.STYLE)
with st.container(key="top-bar"):
    brand()
seat = Seat.find(database(), st.query_params.get("t"))
if seat is None:
    st.subheader("This link leads to no table")
    st.markdown("Ask the facilitator for your table's link, and open the whole of it.")
    st.stop()

board.follow_changes(seat.version, seat.version())
board.show_refusal()
if not (track := seat.track()):
    st.subheader(escape_markdown(seat.exercise.name))
    board.briefing(seat.exercise)
    st.info("The opening plan is being made. This page goes on by itself.")
    st.stop()

moment = track[-1]
situation, ended = moment.situation, isinstance(moment.event, Step) and moment.event.ends
with st.container(horizontal=True, vertical_alignment="center"):
    st.html(markup.clock_heading(situation, f"{seat.name} · {seat.exercise.name}", ended))
    late, unserved = len(situation.plan.late_visits), len(situation.plan.unserved)
    st.html(
        '<div class="exercise-clock table-score"><p class="quiet">Your weighted lateness</p>'
        f'<h2>{number(situation.rank.objective)} h<span class="quiet">'
        f"{counted(late, 'hospital')} late, {unserved} unserved</span></h2></div>"
    )

left, right = st.columns(2)
with left.container(border=True, height=PANEL_HEIGHT):
    if cards := board.news_cards(track):
        st.html("".join(cards))
    board.briefing(seat.exercise)
with right.container(border=True, height="stretch", gap="xsmall"):
    if ended:
        st.markdown("**Decisions are closed.** The facilitator has the after-action report.")
    else:
        decision_panel(seat, moment)

views = [*board.VIEWS, "Your decisions"]
view = st.segmented_control(
    "View", views, default="Gantt chart", required=True, label_visibility="collapsed"
)
if view in board.VIEWS:
    board.show_view(view, situation, 480)
else:
    start = situation.scenario.settings.start
    rows = [
        (clock(each.situation.now, start), each.event.summary, review.score(each.situation.rank))
        for each in track
        if isinstance(each.event, Decision)
    ]
    st.html(text_table(("When", "Decision", "Score after it"), rows))
