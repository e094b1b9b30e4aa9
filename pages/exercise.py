"""Run a tabletop exercise: release the news, watch the tables, debrief, and write the report."""

import streamlit as st

from pages.components.exercise import common
from pages.components.exercise.facilitator import facilitate
from pages.components.exercise.lobby import lobby, open_exercise, take_handed_files
from pages.components.frame import frame

workspace = frame("Exercise")
st.html(common.STYLE)
take_handed_files(workspace)
common.show_refusal()
if stored := open_exercise(workspace):
    facilitate(workspace, stored)
else:
    lobby(workspace)
