"""Each DC's stock over time."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from pages.components.charts.base import HOVER, TimeAxis, horizon, hover, label, new_figure
from pages.components.colours import Theme, translucent
from pages.components.text import clock, units
from solver import Plan, Scenario
from solver.analysis.stock import stock_levels

PANEL_HEIGHT = 150


def stock(
    scenario: Scenario,
    plan: Plan,
    dcs: Sequence[str],
    theme: Theme,
    item: str | None = None,
    selected: str | None = None,
) -> go.Figure:
    """A panel for each of these DCs, on the same scales, until the last service ends.

    Diamonds mark what leaves for the `selected` hospital.
    """
    end = horizon(plan)
    levels = {dc: [e for e in stock_levels(scenario, plan, dc, item) if e[0] <= end] for dc in dcs}
    top = max((level for series in levels.values() for _, level, _ in series), default=0.0) or 1.0
    axis, start = TimeAxis.of(scenario, end), scenario.settings.start
    height = max(260, PANEL_HEIGHT * len(dcs))
    traces = []
    layout: dict[str, Any] = defaultdict(list)
    for panel, (dc, series) in enumerate(levels.items(), 1):
        points = [(0.0, 0.0, ""), *series, (end, series[-1][1] if series else 0.0, "")]
        traces.append(
            go.Scatter(
                x=[axis.at(hour) for hour, _, _ in points],
                y=[level for _, level, _ in points],
                yaxis=f"y{panel}",
                mode="lines",
                line={"shape": "hv", "color": theme.accent, "width": 1.8},
                fill="tozeroy",
                fillcolor=translucent(theme.accent, 0.16),
                hovertext=[
                    hover(f"{units(level)} in stock", clock(hour, start), what)
                    for hour, level, what in points
                ],
                hovertemplate=HOVER,
            )
        )
        sent = {
            s.departure
            for s in plan.shipments
            if (s.dc, s.item, s.hospital) == (dc, item, selected)
        }
        if marks := {hour: level for hour, level, _ in series if hour in sent}:
            traces.append(
                go.Scatter(
                    name="Selected",
                    x=[axis.at(hour) for hour in marks],
                    y=list(marks.values()),
                    yaxis=f"y{panel}",
                    mode="markers",
                    marker={"symbol": "diamond", "size": 11, "color": theme.text},
                    cliponaxis=False,
                    hoverinfo="skip",
                )
            )
        if opens := scenario.closed_until(dc):
            closed = {"x0": axis.at(0), "x1": axis.at(min(opens, end)), "y0": 0, "y1": top * 1.08}
            look = {"fillcolor": translucent(theme.muted, 0.18), "line": {"width": 0}}
            layout["shapes"].append({"type": "rect", "yref": f"y{panel}"} | closed | look)
        ceiling = 1 - (panel - 1) / len(dcs) - 30 / height
        layout[f"yaxis{panel}"] = {
            "domain": [1 - panel / len(dcs), ceiling],
            "range": [0, top * 1.08],
            "nticks": 4,
            "title": {"text": "Units"},
            "fixedrange": True,
        }
        title = {"xref": "paper", "yref": "paper", "x": 0, "y": ceiling, "yanchor": "bottom"}
        note = f" · closed until {clock(opens, start)}" if opens else ""
        text = f"<b>{label(dc, 28 if note else 50)}</b>{note}"
        layout["annotations"].append(title | {"text": text, "showarrow": False})
    layout["xaxis"] = axis.layout(0, end) | {"anchor": f"y{max(1, len(dcs))}", "nticks": 6}
    return new_figure(traces, theme, height + 50, showlegend=False, **layout)
