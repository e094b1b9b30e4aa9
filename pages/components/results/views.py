"""The plan from each side: one function a tab. Only the open tab is drawn."""

from collections.abc import Callable

import streamlit as st

from pages.components.charts.allocation import allocation
from pages.components.charts.base import show_chart
from pages.components.charts.gantt import gantt
from pages.components.charts.stock import stock
from pages.components.charts.tardiness import tardiness
from pages.components.colours import current_theme
from pages.components.maps.plan_map import plan_map
from pages.components.results.solved import Solved
from pages.components.results.tables import shipment_table, show_table, visit_table
from pages.components.text import counted

# Past these, a chart shows a part at a time.
MOST_ROWS = 100
MOST_LATE = 40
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
            shown = _pick("team", teams, must=by_hospital and len(plan.visits) > MOST_ROWS)
    visits = [visit for visit in plan.visits if visit.team in shown]
    figure = gantt(solved.scenario, visits, current_theme(), by_hospital=by_hospital)
    show_chart(figure, "gantt", "Each team's travel, waiting and service over time")


def lateness(solved: Solved) -> None:
    late = solved.result.plan.late_visits
    if late:
        figure = tardiness(solved.scenario, late[:MOST_LATE], current_theme())
        show_chart(figure, "tardiness", "Hours late for each late hospital, worst first")
    if len(late) > MOST_LATE:
        st.caption(f"These are the worst {MOST_LATE} of {counted(len(late), 'late hospital')}.")
    st.markdown("#### Every hospital")
    show_table(visit_table(solved.scenario, solved.result.plan))


def supplies(solved: Solved) -> None:
    scenario, plan, theme = solved.scenario, solved.result.plan, current_theme()
    if not plan.shipments:
        st.caption("This plan ships nothing.")
        return
    stocked = {batch.dc for batch in scenario.batches}
    dcs = [dc.name for dc in scenario.dcs if dc.name in stocked]
    if len(dcs) > MOST_DCS:
        dcs = _pick("DC", dcs, must=True)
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
    "Lateness": lateness,
    "Supplies": supplies,
    "Map": lambda solved: plan_map(solved.scenario, solved.result.plan),
}


@st.fragment
def views(solved: Solved) -> None:
    tabs = st.tabs(list(VIEWS), key="view", on_change="rerun")
    for tab, view in zip(tabs, VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                view(solved)


def _pick(noun: str, names: list[str], must: bool) -> list[str]:
    """One of the names, or all of them unless one `must` be picked."""
    name = st.selectbox(
        f"Show one {noun}",
        names,
        index=0 if must else None,
        placeholder=f"All {noun}s",
        label_visibility="collapsed",
        width=240,
    )
    return names if name is None else [name]
