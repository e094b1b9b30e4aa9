"""Run a tabletop exercise: release the news, watch the tables, and print the report."""

import streamlit as st

from pages.components.exercise import board
from pages.components.exercise.facilitator import facilitate
from pages.components.exercise.lobby import OPEN, lobby
from pages.components.frame import frame
from pages.components.store.exercises import Sitting

workspace = frame("Exercise")
st.html(board.STYLE)
board.show_refusal()
sittings = {sitting.id: sitting for sitting, *_ in Sitting.all(workspace.shelf)}
if sitting := sittings.get(workspace.setting(OPEN)):
    facilitate(workspace, sitting)
else:
    lobby(workspace)
