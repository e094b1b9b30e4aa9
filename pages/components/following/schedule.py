"""The board of an operation, on which only what has not begun can be moved."""

from dataclasses import dataclass

import streamlit as st

from pages.components.board.component import Gesture, show_board, take_gestures
from pages.components.following.actions import current_operation
from solver.board.moves import Move, Preview
from solver.board.supplies import load_solvers
from solver.model.errors import refusal
from solver.replanning.resupply import Resupplied
from solver.workspace.operations import Operation, supplies_proof

ACTIONS = ("move", "keep", "undo", "pin", "improve")


@dataclass(frozen=True)
class _Trial:
    """Moves that are not kept yet. They lapse when the operation no longer stands at `basis`."""

    basis: tuple[int, float]
    moves: tuple[Move, ...]
    result: Resupplied


def schedule(operation: Operation) -> None:
    key = f"operation-board-{operation.scenario_id}"
    trials: dict[str, _Trial] = st.session_state.setdefault("operation-trials", {})
    take_gestures(key, lambda gesture: _apply(gesture, trials))
    if current_operation() != operation:
        st.rerun()
    preview, undo = None, operation.log[-1].text if operation.log[1:] else ""
    if trial := _trial(operation, trials):
        situation, proved = trial.result
        preview = Preview(trial.moves, situation.plan, supplies_proof(proved))
    actions = [*ACTIONS, *["unserve"] * bool(operation.situation.plan.unserved)]
    show_board(key, operation.situation, actions=actions, preview=preview, undo=undo)
    load_solvers()


def _trial(operation: Operation, trials: dict[str, _Trial]) -> _Trial | None:
    trial = trials.get(operation.scenario_id)
    return trial if trial and trial.basis == operation.version else None


def _apply(gesture: Gesture, trials: dict[str, _Trial]) -> None:
    if (operation := current_operation()) is None:
        raise refusal("The operation has been ended in another tab.")
    trial = _trial(operation, trials)
    if gesture.action == "move" and gesture.move:
        moves = (*(trial.moves if trial else ()), gesture.move)
        trials[operation.scenario_id] = _Trial(operation.version, moves, operation.try_moves(moves))
        return
    trials.pop(operation.scenario_id, None)
    if trial and gesture.action in ("keep", "pin", "unpin", "improve"):
        operation.keep_moves(trial.moves, trial.result)
        operation = current_operation() or operation
    match gesture.action:
        case "pin" | "unpin":
            operation.pin(gesture.name, gesture.action == "pin")
        case "improve":
            operation.improve()
        case "undo" if not trial:
            operation.take_back()
