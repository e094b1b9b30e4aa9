"""Run a tabletop exercise: release the news, watch the tables, and print the report."""

import streamlit as st

from pages.components.exercise import board
from pages.components.exercise.facilitator import facilitate
from pages.components.exercise.lobby import OPEN, lobby
from pages.components.frame import frame
from solver.workspace.exercises import StoredExercise

workspace = frame("Exercise")
st.html(board.STYLE)
board.show_refusal()
exercises = {stored.id: stored for stored, *_ in StoredExercise.all(workspace.store)}
if stored := exercises.get(workspace.setting(OPEN)):
    facilitate(workspace, stored)
else:
    lobby(workspace)
