"""The stress test: how the plan fares when times stray from it."""

import numpy as np
import pandas as pd
import streamlit as st

from pages.components.charts.base import show_chart
from pages.components.charts.spread import spread
from pages.components.colours import current_theme
from pages.components.results.solved import Solved
from pages.components.results.tables import show_table
from pages.components.results.wording import sentences
from pages.components.text import counted, escape_markdown, number
from pages.components.widgets import remembered
from pages.components.workspace import current_workspace
from solver.analysis.stress import REPLAYS, Replays, Uncertainty, stress_test
from solver.model.wording import some_names

AT_RISK = 0.25
_FACTOR = "Each one takes its planned time times a lognormal factor with mean 1 and this deviation."
_DELAY = "Each one is late by an exponential time with this mean, and never early."
# For each field of `Uncertainty`: its label, the screen's units to one of its own, step and help.
SIZES = {
    "travel": ("Trips vary by (%)", 100, 5.0, _FACTOR),
    "service": ("Services vary by (%)", 100, 5.0, _FACTOR),
    "batch": ("Mean batch delay (h)", 1, 0.5, f"{_DELAY} Stock at time zero is on time."),
    "release": ("Mean team delay (h)", 1, 0.5, _DELAY),
}


def stress(solved: Solved) -> None:
    plan, workspace = solved.result.plan, current_workspace()
    if not plan.visits:
        st.caption("No team has any work in this plan.")
        return
    answer = st.empty()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        uncertainty = Uncertainty(**{field: _size(field) for field in SIZES})
        early = remembered(
            st.toggle,
            "Ship as soon as a batch is in",
            "stress_ship_early",
            workspace.setting("stress_ship_early", False),
            help="Otherwise a shipment leaves at its planned time, which is the last that will do.",
        )
    seed = workspace.setting("seed", 0)
    # Only the first test with shifts is slow enough to show this: it has code to compile.
    with answer, st.spinner("Replaying the plan"):
        replays = stress_test(solved.scenario, plan, uncertainty, ship_early=early, seed=seed)
    answer.markdown(_answer(replays))
    left, right = st.columns([2, 3], gap="medium")
    with left:
        figure = spread(replays.totals, plan.objective, current_theme())
        show_chart(figure, "spread", "Weighted lateness over the replays")
    with right:
        show_table(_table(replays), rows=8)
    st.caption(
        f"{REPLAYS:,} replays with the same routes and shipments, and no replanning. Trip and "
        "service times are lognormal around the planned time. Delays are exponential. All are "
        "independent, so a storm that slows every road at once would do more harm."
        + " Teams keep to their shifts, so a small delay can cost a night."
        * bool(solved.scenario.shifts)
    )


def _size(field: str) -> float:
    (label, scale, step, about), setting = SIZES[field], f"stress_{field}"
    value = float(current_workspace().setting(setting, scale * getattr(Uncertainty(), field)))
    limits = {"min_value": 0.0, "max_value": 500.0, "step": step, "format": "%g"}
    remembered(st.number_input, label, setting, value, help=about, width=185, **limits)
    return value / scale


def _answer(replays: Replays) -> str:
    low, middle, high = map(number, np.quantile(replays.totals, [0.1, 0.5, 0.9]))
    chance, visits = replays.chance_late, replays.plan.visits
    likely = (visits[row] for row in np.argsort(-chance) if chance[row] >= AT_RISK)
    risky = [visit.hospital for visit in likely if not visit.late]
    unserved = len(replays.plan.unserved)
    return sentences(
        f"**Weighted lateness is typically {middle} h, and between {low} and {high} h in 8 "
        "replays of 10.**",
        f"That leaves out the {counted(unserved, 'hospital')} not served." if unserved else "",
        "On time in the plan, but late in at least 1 replay of 4: "
        f"{escape_markdown(some_names(risky, 4))}."
        if risky
        else "",
    )


def _table(replays: Replays) -> pd.DataFrame:
    visits = replays.plan.visits
    typical, bad = np.quantile(replays.tardiness, [0.5, 0.9], axis=1)
    columns = {
        "Hospital": [visit.hospital for visit in visits],
        "Chance of being late": 100 * replays.chance_late,
        "Late in plan (h)": [visit.tardiness for visit in visits],
        "Typically (h)": typical,
        "1 in 10 over (h)": bad,
    }
    return pd.DataFrame(columns).sort_values(
        ["Chance of being late", "Typically (h)"], ascending=False
    )
