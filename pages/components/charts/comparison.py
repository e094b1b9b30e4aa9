"""Several plans' weighted lateness side by side."""

from collections.abc import Collection, Mapping

import plotly.graph_objects as go

from pages.components.charts.base import label, new_figure, row_axis
from pages.components.colours import Theme, translucent
from pages.components.text import number
from solver import Result


def comparison(
    results: Mapping[str, Result], theme: Theme, serving_less: Collection[str] = ()
) -> go.Figure:
    """Each bar is cut where the best plan ends, so what a solver loses stands apart.

    Plans named in `serving_less` get no bar: leaving hospitals out would only make it shorter.
    """
    totals = {name: each.objective for name, each in results.items() if name not in serving_less}
    best, rows = min(totals.values()), list(range(len(results)))
    values = [totals.get(name, 0.0) for name in results]
    common = [min(best, value) for value in values]
    shared = {"orientation": "h", "y": rows, "width": 0.6, "hoverinfo": "skip"}
    traces = [
        go.Bar(
            name="Best plan",
            x=common,
            marker_color=translucent(theme.accent, 0.75),
            **shared,
        ),
        go.Bar(
            name="On top of that",
            base=common,
            x=[max(0.0, value - best) for value in values],
            marker={"color": theme.late, "pattern": {"shape": "/", "size": 7, "solidity": 0.7}},
            text=[f"{number(totals[n])} h" if n in totals else "Serves less" for n in results],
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
