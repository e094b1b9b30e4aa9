"""What the map sends: numbered edits to store, and questions about the world."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pages.components.editor.columns import in_headings
from pages.components.maps.ground import Questions, ground_answers
from pages.components.outbox import apply_once
from pages.components.roads.editing import ROAD_EDITS, edited_roads, effect_of_blocks
from pages.components.workspace import Workspace
from solver import InputError, Scenario
from solver.files.gazetteer import find_towns
from solver.model import edits

# The last edit taken from each map. It is stored, so that a restart repeats none.
RECEIPTS = "map-receipts"


def apply_edits(workspace: Workspace, sent: Iterable[Mapping[str, Any]]) -> dict[str, str] | None:
    """Store each edit once, as one step to undo. Returns the last refusal, if there is one."""
    refusal = None

    def apply(edit: Mapping[str, Any]) -> None:
        nonlocal refusal
        try:
            if edit["action"] == "undo":
                workspace.undo()
            elif edit["action"] == "redo":
                workspace.redo()
            elif workspace.scenario:
                workspace.edit(_edited(workspace.scenario, edit))
        except InputError as error:
            faults = (in_headings(replace(fault, row=None)) for fault in error.faults[:3])
            text = "\n".join(map(str, faults))
            refusal = {"id": f"{edit['sender']}-{edit['number']}", "text": text}

    apply_once(sent, apply, workspace, RECEIPTS)
    return refusal


def _edited(scenario: Scenario, edit: Mapping[str, Any]) -> Scenario:
    match edit["action"]:
        case action if action in ROAD_EDITS:
            return edited_roads(scenario, edit)
        case "add":
            return edits.add(scenario, edit["table"], edit["row"])
        case "change":
            return edits.change(scenario, edit["table"], edit["name"], edit["fields"])
        case "delete":
            return edits.delete(scenario, edit["table"], edit["name"])
        case "visit":
            return edits.visit(scenario, edit["team"], edit["hospital"], edit.get("after"))
        case "skip":
            return edits.assign(scenario, dict.fromkeys(edit["hospitals"]))
    raise ValueError(f"Unknown edit: {edit['action']}")


def answers(workspace: Workspace, questions: Questions) -> dict[str, Any]:
    own = {
        "page": lambda about: None,
        "towns": lambda about: [town._asdict() for town in find_towns(about)],
        "effect": lambda about: effect_of_blocks(workspace),
    }
    return ground_answers(questions) | {
        topic: {"id": question["id"], "answer": own[topic](question["about"])}
        for topic, question in questions.items()
        if topic in own
    }
