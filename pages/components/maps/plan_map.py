"""The plan on a map, at one moment or played through, with what each team and DC is doing."""

from collections.abc import Collection, Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any

import streamlit as st

from pages.components.board.drawing import drawing
from pages.components.maps import leaflet
from pages.components.maps.basemap_view import bounds_of
from pages.components.maps.ground import ground_answers, ground_data
from pages.components.outbox import last_message
from pages.components.selection import selected_hospital, take_selection
from solver import Plan, Scenario
from solver.analysis.explain import Explanation
from solver.analysis.stock import stock_levels
from solver.board.whereabouts import phases
from solver.model.situation import Situation
from solver.model.wording import clock, item_among, units

HEIGHT = 480
_HERE = Path(__file__).parent


@st.fragment
def plan_map(
    scenario: Scenario,
    plan: Plan,
    at: float | None = None,
    height: int = HEIGHT,
    states: Mapping[str, str] | None = None,
    *,
    highlight: Collection[str] = (),
    explanation: Explanation | None = None,
    key: str = "plan-map",
) -> None:
    """With `at`, the map shows that hour, and cannot be played.

    `states` has what the plan cannot tell about a team or DC, such as that it is closed.
    """
    key = f"{key}-{hash(tuple(team.position for team in scenario.teams))}-{scenario.geographic}"
    message = last_message(key)
    data = (
        scene(scenario, plan, explanation)
        | ground_data(scenario)
        | {
            "key": key,
            "at": at,
            "height": height,
            "states": list((states or {}).items()),
            "highlight": sorted(highlight),
            "answers": ground_answers(message.get("questions", {})) | take_selection(key),
            "selected": selected_hospital(),
            "heard": message.get("id"),
            "receipts": {},
        }
    )
    script = leaflet.script(_HERE / "js" / "main.js")
    styles = leaflet.styles(_HERE.parent / "js" / "parts.css", _HERE / "plan_map.css")
    component = st.components.v2.component("relief_plan_map", js=script, css=styles)
    component(key=key, data=data, on_message_change=lambda: None)


def scene(scenario: Scenario, plan: Plan, explanation: Explanation | None) -> dict[str, Any]:
    """The board's drawing, with where it all is."""
    drawn = drawing(Situation(scenario, plan), plan, explanation)
    for team in drawn["teams"]:
        visits = [visit for visit in plan.visits if visit.team == team["name"]]
        team["phases"] = [phase._asdict() for phase in phases(team["name"], visits, team["rest"])]
    west, _, east, _ = bounds_of(site.position for site in scenario.sites.values())
    return drawn | {
        "end": max((visit.finish for visit in plan.visits), default=0.0),
        "geographic": scenario.geographic,
        "middle": (west + east) / 2,
        "sites": [(name, site.position) for name, site in scenario.sites.items()],
        "dcs": [{"name": dc.name, "stock": _stock(scenario, plan, dc.name)} for dc in scenario.dcs],
        "shipments": _shipments(scenario, plan),
    }


def _stock(scenario: Scenario, plan: Plan, dc: str) -> list[tuple[float, float]]:
    """The units of all items together, from each hour at which they change."""
    changes = []
    for item in scenario.items:
        level = 0.0
        for hour, now, _ in stock_levels(scenario, plan, dc, item):
            changes.append((hour, now - level))
            level = now
    changes.sort(key=lambda change: change[0])
    totals = accumulate(change for _, change in changes)
    return [(hour, round(total, 6)) for (hour, _), total in zip(changes, totals, strict=True)]


def _shipments(scenario: Scenario, plan: Plan) -> list[dict[str, Any]]:
    """Those that travel together are one."""
    loads: dict[tuple[str, str, float, float], list[str]] = {}
    for s in plan.shipments:
        load = f"{units(round(s.quantity, 2), item_among(s.item, scenario.items))} from {s.batch}"
        loads.setdefault((s.dc, s.hospital, s.departure, s.arrival), []).append(load)
    return [
        {
            "dc": dc,
            "hospital": hospital,
            "departure": departure,
            "arrival": arrival,
            "facts": [*load, f"There at {clock(arrival, scenario.settings.start)}"],
        }
        for (dc, hospital, departure, arrival), load in loads.items()
    ]
