"""Learn the problem by hand, step through its methods, read its model, and set homework."""

from importlib import import_module
from pathlib import Path

import streamlit as st

from pages.components.frame import frame

# A lesson is imported only when chosen, as some load a solver.
LESSONS = {
    "The problem": "problem",
    "Methods": "methods",
    "The model": "model",
    "Complexity": "complexity",
    "Homework": "homework",
}

frame("Learn")
st.html(Path(__file__).parent / "components" / "learn" / "learn.css")
bar = st.container(horizontal=True, vertical_alignment="center")
lesson = bar.segmented_control(
    "Lesson",
    list(LESSONS),
    default="The problem",
    required=True,
    key="lesson",
    label_visibility="collapsed",
)
bar.space("stretch")
import_module(f"pages.components.learn.{LESSONS[lesson]}").show(bar)
