"""The map editor: a Leaflet component, and what it is told on each run."""

import math
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import streamlit as st

from pages.components.colours import TEAM_COLOURS, ink_on
from pages.components.editor.columns import TITLES
from pages.components.editor.map_messages import RECEIPTS, answers, apply_edits
from pages.components.maps import leaflet
from pages.components.maps.basemap_view import bounds_of
from pages.components.maps.ground import ground_data
from pages.components.outbox import last_message
from pages.components.workspace import Workspace
from solver import Scenario
from solver.model.clocks import zone_name
from solver.model.edits import APPROXIMATE, is_at_town_centre
from solver.model.rule_cells import common_shift, rule_cells
from solver.workspace.store import Saved

IMPORT_TAB = "Import sites or stock"
TIMES_TAB = "Import travel times"
TABS_KEY = "network-tab"
_HERE = Path(__file__).parent
_STYLES = (_HERE / "editor.css", _HERE.parent / "roads" / "blocks.css")


def open_tab() -> str:
    return st.session_state.get(TABS_KEY, TITLES["hospitals"])


def take_map_edits(workspace: Workspace) -> None:
    """Store what the map has sent. Call it before anything on the page reads the scenario."""
    if refusal := apply_edits(workspace, last_message(_key(workspace)).get("edits", ())):
        st.session_state.map_refusal = refusal


@st.fragment
def map_editor(workspace: Workspace, shown: Saved | None, tab: str) -> None:
    """The map's messages run only this, which is what makes an edit quick.

    `shown` is the version on the rest of the page. When that is behind, the map asks for a run of
    the whole page at the first pause in the planner's clicks. `tab` is the one that was drawn.
    """
    workspace.refresh()
    take_map_edits(workspace)
    scenario, message = workspace.scenario, last_message(_key(workspace))
    behind = workspace.saved != shown
    if scenario is None or shown is None or workspace.scenario_id != shown.id:
        st.rerun()
    # A change of tab can arrive together with a message of the map, and then only this runs.
    if open_tab() != tab:
        st.rerun()
    if behind and "page" in message.get("questions", {}):
        st.rerun()
    data = ground_data(scenario) | {
        "version": workspace.saved and workspace.saved.version,
        "slowdown": scenario.roads[0].slowdown if scenario.roads else 1,
        "times_tab": TIMES_TAB,
        "timed": bool(scenario.travel_times),
        "scenario": workspace.scenario_id,
        "network": _network(scenario),
        "can_undo": workspace.can_undo,
        "can_redo": workspace.can_redo,
        "behind": behind,
        "heard": message.get("id"),
        "receipts": workspace.draft(RECEIPTS) or {},
        "refusal": st.session_state.get("map_refusal"),
        "answers": answers(workspace, message.get("questions", {})),
        "import_tab": IMPORT_TAB,
    }
    # Registered on each run, as the registry belongs to the runtime and not to this module.
    script, styles = leaflet.script(_HERE / "js" / "main.js"), leaflet.styles(*_STYLES)
    component = st.components.v2.component("relief_editor", js=script, css=styles)
    component(key=_key(workspace), data=data, on_message_change=lambda: None)


def _key(workspace: Workspace) -> str:
    return f"map-{workspace.scenario_id}"


def _network(scenario: Scenario) -> dict[str, Any]:
    tables = {table: _rows(scenario, table) for table in ("hospitals", "dcs", "batches", "teams")}
    west, _, east, _ = bounds_of(site.position for site in scenario.sites.values())
    return tables | {
        "geographic": scenario.geographic,
        "middle": (west + east) / 2,
        "start": _start(scenario.settings.start),
        "shift": common_shift(scenario),
        "colours": [(colour, ink_on(colour)) for colour in TEAM_COLOURS],
    }


def _rows(scenario: Scenario, table: str) -> list[dict[str, Any]]:
    rules = rule_cells(scenario, table)
    return [
        {
            key: cell
            for key in type(row).model_fields
            if (cell := getattr(row, key)) not in (None, math.inf)
        }
        | rules.get(row.name, {})
        | ({APPROXIMATE: row.extra[APPROXIMATE]} if is_at_town_centre(row.extra) else {})
        for row in getattr(scenario, table)
    ]


def _start(start: datetime | None) -> dict[str, Any] | None:
    """With no zone, the map reads and shows the clock as UTC."""
    if start is None:
        return None
    zone = zone_name(start)
    return {
        "seconds": (start if zone else start.replace(tzinfo=UTC)).timestamp(),
        "zone": zone or "UTC",
    }
