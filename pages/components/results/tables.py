"""Plans as tables for the screen."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.colours import current_theme
from pages.components.text import number, units
from solver import Plan, Result, Scenario
from solver.analysis.duty import duties
from solver.analysis.trucks import Trip, truck_hours, trucks_at_once
from solver.files.summary import clock_time
from solver.model.wording import item_name

# Two plans treat a hospital alike if its lateness differs by less than this, 18 seconds.
SAME_HOURS = 0.005


def visit_table(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """Every hospital: the unserved, then the latest first."""
    stops = {name: stop for route in plan.routes.values() for stop, name in enumerate(route, 1)}
    teams = duties(scenario, plan)
    rows: list[dict[str, Any]] = [
        {"Hospital": name, "Outcome": "Not served"} for name in plan.unserved
    ]
    rows += [
        {
            "Hospital": visit.hospital,
            "Outcome": "Late" if visit.late else "On time",
            "Late by (h)": visit.tardiness,
            "Priority": visit.weight,
            "Team": visit.team,
            "Stop": stops[visit.hospital],
            "Waits (h)": teams[visit.team].hours(visit.arrival, visit.start),
            **_times(scenario, Starts=visit.start, Finishes=visit.finish, Due=visit.due),
        }
        for visit in sorted(plan.visits, key=lambda visit: (-visit.tardiness, visit.start))
    ]
    return pd.DataFrame(rows)


def trip_table(scenario: Scenario, trips: Sequence[Trip]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "From": trip.dc,
            "Truck": trip.truck,
            "To": trip.hospital,
            **_times(scenario, Leaves=trip.departure, Arrives=trip.arrival),
            "Load": _load(scenario, trip),
            "Batches": ", ".join(dict.fromkeys(shipment.batch for shipment in trip.shipments)),
        }
        for trip in trips
    )


def truck_table(trips: Sequence[Trip]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "DC": dc,
            "Trucks at once": trucks,
            "Trips": len(own := [trip for trip in trips if trip.dc == dc]),
            "Driving, one way (h)": truck_hours(own),
        }
        for dc, trucks in trucks_at_once(trips).items()
    )


def team_table(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Team": duty.team,
            "Stops": len(duty.visits),
            "Driving (h)": duty.driving,
            "Waiting (h)": duty.waiting,
            "Longest without rest (h)": duty.longest,
            **_times(scenario, Leaves=duty.visits[0].departure, Done=duty.visits[-1].finish),
        }
        for duty in duties(scenario, plan).values()
    )


def difference_table(scenario: Scenario, results: Mapping[str, Result]) -> pd.DataFrame:
    """Hours late under each plan, for hospitals where they differ. Empty cells are unserved."""
    lateness = {
        f"{name} (h)": {visit.hospital: visit.tardiness for visit in result.plan.visits}
        for name, result in results.items()
    }
    known = [{*r.plan.unserved, *(v.hospital for v in r.plan.visits)} for r in results.values()]
    shared = [h for h in scenario.hospitals if all(h.name in names for names in known)]
    names = pd.Index([hospital.name for hospital in shared], name="Hospital")
    table = pd.DataFrame(lateness, index=names, dtype=float)
    spread = table.max(axis=1) - table.min(axis=1)
    sometimes_unserved = table.isna().any(axis=1) & table.notna().any(axis=1)
    table.insert(0, "Priority", [hospital.weight for hospital in shared])
    table["Difference (h)"] = spread.mask(sometimes_unserved)
    differing = table[sometimes_unserved | (spread > SAME_HOURS)]
    return differing.sort_values(
        "Difference (h)", ascending=False, na_position="first"
    ).reset_index()


def show_table(table: pd.DataFrame, *, rows: int = 12, empty: str = "") -> None:
    """A grid draws its cells as plain text, so names need no escaping here."""
    formats: dict[str, Any] = {}
    for name, column in table.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            formats[str(name)] = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm")
        elif str(name).startswith("Chance"):
            formats[str(name)] = st.column_config.ProgressColumn(
                format="%.1f %%", min_value=0, max_value=100, color=current_theme().late
            )
        elif str(name).endswith("(h)"):
            formats[str(name)] = st.column_config.NumberColumn(format="%.2f")
    st.dataframe(
        table,
        hide_index=True,
        column_config=formats,
        placeholder=empty,
        height="content" if len(table) <= rows else 35 * (rows + 1) + 3,
    )


def _times(scenario: Scenario, **times: float) -> dict[str, Any]:
    if scenario.settings.start:
        moments = {name: clock_time(scenario, hour) for name, hour in times.items()}
        return {name: when and when.replace(tzinfo=None) for name, when in moments.items()}
    return {f"{name} (h)": hour if hour < math.inf else None for name, hour in times.items()}


def _load(scenario: Scenario, trip: Trip) -> str:
    totals: defaultdict[str | None, float] = defaultdict(float)
    for shipment in trip.shipments:
        totals[shipment.item] += shipment.quantity
    if scenario.items == (None,):
        return units(totals[None])
    return ", ".join(f"{number(amount, 2)} {item_name(item)}" for item, amount in totals.items())
