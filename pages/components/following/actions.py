"""What the parts of the page share: the operation as it stands, and refusals."""

from collections.abc import Callable

import streamlit as st

from pages.components.widgets import show_faults
from pages.components.workspace import current_workspace
from solver import ReliefError
from solver.workspace.operations import Operation


def current_operation() -> Operation | None:
    workspace = current_workspace()
    return Operation.find(workspace.store, workspace.saved) if workspace.saved else None


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """`show_refusal` says why, if it could not be done."""
    try:
        action(*arguments)
    except ReliefError as error:
        st.session_state.operation_refusal = error


def show_refusal() -> None:
    if error := st.session_state.pop("operation_refusal", None):
        show_faults(error, "Nothing was changed")
