"""One table's view of an exercise. It opens no workspace, and knows only released injects."""

import streamlit as st

from pages.components.exercise import common
from pages.components.exercise.joining import join_form
from pages.components.exercise.playing import play
from pages.components.frame import brand, set_up
from pages.components.text import escape_markdown
from solver.workspace.database import database
from solver.workspace.exercises import Seat

set_up("Your table")
st.html(common.STYLE)
token = st.query_params.get("t")
if (seat := Seat.find(database(), token)) is None:
    with st.container(key="top-bar"):
        brand()
    join_form(wrong_link=token is not None)
    st.stop()

seat.join()
drawn = seat.version()
if track := seat.track():
    play(seat, track)
else:
    common.follow_changes(seat.version, drawn)
    st.subheader(escape_markdown(seat.exercise.name))
    common.briefing(seat.exercise)
    st.info("The opening plan is being made. This page goes on by itself.")
