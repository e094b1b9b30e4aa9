"""The hospital that is selected. The board, the map and the supplies all mark it."""

from typing import Any

import streamlit as st

from pages.components.outbox import last_message


def selected_hospital() -> str | None:
    return st.session_state.get("selected-hospital")


def take_selection(key: str) -> dict[str, Any]:
    """Note what was selected in the component with this key. Returns the answer for its outbox."""
    question = last_message(key).get("questions", {}).get("selected")
    if question is None:
        return {}
    if st.session_state.get(f"{key}-selection") != question["id"]:
        st.session_state["selected-hospital"] = question["about"]
        st.session_state[f"{key}-selection"] = question["id"]
    return {"selected": {"id": question["id"], "answer": None}}
