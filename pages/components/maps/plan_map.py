"""The plan on a map, with a time slider and what each team and DC is doing then."""

import math
from collections.abc import Mapping
from datetime import timedelta

import streamlit as st

from pages.components.charts.base import TimeAxis, horizon
from pages.components.colours import Theme, current_theme, ink_on, team_colour
from pages.components.maps.basemap import deck_basemap
from pages.components.maps.plan_deck import is_crowded, plan_deck
from pages.components.text import escape_html, escape_markdown, units
from solver import Plan, Scenario
from solver.analysis.plan_state import team_at
from solver.analysis.stock import stock_at

WIDTH, HEIGHT = 940, 480
STEPS_IN_MINUTES = (1, 5, 15, 30, 60, 180, 360, 1440)
MOST_STEPS = 250


def plan_map(
    scenario: Scenario,
    plan: Plan,
    at: float | None = None,
    height: int = HEIGHT,
    states: Mapping[str, str] | None = None,
) -> None:
    """With `at`, the map shows that hour, and has no slider.

    `states` has what the plan cannot tell about a team or DC, such as that it is closed.
    """
    theme = current_theme()
    left, right = st.columns([3, 1], gap="medium")
    with right:
        hour = _time_slider(scenario, plan) if at is None else at
        team = _chosen_team(plan)
        st.html(_situation(scenario, plan, hour, theme, states or {}))
    with left.container(gap="xxsmall"):
        with st.spinner("Drawing the map"):
            basemap = deck_basemap(_focus(scenario, plan, team), theme.dark, WIDTH, height)
        st.pydeck_chart(
            plan_deck(scenario, plan, hour, basemap, theme, team),
            height=height,
            key=f"plan-map-{hash((basemap.view, basemap.plane))}",
            alt="Routes and shipments at the chosen time",
        )
        st.html(
            _crowded_key(plan, theme) if team is None and is_crowded(plan) else _key(plan, theme)
        )
        st.caption(escape_markdown(basemap.attribution))


def _time_slider(scenario: Scenario, plan: Plan) -> float:
    """It starts at the end, where the whole plan is in view."""
    end, start = horizon(plan), TimeAxis.of(scenario, horizon(plan)).start
    minutes = next((m for m in STEPS_IN_MINUTES if 60 * end / m <= MOST_STEPS), 1440)
    last = max(1, math.ceil(60 * end / minutes)) * minutes / 60
    if start is None:
        return st.slider("Time", 0.0, last, last, minutes / 60, format="hour %.1f")
    latest, step = start + timedelta(hours=last), timedelta(minutes=minutes)
    chosen = st.slider("Time", start, latest, latest, step, format="ddd D MMM HH:mm")
    return (chosen - start) / timedelta(hours=1)


def _chosen_team(plan: Plan) -> str | None:
    if len(routes := plan.routes) < 2:
        return None
    return st.selectbox(
        "Zoom to a team", routes, None, placeholder="Zoom to a team", label_visibility="collapsed"
    )


def _focus(scenario: Scenario, plan: Plan, team: str | None) -> Scenario:
    """The sites that the map is fitted to: all of them, or one team's."""
    if team is None:
        return scenario
    route = set(plan.routes[team])
    stops = [h.replace(dc=None) for h in scenario.hospitals if h.name in route]
    return Scenario(scenario.settings, hospitals=tuple(stops))


def _situation(
    scenario: Scenario, plan: Plan, hour: float, theme: Theme, states: Mapping[str, str]
) -> str:
    rows = [
        (str(index + 1), team_colour(index), team.name, team_at(team, plan, hour).doing)
        for index, team in enumerate(scenario.teams)
    ]
    rows += [
        ("DC", theme.text, dc, f"{units(level)} in stock")
        for dc, level in stock_at(scenario, plan, hour).items()
    ]
    items = "".join(
        f'<li><span class="badge" style="background:{colour};color:{ink_on(colour)}">{mark}</span>'
        f"<div><b>{escape_html(name)}</b><br>"
        f'<span class="quiet">{escape_html(states.get(name, state))}</span></div></li>'
        for mark, colour, name, state in rows
    )
    return f'<ul class="situation">{items}</ul>'


def _key(plan: Plan, theme: Theme) -> str:
    marks = ["● Served", "○ Still to serve", f"{_ring('!', theme)} Late", *_unserved(plan, theme)]
    lines = ["<b>━</b> Team's route", '<span class="quiet">─</span> Shipment', "◆ On the road"]
    return _row([*marks, "■ Base", *lines])


def _crowded_key(plan: Plan, theme: Theme) -> str:
    marks = [f'<span style="color:{theme.late}">●</span> Late (larger)', "• Not late"]
    return _row([*marks, *_unserved(plan, theme), "<b>Zoom to a team</b> to see its route"])


def _unserved(plan: Plan, theme: Theme) -> list[str]:
    return [f"{_ring('×', theme)} Not served"] if plan.unserved else []


def _ring(sign: str, theme: Theme) -> str:
    return f'<span class="ring" style="color:{theme.late}">{sign}</span>'


def _row(entries: list[str]) -> str:
    return f'<div class="map-key">{"".join(f"<span>{entry}</span>" for entry in entries)}</div>'
