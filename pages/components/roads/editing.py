"""Changes to the open scenario's roads, and what they do."""

import threading
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import streamlit as st

from pages.components.text import escape_markdown
from pages.components.workspace import Workspace
from solver import InputError, Scenario
from solver.model.entities import Block
from solver.model.errors import refusal
from solver.workspace.database import database
from solver.workspace.jobs import JobGroup
from solver.workspace.pool import pool
from solver.workspace.roads import IMPORT, router_of, with_imported_roads

if TYPE_CHECKING:
    from solver.roads.router import Router

ROAD_EDITS = ("block", "flood", "unblock", "slow")
_LEAST_REACH_METRES = 10
_submitting = threading.Lock()


def take_imported_roads(workspace: Workspace) -> None:
    """Put the open scenario on the roads that its import has prepared, whatever the page."""
    group = JobGroup(workspace.store, IMPORT, workspace.saved)
    for job in group.jobs():
        if job.state != "done" or not (workspace.scenario and (output := group.output(job))):
            continue
        name = job.options["name"]
        try:
            db, scenario = workspace.store.db, workspace.scenario
            workspace.edit(with_imported_roads(db, scenario, job.options, output))
            outcome = f"Trips now follow the roads of {name}."
        except InputError as error:
            workspace.notices.append(outcome := f"{name} was not imported. {error}")
        group.clear()
        st.toast(escape_markdown(outcome), icon=":material/route:")


def edited_roads(scenario: Scenario, edit: Mapping[str, Any]) -> Scenario:
    """The workspace works out the times when it stores this."""
    if not (router := router_of(database(), scenario)):
        raise refusal("This scenario has no roads here.", "Import an extract first.")
    from solver.roads.times import check_sites

    check_sites(scenario)
    match edit["action"]:
        case "slow":
            return scenario.replace(roads=[scenario.roads[0].replace(slowdown=edit["times"])])
        case "unblock":
            return scenario.replace(blocks=[b for b in scenario.blocks if b.name != edit["name"]])
    return scenario.replace(blocks=[*scenario.blocks, new_block(router, edit, scenario.blocks)])


def new_block(router: "Router", gesture: Mapping[str, Any], others: tuple[Block, ...]) -> Block:
    """The block that a click or an outline means, or `InputError`."""
    from solver.roads.blocks import flooded_area, named_apart, nearest_block

    corners = [(lon, lat) for lon, lat in gesture["corners"]]
    if gesture["action"] == "flood":
        return named_apart(flooded_area(corners), others)
    reach = max(gesture["reach"], _LEAST_REACH_METRES)
    # Street tiles show more roads than our own map does.
    for rank in (gesture["rank"], None):
        if block := nearest_block(router.network, corners[0], reach, rank):
            return named_apart(block, others)
    raise refusal("There is no road there.", "Click on a road, or zoom in to see the smaller ones.")


def effect_of_blocks(workspace: Workspace) -> dict[str, Any] | None:
    """Who is cut off, and which trips are longer. Its `cost` is None until a job has found it."""
    scenario, saved = workspace.scenario, workspace.saved
    if not (scenario and saved and (router := router_of(database(), scenario))):
        return None
    from solver.roads.effects import own_time_sentences, trip_sentences, without_blocks
    from solver.roads.findings import cut_off

    answer = {"version": saved.version, "cut_off": cut_off(scenario), "cost": None, "trips": []}
    group = JobGroup(workspace.store, "road-cost", saved)
    try:
        own_times = own_time_sentences(scenario, router)
    except InputError as error:
        return answer | {"cost": [str(error)]}
    with _submitting:
        if not any(job.fingerprint == scenario.fingerprint for job in group.jobs()):
            group.clear()
            group.submit("road_cost", {"unblocked": without_blocks(scenario, router)})
            pool(workspace.store.db).wake()
        jobs = group.jobs()
    for job in jobs:
        answer["trips"] = trip_sentences(scenario, job.options["unblocked"]) + own_times
        if not job.active:
            answer["cost"] = group.output(job) or ["No plan could be made. The Plan page says why."]
    return answer
