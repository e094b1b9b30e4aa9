"""The plan from each side: one function a tab. Only the open tab is drawn."""

import threading
from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st
from cachetools import LRUCache, cached

from pages.components.charts.allocation import allocation
from pages.components.charts.base import show_chart
from pages.components.charts.gantt import gantt
from pages.components.charts.stock import stock
from pages.components.colours import Theme, current_theme
from pages.components.maps.plan_map import plan_map
from pages.components.results.advice import advice
from pages.components.results.handouts import handouts
from pages.components.results.solved import Solved
from pages.components.results.stress import stress
from pages.components.results.tables import shipment_table, show_table
from pages.components.results.why import lateness
from pages.components.widgets import pick_one

# Past these, a chart shows a part at a time.
MOST_ROWS = 100
MOST_DCS = 4


def schedule(solved: Solved) -> None:
    plan = solved.result.plan
    if not plan.visits:
        st.caption("No team has any work in this plan.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        rows = st.segmented_control(
            "Rows",
            ["By team", "By hospital"],
            default="By hospital" if len(plan.visits) <= 12 else "By team",
            required=True,
            key=f"gantt-rows-{len(plan.visits) <= 12}",
            label_visibility="collapsed",
        )
        by_hospital, teams = rows == "By hospital", list(plan.routes)
        shown = teams
        if len(teams) > 1:
            shown = pick_one("team", teams, must=by_hospital and len(plan.visits) > MOST_ROWS)
    figure = _gantt(solved, tuple(shown), current_theme(), by_hospital)
    show_chart(figure, "gantt", "Each team's travel, waiting and service over time")


# Most of the page's time goes into this figure, and it is the same at every visit.
@cached(LRUCache(32), lambda s, *view: (s.job.fingerprint, s.result.plan, *view), threading.Lock())
def _gantt(solved: Solved, teams: tuple[str, ...], theme: Theme, by_hospital: bool) -> go.Figure:
    visits = [visit for visit in solved.result.plan.visits if visit.team in teams]
    return gantt(solved.scenario, visits, theme, by_hospital=by_hospital)


def supplies(solved: Solved) -> None:
    scenario, plan, theme = solved.scenario, solved.result.plan, current_theme()
    if not plan.shipments:
        st.caption("This plan ships nothing.")
        return
    stocked = {batch.dc for batch in scenario.batches}
    dcs = [dc.name for dc in scenario.dcs if dc.name in stocked]
    if len(dcs) > MOST_DCS:
        dcs = pick_one("DC", dcs, must=True)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        st.markdown("#### Which batch feeds which hospital")
        figure = allocation(scenario, plan, dcs, theme)
        show_chart(figure, "allocation", "Each batch, cut into its shipments")
    with right:
        st.markdown("#### Stock at each DC")
        show_chart(stock(scenario, plan, dcs, theme), "stock", "Each DC's stock over time")
    st.markdown("#### Shipments")
    show_table(shipment_table(scenario, plan, dcs))


VIEWS: dict[str, Callable[[Solved], None]] = {
    "Schedule": schedule,
    "Lateness and why": lateness,
    "What would help": advice,
    "Supplies": supplies,
    "Map": lambda solved: plan_map(solved.scenario, solved.result.plan),
    "Stress test": stress,
    "Handouts": handouts,
}


@st.fragment
def views(solved: Solved) -> None:
    if st.session_state.pop("new_plan", False):
        st.session_state["plan-view"] = "Schedule"
    tabs = st.tabs(list(VIEWS), key="plan-view", on_change="rerun")
    for tab, view in zip(tabs, VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                view(solved)
