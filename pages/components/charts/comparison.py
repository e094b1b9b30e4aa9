"""Several plans' weighted lateness side by side."""

from collections.abc import Mapping

import plotly.graph_objects as go

from pages.components.charts.base import label, new_figure, row_axis
from pages.components.colours import Theme, translucent
from pages.components.text import number
from solver import Result


def comparison(results: Mapping[str, Result], theme: Theme) -> go.Figure:
    """Each bar is cut where the best plan ends, so what a solver loses stands apart."""
    values = [result.objective for result in results.values()]
    best, rows = min(values), list(range(len(values)))
    shared = {"orientation": "h", "y": rows, "width": 0.6, "hoverinfo": "skip"}
    traces = [
        go.Bar(
            name="Best plan",
            x=[best] * len(rows),
            marker_color=translucent(theme.accent, 0.75),
            **shared,
        ),
        go.Bar(
            name="On top of that",
            base=best,
            x=[value - best for value in values],
            marker={"color": theme.late, "pattern": {"shape": "/", "size": 7, "solidity": 0.7}},
            text=[f"{number(value)} h" for value in values],
            textposition="outside",
            textfont={"color": theme.text},
            constraintext="none",
            cliponaxis=False,
            **shared,
        ),
    ]
    return new_figure(
        traces,
        theme,
        90 + 44 * len(rows),
        xaxis={
            "range": [0, 1.3 * max(values) or 1],
            "ticksuffix": " h",
            "nticks": 5,
            "showgrid": True,
            "fixedrange": True,
        },
        yaxis=row_axis([label(name) for name in results]),
    )
