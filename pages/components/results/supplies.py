"""Which batch feeds which hospital, each DC's stock, and the trucks' trips."""

import streamlit as st

from pages.components.charts.allocation import allocation
from pages.components.charts.base import show_chart
from pages.components.charts.stock import stock
from pages.components.colours import current_theme
from pages.components.results.solved import Solved
from pages.components.results.tables import show_table, trip_table, truck_table
from pages.components.text import escape_markdown
from pages.components.widgets import pick_one
from solver import Plan, Scenario
from solver.analysis.trucks import truck_trips
from solver.model.wording import item_name

# Past these, the charts show one DC at a time, and the items are a list.
MOST_DCS = 4
MOST_ITEMS_IN_A_ROW = 6


def supplies(solved: Solved, selected: str | None = None) -> None:
    """`selected` names a hospital whose shipments are marked."""
    scenario, plan, theme = solved.scenario, solved.result.plan, current_theme()
    if not plan.shipments:
        st.caption("This plan ships nothing.")
        return
    dcs, item = _choice(scenario, plan, selected)
    if any(shipment.hospital == selected for shipment in plan.shipments):
        st.caption(escape_markdown(f"Outlines and diamonds mark what goes to {selected}."))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        st.markdown("#### Which batch feeds which hospital")
        if any(item in scenario.holds(b.name) for b in scenario.batches if b.dc in dcs):
            figure = allocation(scenario, plan, dcs, theme, item, selected)
            show_chart(figure, "allocation", "Each batch, cut into its shipments")
        else:
            st.caption(escape_markdown(f"No batch here holds any {item_name(item)}."))
    with right:
        st.markdown("#### Stock at each DC")
        figure = stock(scenario, plan, dcs, theme, item, selected)
        show_chart(figure, "stock", "Each DC's stock over time")
    trips = truck_trips(scenario, plan)
    st.markdown("#### Trucks")
    show_table(truck_table(trips))
    st.caption("A truck takes one trip, whatever its load, and is free again once it is back.")
    st.markdown("#### Trips")
    show_table(trip_table(scenario, [trip for trip in trips if trip.dc in dcs]))


def _choice(scenario: Scenario, plan: Plan, selected: str | None) -> tuple[list[str], str | None]:
    """The DCs and the item to draw. At first, those that the selected hospital draws on."""
    stocked = {batch.dc for batch in scenario.batches}
    dcs = [dc.name for dc in scenario.dcs if dc.name in stocked]
    drawn = [s for s in plan.shipments if s.hospital == selected]
    items = scenario.items
    if len(items) == 1 and len(dcs) <= MOST_DCS:
        return dcs, items[0]
    place = items.index(drawn[0].item) if drawn else 0
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(dcs) > MOST_DCS:
            dcs.sort(key=lambda dc: all(shipment.dc != dc for shipment in drawn))
            dcs = pick_one("DC", dcs, must=True)
        names = [item_name(item) for item in items]
        if len(items) > MOST_ITEMS_IN_A_ROW:
            place = st.selectbox(
                "Item",
                range(len(items)),
                place,
                names.__getitem__,
                label_visibility="collapsed",
                width=240,
            )
        elif len(items) > 1:
            place = st.segmented_control(
                "Item",
                range(len(items)),
                default=place,
                format_func=lambda number: escape_markdown(names[number]),
                required=True,
                label_visibility="collapsed",
            )
    return dcs, items[place]
