"""What the charts share: their look, their time axis and their hover text."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

# Plotly uses pandas if it is there, even while another visitor's page is still importing it.
import pandas  # noqa: F401
import plotly.graph_objects as go
import streamlit as st

from pages.components.colours import Theme, team_colours
from pages.components.text import escape_plotly, shorten
from solver import Plan, Scenario
from solver.files.summary import clock_time
from solver.model.clocks import moment_at
from solver.model.entities import MAX_HOURS

HOVER = "%{hovertext}<extra></extra>"
LABEL_LENGTH = 28
MOST_TEAMS_IN_KEY = 10


@dataclass(frozen=True)
class TimeAxis:
    """Clock times where the scenario has a start, and hours where it has none."""

    start: datetime | None

    @classmethod
    def of(cls, scenario: Scenario, horizon: float) -> Self:
        start = scenario.settings.start
        on_calendar = all(
            clock_time(scenario, hour) for hour in (-MAX_HOURS, 2 * horizon + MAX_HOURS)
        )
        return cls(start if on_calendar else None)

    def at(self, hour: float) -> str | float:
        if self.start is None:
            return hour
        return moment_at(self.start, hour).replace(tzinfo=None).isoformat(" ")

    def layout(self, first: float, last: float) -> dict[str, Any]:
        margin = 0.015 * (last - first) or 1
        shared = {"range": [self.at(first - margin), self.at(last + margin)], "showgrid": True}
        if self.start:
            return shared | {"type": "date", "tickformat": "%H:%M\n%a %-d %b", "tickangle": 0}
        return shared | {"type": "linear", "ticksuffix": " h", "zeroline": False}


def horizon(plan: Plan) -> float:
    """When the last service ends."""
    return max((visit.finish for visit in plan.visits), default=0.0)


def new_figure(traces: list[Any], theme: Theme, height: int, **layout: Any) -> go.Figure:
    """A figure with the legend above it, where it can be neither clipped nor in the way."""
    look = {
        "height": height,
        "margin": {"l": 0, "r": 8, "t": 8, "b": 0, "pad": 4},
        "barmode": "overlay",
        "hovermode": "closest",
        "hoverlabel": {"align": "left", "font": {"size": 13}},
        "font": {"size": 13},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
            "traceorder": "normal",
        },
    }
    figure = go.Figure(traces, look | layout)
    figure.update_xaxes(automargin=True, gridcolor=theme.grid, tickfont_color=theme.muted)
    figure.update_yaxes(automargin=True, gridcolor=theme.grid, tickfont_color=theme.text)
    return figure


def row_axis(labels: list[str]) -> dict[str, Any]:
    """Rows by number, top down: names that look alike, or like numbers, keep their own rows."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "range": [len(labels) - 0.4, -0.6],
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
    }


def key_entry(name: str, **marker: Any) -> go.Bar:
    """A legend entry with no data behind it."""
    return go.Bar(x=[None], y=[None], name=name, marker=marker, orientation="h", hoverinfo="skip")


def team_key(scenario: Scenario, teams: set[str]) -> list[go.Bar]:
    """Legend entries for these teams. With too many to tell by colour, hovers name them."""
    colours = team_colours(scenario) if len(teams) <= MOST_TEAMS_IN_KEY else {}
    return [key_entry(label(t), color=colour) for t, colour in colours.items() if t in teams]


def label(name: str, length: int = LABEL_LENGTH) -> str:
    return escape_plotly(shorten(name, length))


def inside_label(name: str, share: float, letters_across: int) -> str:
    """As much of a name as fits in a bar that takes this share of the chart's width."""
    room = int(share * letters_across) - 1
    if len(name) <= room:
        return escape_plotly(name)
    return f"{escape_plotly(name[: room - 1].rstrip())}…" if room >= 5 else ""


def hover(title: str, *lines: str) -> str:
    """Hover text from plain sentences. Empty ones are left out."""
    return "<br>".join([f"<b>{label(title, 70)}</b>", *(label(x, 90) for x in lines if x)])


def show_chart(figure: go.Figure, key: str, alt: str) -> None:
    tools = [["zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]]
    config = {"displaylogo": False, "showSendToCloud": False, "modeBarButtons": tools}
    st.plotly_chart(figure, key=key, config=config, alt=alt, height=figure.layout.height)
