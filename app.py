"""The start page: open a sample, a file or an empty map."""

from importlib import import_module

import streamlit as st

from pages.components.frame import frame
from pages.components.own_network import empty_map_card, upload_card
from pages.components.sample_cards import sample_cards
from pages.components.saved_list import saved_list

workspace = frame("Start")
st.html(
    '<div class="intro"><h1>Get teams and supplies to every hospital in time</h1>'
    '<p class="quiet">Work starts only when a team and its supplies are both there. '
    "See who is served when, from which batch, and who is late.</p></div>"
)
with st.container(key="saved"):
    saved_list(workspace)

st.markdown("### Try a sample")
sample_cards(then="pages/plan.py")

st.markdown("### Or plan your own network")
for column, card in zip(st.columns(2), (upload_card, empty_map_card), strict=True):
    with column.container(border=True, height="stretch", vertical_alignment="distribute"):
        card(workspace)

# The page is on screen by now, so the slow imports of the next one cost the reader nothing.
import_module("pages.components.results.views")
