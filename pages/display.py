"""An exercise on the projector. It opens no workspace, and knows only released injects."""

import streamlit as st

from pages.components.exercise import common
from pages.components.exercise.wall import wall
from pages.components.frame import set_up
from solver.workspace.database import database
from solver.workspace.exercises import find_display

set_up("Display")
st.html(common.STYLE)
if (stored := find_display(database(), st.query_params.get("d"))) is None:
    st.switch_page("pages/table.py")
common.follow_changes(stored.version, stored.version())
with st.container(key="wall"):
    wall(stored)
