"""Which batch feeds which hospital: a bar for each batch, cut into its shipments."""

from collections.abc import Sequence

import plotly.graph_objects as go

from pages.components.charts.base import (
    HOVER,
    hover,
    inside_label,
    label,
    new_figure,
    row_axis,
    team_key,
)
from pages.components.colours import Theme, ink_on, team_colours
from pages.components.text import clock, units
from solver import Plan, Scenario

LETTERS_ACROSS = 88


def allocation(scenario: Scenario, plan: Plan, dcs: Sequence[str], theme: Theme) -> go.Figure:
    """The batches of these DCs, in order of arrival. A shipment has the colour of its team."""
    start = scenario.settings.start
    batches = sorted((b for b in scenario.batches if b.dc in dcs), key=lambda b: b.arrival)
    rows = {batch.name: row for row, batch in enumerate(batches)}
    largest = max((batch.quantity for batch in batches), default=0.0) or 1.0
    by_team, team_of = team_colours(scenario), {v.hospital: v.team for v in plan.visits}
    shipments = sorted((s for s in plan.shipments if s.batch in rows), key=lambda s: s.departure)
    used, bases = dict.fromkeys(rows, 0.0), []
    for shipment in shipments:
        bases.append(used[shipment.batch])
        used[shipment.batch] += shipment.quantity

    unused = go.Bar(
        name="Not used",
        orientation="h",
        y=list(rows.values()),
        base=list(used.values()),
        x=[max(0.0, batch.quantity - used[batch.name]) for batch in batches],
        width=0.72,
        marker={"color": theme.grid},
        hovertext=[
            hover(b.name, f"{units(max(0, b.quantity - used[b.name]))} of {units(b.quantity)} left")
            for b in batches
        ],
        hovertemplate=HOVER,
        legendrank=2000,
    )
    colours = [by_team[team_of[shipment.hospital]] for shipment in shipments]
    parts = go.Bar(
        orientation="h",
        y=[rows[shipment.batch] for shipment in shipments],
        base=bases,
        x=[shipment.quantity for shipment in shipments],
        width=0.72,
        marker={"color": colours, "line": {"width": 1.5, "color": theme.background}},
        text=[inside_label(s.hospital, s.quantity / largest, LETTERS_ACROSS) for s in shipments],
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        textfont={"size": 11, "color": [ink_on(colour) for colour in colours]},
        hovertext=[
            hover(
                s.hospital,
                f"{units(s.quantity)} from {s.batch}",
                f"Leaves {s.dc} {clock(s.departure, start)}",
                f"Arrives {clock(s.arrival, start)}, for {team_of[s.hospital]}",
            )
            for s in shipments
        ],
        hovertemplate=HOVER,
        showlegend=False,
    )
    labels = [
        f"{label(b.name)}<br><span style='font-size:11px;color:{theme.muted}'>"
        f"{label(b.dc, 20)}, {clock(b.arrival, start)}</span>"
        for b in batches
    ]
    return new_figure(
        [unused, parts, *team_key(scenario, {team_of[s.hospital] for s in shipments})],
        theme,
        110 + (52 if len(batches) <= 5 else 36) * len(batches),
        xaxis={"range": [0, largest * 1.01], "title": {"text": "Units"}, "showgrid": True},
        yaxis=row_axis(labels),
        showlegend=True,
    )
