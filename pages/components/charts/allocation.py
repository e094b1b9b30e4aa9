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


def allocation(
    scenario: Scenario,
    plan: Plan,
    dcs: Sequence[str],
    theme: Theme,
    item: str | None = None,
    selected: str | None = None,
) -> go.Figure:
    """The item's batches at these DCs, in order of arrival. A shipment has its team's colour.

    Those for the `selected` hospital are outlined, and the others are paler.
    """
    start = scenario.settings.start
    held = {b.name: scenario.holds(b.name).get(item, 0.0) for b in scenario.batches if b.dc in dcs}
    batches = sorted((b for b in scenario.batches if held.get(b.name)), key=lambda b: b.arrival)
    rows = {batch.name: row for row, batch in enumerate(batches)}
    largest = max(held.values(), default=0.0) or 1.0
    by_team, team_of = team_colours(scenario), {v.hospital: v.team for v in plan.visits}
    shipments = [s for s in plan.shipments if s.batch in rows and s.item == item]
    shipments.sort(key=lambda shipment: shipment.departure)
    used, bases = dict.fromkeys(rows, 0.0), []
    for shipment in shipments:
        bases.append(used[shipment.batch])
        used[shipment.batch] += shipment.quantity
    left = {name: max(0.0, held[name] - amount) for name, amount in used.items()}

    unused = go.Bar(
        name="Not used",
        orientation="h",
        y=list(rows.values()),
        base=list(used.values()),
        x=list(left.values()),
        width=0.72,
        marker={"color": theme.grid},
        hovertext=[
            hover(name, f"{units(left[name])} of {units(held[name])} left") for name in left
        ],
        hovertemplate=HOVER,
        legendrank=2000,
    )
    colours = [by_team[team_of[shipment.hospital]] for shipment in shipments]
    marked = [shipment.hospital == selected for shipment in shipments]
    inks = [
        ink_on(colour) if mark or not any(marked) else theme.text
        for colour, mark in zip(colours, marked, strict=True)
    ]
    parts = go.Bar(
        orientation="h",
        y=[rows[shipment.batch] for shipment in shipments],
        base=bases,
        x=[shipment.quantity for shipment in shipments],
        width=0.72,
        marker={
            "color": colours,
            "opacity": [1 if mark or not any(marked) else 0.45 for mark in marked],
            "line": {
                "width": [3 if mark else 1.5 for mark in marked],
                "color": [theme.text if mark else theme.background for mark in marked],
            },
        },
        text=[inside_label(s.hospital, s.quantity / largest, LETTERS_ACROSS) for s in shipments],
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        textfont={"size": 11, "color": inks},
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
