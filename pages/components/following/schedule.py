"""The board of an operation, on which only what has not begun can be moved."""

import streamlit as st

from pages.components.board.component import Gesture, show_board, take_gestures
from pages.components.following.actions import current_operation
from pages.components.workspace import current_workspace
from solver.board.supplies import load_solvers
from solver.model.errors import refusal
from solver.workspace.operations import Operation

ACTIONS = ("move", "keep", "undo", "lock", "improve")


def schedule(operation: Operation) -> None:
    key = f"operation-board-{operation.scenario_id}"
    take_gestures(key, _apply, current_workspace())
    if current_operation() != operation:
        st.rerun()
    situation, undone = operation.situation, operation.undone()
    show_board(
        key,
        situation,
        actions=[*ACTIONS, *["unserve"] * bool(situation.plan.unserved)],
        preview=operation.preview(),
        undo=operation.log[-1].text if operation.log[1:] else "",
        redo=undone.text if undone else "",
    )
    load_solvers()


def _apply(gesture: Gesture) -> None:
    if (operation := current_operation()) is None:
        raise refusal("The operation has been ended in another tab.")
    match gesture.action:
        case "move" if gesture.move:
            operation.move(gesture.move)
        case "keep":
            operation.keep()
        case "discard":
            operation.discard()
        case "undo":
            operation.undo()
        case _ if operation.preview():
            raise refusal("Keep or discard the move first.")
        case "redo":
            operation.put_back()
        case "lock" | "unlock":
            operation.lock(gesture.name, gesture.action == "lock")
        case "improve":
            operation.improve()
