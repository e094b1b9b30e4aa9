"""Run a tabletop exercise: release the news, watch the tables, debrief, and write the report."""

import streamlit as st

from pages.components.exercise import common
from pages.components.exercise.facilitator import facilitate
from pages.components.exercise.lobby import OPEN, lobby, take_handed_files
from pages.components.frame import frame
from solver.workspace.exercises import StoredExercise

workspace = frame("Exercise")
st.html(common.STYLE)
take_handed_files(workspace)
common.show_refusal()
exercises = {stored.id: stored for stored, *_ in StoredExercise.all(workspace.store)}
if stored := exercises.get(workspace.setting(OPEN)):
    facilitate(workspace, stored)
else:
    lobby(workspace)
