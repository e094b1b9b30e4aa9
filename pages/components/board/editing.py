"""The board of the Plan page, where a gesture changes the open scenario and its plan."""

from typing import Any

import streamlit as st

from pages.components.board.component import Gesture, show_board, take_gestures
from pages.components.results.advice import ADVICE
from pages.components.results.controls import ROUTE_TIME_LIMIT
from pages.components.results.solved import Solved, plan_to_show
from pages.components.workspace import Workspace, current_workspace
from solver import explain
from solver.board.effects import overall
from solver.board.locks import locked
from solver.board.moves import Preview
from solver.board.suggestions import best_moves
from solver.board.supplies import load_solvers, supply_proof
from solver.files.plans import result_from_dict
from solver.model.errors import refusal
from solver.model.ranking import rank
from solver.model.situation import Situation
from solver.workspace.jobs import JobGroup
from solver.workspace.plan_edits import PlanEdits
from solver.workspace.pool import pool
from solver.workspace.store import ConflictError

ACTIONS = ("move", "keep", "undo", "lock", "suggest")


def take_plan_gestures(solved: Solved) -> None:
    """Apply them, and run the whole page again if `solved` is then no longer the plan to show."""
    workspace = current_workspace()
    offers, before = _offers(workspace), _shown(workspace)[1]
    take_gestures(_key(workspace), lambda gesture: _apply(workspace, gesture, offers), workspace)
    shown, hindrance = _shown(workspace)
    if shown is None or shown.job.id != solved.job.id or hindrance != before:
        st.rerun()


def plan_board(solved: Solved) -> None:
    workspace = current_workspace()
    key, offers, hindrance = _key(workspace), _offers(workspace), _shown(workspace)[1]
    scenario, plan = solved.scenario, solved.result.plan
    situation = Situation(scenario, plan)
    if hindrance:
        show_board(key, situation, explanation=solved.explanation, note=hindrance)
        return
    edits, preview, explanation = _edits(workspace, solved), None, solved.explanation
    if pending := edits.preview():
        moves, result = pending
        preview = Preview(moves, result.plan, supply_proof(result) + _caveat(solved))
        explanation = explain(scenario, result.plan)
    others = preview and any(move.hospital != offers.get("hospital") for move in preview.moves)
    fresh = offers.get("job") == solved.job.id and not others
    undo = edits.next_step("undo")
    # There is a "rest" to improve only once something has been done by hand.
    offered = {"unserve": plan.unserved, "improve": undo or locked(scenario)}
    show_board(
        key,
        situation,
        actions=[*ACTIONS, *(action for action, wanted in offered.items() if wanted)],
        preview=preview,
        offers=(offers["hospital"], offers["moves"]) if fresh else None,
        explanation=explanation,
        undo=undo,
        redo=edits.next_step("redo"),
        note=_improvement(solved),
    )
    load_solvers()


def _apply(workspace: Workspace, gesture: Gesture, offers: dict[str, Any]) -> None:
    solved, hindrance = _shown(workspace)
    if solved is None or hindrance:
        raise refusal(hindrance)
    edits = _edits(workspace, solved)
    try:
        match gesture.action:
            case "move" if gesture.move:
                edits.move(gesture.move)
            case "keep":
                edits.keep()
            case "discard":
                edits.discard()
            case "undo" | "redo":
                edits.step(gesture.action)
            case "lock" | "unlock":
                edits.lock(gesture.name, gesture.action == "lock")
            case "improve":
                _improve(workspace, solved, edits)
            case "suggest" if gesture.name in solved.scenario.sites:
                found = best_moves(solved.scenario, solved.result.plan, gesture.name)
                previews = [Preview((move,), result.plan) for move, result in found]
                offers.update(job=solved.job.id, hospital=gesture.name, moves=previews)
    except ConflictError:
        raise refusal("Another tab has just changed this scenario. Try again.") from None
    finally:
        workspace.refresh()


def _improve(workspace: Workspace, solved: Solved, edits: PlanEdits) -> None:
    # Not the chosen solver: some would only build routes afresh.
    limit = workspace.setting("time_limit", ROUTE_TIME_LIMIT)
    edits.improve({"method": "auto", "time_limit": limit, "seed": workspace.setting("seed", 0)})
    _group(workspace, ADVICE).stop()
    pool(workspace.store.db).wake()


def _shown(workspace: Workspace) -> tuple[Solved | None, str]:
    """The plan as it stands now, and why it cannot be changed, if so."""
    workspace.refresh()
    plans = _group(workspace, "plan")
    jobs = plans.jobs()
    solved = plan_to_show(plans, jobs, workspace.scenario) if workspace.scenario else None
    if any(job.active for job in jobs):
        return solved, "A solve is running. Stops can be moved when it ends."
    if solved is None or not solved.matches(workspace.scenario):
        return solved, "This plan is out of date. Solve again to move its stops."
    return solved, ""


def _edits(workspace: Workspace, solved: Solved) -> PlanEdits:
    assert workspace.saved and workspace.scenario
    return PlanEdits(
        workspace.store, workspace.saved, workspace.scenario, solved.job, solved.result
    )


def _key(workspace: Workspace) -> str:
    return f"board-{workspace.scenario_id}"


def _offers(workspace: Workspace) -> dict[str, Any]:
    """The best moves that were last asked for."""
    return st.session_state.setdefault(f"{_key(workspace)}-offers", {})


def _improvement(solved: Solved) -> str:
    """What Improve the rest has done, if this is its plan."""
    if "start" not in solved.job.options:
        return ""
    before, after = (
        result_from_dict(solved.job.options["start"], solved.scenario).plan,
        solved.result.plan,
    )
    if rank(solved.scenario, after) >= rank(solved.scenario, before):
        return "Improve the rest found no better plan."
    return f"Improved. {overall(before, after)}."


def _group(workspace: Workspace, name: str) -> JobGroup:
    return JobGroup(workspace.store, name, workspace.saved)


def _caveat(solved: Solved) -> str:
    if solved.result.status == "optimal" or solved.result.best_for_routes:
        return ""
    return " The plan before was not proven best, so a gain may owe to its supplies alone."
