"""One of a study's charts, with its confidence intervals."""

from typing import Any

import plotly.graph_objects as go

from pages.components.charts.base import HOVER, hover, label, new_figure
from pages.components.colours import Theme, team_colour, translucent
from solver.model.wording import number
from solver.studies.mobile_dc import PUBLISHED
from solver.studies.summary import Chart, Estimate, worded

HEIGHT = 320
# Shapes and patterns tell the series apart without colour.
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")
PATTERNS = ("", "/", "", "/", "")


def study_chart(chart: Chart, theme: Theme) -> go.Figure:
    places = list(dict.fromkeys(x for points in chart.series.values() for x in points))
    named = any(isinstance(x, str) for x in places)
    traces, decimals = [], 3 if chart.logarithmic else 2
    for index, (name, estimates) in enumerate(chart.series.items()):
        points = {x: estimate for x, estimate in estimates.items() if estimate}
        colour = theme.muted if name == PUBLISHED else team_colour(index)
        uncertain = any(estimate.margin for estimate in points.values())
        whiskers = {
            "color": theme.text if named else translucent(colour, 0.6),
            "visible": uncertain,
        }
        shared = {
            "name": label(name, 40),
            "y": [estimate.value for estimate in points.values()],
            "error_y": _intervals(chart, list(points.values())) | whiskers,
            "hovertemplate": HOVER,
            "hovertext": [
                hover(
                    name,
                    x if named else f"{chart.x_title}: {x}",
                    worded(estimate, chart.unit, decimals),
                )
                for x, estimate in points.items()
            ],
        }
        if named:
            pattern = {"shape": PATTERNS[index], "size": 7, "solidity": 0.8}
            marker: dict[str, Any] = {"color": colour, "pattern": pattern}
            traces.append(go.Bar(x=[_two_lines(x) for x in points], marker=marker, **shared))
        else:
            # Side by side, so that equal values and their intervals do not hide each other.
            shift = (index - (len(chart.series) - 1) / 2) * 0.012 * (max(places) - min(places))
            marker = {"color": colour, "symbol": SYMBOLS[index], "size": 8}
            across = [x + shift * uncertain for x in points]
            traces.append(go.Scatter(x=across, mode="lines+markers", marker=marker, **shared))
    xaxis: dict[str, Any] = {"zeroline": False, "tickangle": 0, "title": {"text": chart.x_title}}
    if named:
        xaxis |= {"categoryorder": "array", "categoryarray": [_two_lines(x) for x in places]}
    else:
        xaxis |= {"tickvals": places}
    yaxis: dict[str, Any] = {"ticksuffix": f" {chart.unit}", "zerolinecolor": theme.muted}
    yaxis |= (
        {"type": "log", "dtick": 1, "tickformat": "~g"}
        if chart.logarithmic
        else {"rangemode": "tozero"}
    )
    alone = named and len(traces) == 1
    figure = new_figure(
        traces, theme, HEIGHT, barmode="group", showlegend=not alone, xaxis=xaxis, yaxis=yaxis
    )
    if alone:
        figure.update_layout(bargap=0.5)
        # With its figure above it, a bar of no height does not look like a missing one.
        for x, estimate in points.items():
            top, text = (
                estimate.value + (estimate.margin or 0),
                f"{number(estimate.value)} {chart.unit}",
            )
            figure.add_annotation(x=_two_lines(x), y=top, text=text, showarrow=False, yshift=12)
    return figure


def _intervals(chart: Chart, estimates: list[Estimate]) -> dict[str, Any]:
    """An interval is cut off where the measure cannot go: at zero, or near it on a log scale."""
    above = [estimate.margin for estimate in estimates]
    room = 0.9 if chart.logarithmic else 1
    below = [e.margin and min(e.margin, room * e.value) for e in estimates]
    return {
        "array": above,
        "arrayminus": above if chart.signed else below,
        "width": 3,
        "thickness": 1.3,
    }


def _two_lines(name: str) -> str:
    return label(name).replace(", ", "<br>")
