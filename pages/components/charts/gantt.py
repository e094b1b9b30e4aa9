"""Each team's route over time: travel, waiting for supplies, service, due times and lateness."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import unescape
from itertools import zip_longest
from typing import Any

import plotly.graph_objects as go

from pages.components.charts.base import (
    HOVER,
    TimeAxis,
    inside_label,
    key_entry,
    label,
    new_figure,
    row_axis,
    visit_hover,
)
from pages.components.colours import Theme, ink_on, team_colours
from pages.components.text import hours
from solver import Scenario, Visit

LETTERS_ACROSS = 185


def gantt(
    scenario: Scenario,
    visits: Sequence[Visit],
    theme: Theme,
    *,
    by_hospital: bool = False,
    waiting: str = "Waiting for supplies",
) -> go.Figure:
    """A row for each team, or for each visit. `visits` are a plan's, or some teams' share."""
    teams = list(dict.fromkeys(visit.team for visit in visits))
    team_rows = {team: row for row, team in enumerate(teams)}
    rows = list(range(len(visits))) if by_hospital else [team_rows[v.team] for v in visits]
    last = max((visit.finish for visit in visits), default=0.0)
    # Due times stretch the axis only so far: one distant date must not squeeze the work flat.
    end = max([last, *(visit.due for visit in visits if visit.due <= 1.15 * last)])
    axis = TimeAxis.of(scenario, last)
    layers = _Layers(scenario, visits, rows, axis, theme, by_hospital)
    traces = [*layers.work(end), *layers.lateness(end), *layers.due_times(), *_key(theme, waiting)]

    if by_hospital:
        labels, row_height = [label(visit.hospital) for visit in visits], 22
        row_height = 44 if len(visits) <= 6 else 30 if len(visits) <= 12 else row_height
    else:
        labels, row_height = [label(team) for team in teams], 72 if len(teams) <= 4 else 62
    figure = new_figure(
        traces,
        theme,
        100 + row_height * max(1, len(labels)),
        xaxis=axis.layout(0, end * (1.06 if by_hospital else 1)),
        yaxis=row_axis(labels),
    )
    if by_hospital:
        _name_teams(figure, visits, theme)
    if len(labels) * row_height > 300:
        # A tall chart is read from the top, so its times go there.
        figure.update_layout(xaxis_side="top", legend={"yref": "container", "yanchor": "top"})
        figure.update_layout(margin_t=84)
    else:
        figure.update_layout(margin_t=44, margin_b=48)
    # Plotly draws the whole chart again for each margin that it finds too narrow.
    figure.update_layout(margin_l=16 + 7.5 * max((len(unescape(x)) for x in labels), default=0))
    return figure


@dataclass
class _Layers:
    scenario: Scenario
    visits: Sequence[Visit]
    rows: list[int]
    axis: TimeAxis
    theme: Theme
    by_hospital: bool

    def __post_init__(self) -> None:
        # Due times sit below the middle of a row, clear of the travel line.
        self.due_level = 0.2 if self.by_hospital else 0.42
        self.hovers = [visit_hover(visit, self.scenario.settings.start) for visit in self.visits]

    def work(self, end: float) -> list[go.Bar]:
        by_team = team_colours(self.scenario)
        colours = [by_team[visit.team] for visit in self.visits]
        thick = 0.64 if self.by_hospital else 0.44
        names = [
            inside_label(v.hospital, (v.finish - v.start) / (end or 1), LETTERS_ACROSS)
            for v in self.visits
        ]
        return [
            self._bars("Travel", lambda v: (v.departure, v.arrival), thick / 7, {"color": colours}),
            self._bars("Waiting", lambda v: (v.arrival, v.start), thick, _hatched(self.theme)),
            self._bars(
                "Service",
                lambda v: (v.start, v.finish),
                thick,
                {"color": colours, "line": {"width": 0.5, "color": self.theme.background}},
                text=None if self.by_hospital else names,
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"size": 11, "color": [ink_on(colour) for colour in colours]},
            ),
        ]

    def lateness(self, end: float) -> list[go.Scatter]:
        """A line from each missed due time to the end of that service."""
        late = [(v, row) for v, row in zip(self.visits, self.rows, strict=True) if v.late]
        low, high = (self.due_level, self.due_level if self.by_hospital else 0.23)
        line = go.Scatter(
            x=[x for v, _ in late for x in (self.axis.at(v.due), self.axis.at(v.finish), None)],
            y=[y for _, row in late for y in (row + low, row + high, None)],
            mode="lines",
            line={"color": self.theme.late, "width": 1.5 if self.by_hospital else 1},
            opacity=1 if self.by_hospital else 0.55,
            hoverinfo="skip",
            showlegend=False,
        )
        flags = go.Scatter(
            name="Late",
            x=[self.axis.at(v.finish if self.by_hospital else v.start) for v, _ in late],
            y=[row + (high if self.by_hospital else -0.34) for _, row in late],
            mode="markers+text",
            marker={
                "symbol": "triangle-right",
                "size": 9,
                "color": self.theme.late,
            },
            text=self._late_labels([visit for visit, _ in late], end),
            textposition="middle right",
            textfont={"color": self.theme.late, "size": 12 if self.by_hospital else 11},
            cliponaxis=False,
            hovertext=[text for v, text in zip(self.visits, self.hovers, strict=True) if v.late],
            hovertemplate=HOVER,
            legendrank=5,
        )
        return [line, flags]

    def due_times(self) -> list[go.Scatter]:
        theme = self.theme
        return [
            go.Scatter(
                name=name,
                x=[self.axis.at(visit.due) for visit, _, _ in group],
                y=[row + self.due_level for _, row, _ in group],
                mode="markers",
                marker={
                    "symbol": "diamond",
                    "size": 8 if self.by_hospital else 7,
                    "color": theme.late if late else theme.background,
                    "line": {"width": 1, "color": theme.late if late else theme.muted},
                },
                hovertext=[text for _, _, text in group],
                hovertemplate=HOVER,
                legendrank=4,
            )
            for name, late in (("Due time, met", False), ("Due time, missed", True))
            if (
                group := [
                    each
                    for each in zip(self.visits, self.rows, self.hovers, strict=True)
                    if each[0].late == late
                ]
            )
        ]

    def _late_labels(self, late: list[Visit], end: float) -> list[str]:
        """In a team's row, a label is left out where it would run into the next one."""
        if self.by_hospital:
            return [f" {hours(visit.tardiness)} late" for visit in late]
        labels = []
        for visit, after in zip_longest(late, late[1:]):
            limit = after.start if after and after.team == visit.team else 1.02 * end
            text = f"+{hours(visit.tardiness)}"
            fits = len(text) + 1 < (limit - visit.start) / (end or 1) * LETTERS_ACROSS
            labels.append(text if fits else "")
        return labels

    def _bars(
        self,
        name: str,
        period: Callable[[Visit], tuple[float, float]],
        width: float,
        marker: dict[str, Any],
        **more: Any,
    ) -> go.Bar:
        periods = [period(visit) for visit in self.visits]
        return go.Bar(
            name=name,
            orientation="h",
            y=self.rows,
            base=[self.axis.at(begin) for begin, _ in periods],
            x=[self.axis.span(end - begin) for begin, end in periods],
            width=width,
            marker=marker,
            hovertext=self.hovers,
            hovertemplate=HOVER,
            showlegend=False,
            **more,
        )


def _hatched(theme: Theme) -> dict[str, Any]:
    stripes = {"shape": "/", "size": 6, "solidity": 0.25, "fgcolor": theme.muted}
    return {"color": theme.grid, "pattern": stripes | {"fillmode": "overlay", "fgopacity": 0.8}}


def _key(theme: Theme, waiting: str) -> list[Any]:
    line = {"color": theme.muted, "width": 3}
    return [
        go.Scatter(x=[None], y=[None], name="Travel", mode="lines", line=line, legendrank=1),
        key_entry(waiting, **_hatched(theme)).update(legendrank=2),
        key_entry("Service", color=theme.muted).update(legendrank=3),
    ]


def _name_teams(figure: go.Figure, visits: Sequence[Visit], theme: Theme) -> None:
    """Rule off each team's rows, and name it in the right margin."""
    firsts = [row for row, v in enumerate(visits) if row == 0 or v.team != visits[row - 1].team]
    rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    rule["line"] = {"color": theme.muted, "width": 0.5}
    name = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    figure.update_layout(
        shapes=[rule | {"y0": row - 0.5, "y1": row - 0.5} for row in firsts],
        annotations=[
            name | {"y": r, "text": f"<b>{label(visits[r].team, 16)}</b>"} for r in firsts
        ],
        margin_r=20 + 7 * min(16, max((len(visit.team) for visit in visits), default=0)),
    )
