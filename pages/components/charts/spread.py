"""The spread of a plan's weighted lateness over random replays."""

import numpy as np
import plotly.graph_objects as go

from pages.components.charts.base import HOVER, hover, new_figure
from pages.components.colours import Theme, translucent
from pages.components.text import counted, number
from solver.model.arrays import Floats

BINS = 30


def spread(totals: Floats, planned: float, theme: Theme) -> go.Figure:
    low, high = min(planned, totals.min()), max(planned, totals.max())
    counts, edges = np.histogram(totals, BINS, (low, max(high, low + 1)))
    bars = go.Bar(
        x=((edges[:-1] + edges[1:]) / 2).tolist(),
        y=counts.tolist(),
        width=0.92 * (edges[1] - edges[0]),
        marker_color=translucent(theme.accent, 0.75),
        hovertext=[
            hover(f"{number(left)} to {number(right)} h", counted(count, "replay"))
            for left, right, count in zip(edges, edges[1:], counts.tolist(), strict=False)
        ],
        hovertemplate=HOVER,
        showlegend=False,
    )
    plan = go.Scatter(
        name=f"The plan: {number(planned)} h",
        x=[planned, planned],
        y=[0, 1.05 * counts.max()],
        mode="lines",
        line={"color": theme.text, "dash": "dash", "width": 2},
        hoverinfo="skip",
    )
    return new_figure(
        [bars, plan],
        theme,
        320,
        showlegend=True,
        xaxis={"title": "Weighted lateness", "ticksuffix": " h", "nticks": 6},
        yaxis={"title": "Replays", "fixedrange": True},
    )
