"""Plans as tables for the screen."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.colours import current_theme
from solver import Plan, Result, Scenario
from solver.files.summary import clock_time

# Two plans treat a hospital alike if its lateness differs by less than this, 18 seconds.
SAME_HOURS = 0.005


def visit_table(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """Every hospital: the unserved, then the latest first."""
    stops = {name: stop for route in plan.routes.values() for stop, name in enumerate(route, 1)}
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
            "Waits (h)": visit.wait,
            **_times(scenario, Starts=visit.start, Finishes=visit.finish, Due=visit.due),
        }
        for visit in sorted(plan.visits, key=lambda visit: (-visit.tardiness, visit.start))
    ]
    return pd.DataFrame(rows)


def shipment_table(scenario: Scenario, plan: Plan, dcs: Sequence[str]) -> pd.DataFrame:
    """What leaves these DCs, in order of departure."""
    return pd.DataFrame(
        {
            "From": shipment.dc,
            "Batch": shipment.batch,
            "To": shipment.hospital,
            "Units": shipment.quantity,
            **_times(scenario, Leaves=shipment.departure, Arrives=shipment.arrival),
        }
        for shipment in sorted(plan.shipments, key=lambda shipment: shipment.departure)
        if shipment.dc in dcs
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
    return {f"{name} (h)": hour for name, hour in times.items()}
