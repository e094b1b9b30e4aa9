"""How late each hospital is, worst first."""

from collections.abc import Sequence

import plotly.graph_objects as go

from pages.components.charts.base import (
    HOVER,
    label,
    new_figure,
    row_axis,
    team_key,
    visit_hover,
)
from pages.components.colours import Theme, team_colours
from pages.components.text import hours, number
from solver import Scenario, Visit


def tardiness(scenario: Scenario, late: Sequence[Visit], theme: Theme) -> go.Figure:
    """`late` is a plan's `late_visits`, or the first of them."""
    colours = team_colours(scenario)
    bars = go.Bar(
        orientation="h",
        y=list(range(len(late))),
        x=[visit.tardiness for visit in late],
        width=0.68,
        marker_color=[colours[visit.team] for visit in late],
        text=[
            hours(v.tardiness) + (f" · priority {number(v.weight)}" if v.weight != 1 else "")
            for v in late
        ],
        textposition="outside",
        textfont={"color": theme.text, "size": 12},
        constraintext="none",
        cliponaxis=False,
        hovertext=[visit_hover(visit, scenario.settings.start) for visit in late],
        hovertemplate=HOVER,
        showlegend=False,
    )
    worst = max((visit.tardiness for visit in late), default=1.0)
    return new_figure(
        [bars, *team_key(scenario, {visit.team for visit in late})],
        theme,
        100 + (34 if len(late) <= 8 else 23) * len(late),
        xaxis={"range": [0, worst * 1.2], "ticksuffix": " h", "showgrid": True},
        yaxis=row_axis([label(visit.hospital) for visit in late]),
        showlegend=True,
    )
