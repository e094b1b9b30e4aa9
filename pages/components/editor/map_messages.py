"""What the map sends: numbered edits to store, and questions about the world."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from pages.components.editor.columns import in_headings
from pages.components.maps.basemap import coarse_world
from pages.components.maps.basemap_outlines import outlines
from pages.components.maps.basemap_towns import towns_in
from pages.components.maps.basemap_view import WORLD, View
from pages.components.workspace import Workspace
from solver import InputError, Scenario
from solver.files.gazetteer import find_towns
from solver.model import edits

# The last edit taken from each map. It is stored, so that a restart repeats none.
RECEIPTS = "map-receipts"
_MAPS_REMEMBERED = 20
# How many windows across are sent, so that a short pan needs no new ground.
_AROUND = 2.2


def apply_edits(workspace: Workspace, sent: Iterable[Mapping[str, Any]]) -> dict[str, str] | None:
    """Store each edit once, as one step to undo. Returns the last refusal, if there is one."""
    refusal = None
    receipts = workspace.draft(RECEIPTS) or {}
    for edit in sent:
        sender, number = edit["sender"], edit["number"]
        if workspace.scenario is None or number <= receipts.get(sender, 0):
            continue
        try:
            if edit["action"] == "undo":
                workspace.undo()
            elif edit["action"] == "redo":
                workspace.redo()
            else:
                workspace.edit(_edited(workspace.scenario, edit))
        except InputError as error:
            faults = (in_headings(replace(fault, row=None)) for fault in error.faults[:3])
            refusal = {"id": f"{sender}-{number}", "text": "\n".join(map(str, faults))}
        receipts.pop(sender, None)
        receipts = dict([*receipts.items(), (sender, number)][-_MAPS_REMEMBERED:])
        workspace.save_draft(RECEIPTS, receipts)
    return refusal


def _edited(scenario: Scenario, edit: Mapping[str, Any]) -> Scenario:
    match edit["action"]:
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


def answers(questions: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    return {
        topic: {"id": question["id"], "answer": _answer(topic, question["about"])}
        for topic, question in questions.items()
    }


def _answer(topic: str, about: Any) -> Any:
    if topic == "page":
        return None
    if topic == "towns":
        return [town._asdict() for town in find_towns(about)]
    world = {"bounds": WORLD, "outlines": coarse_world()} if about["world"] else None
    return {"near": _ground(View(**about["view"])), "world": world}


@lru_cache(8)
def _ground(view: View) -> dict[str, Any]:
    bounds = view.bounds(_AROUND)
    towns = [town[:3] for town in towns_in(view, _AROUND)]
    return {"bounds": bounds, "outlines": outlines(bounds, view.pixel), "towns": towns}
