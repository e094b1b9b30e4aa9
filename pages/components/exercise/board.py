"""What the facilitator's and the players' pages both show."""

from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st

from pages.components.charts.base import TimeAxis, horizon, show_chart
from pages.components.charts.gantt import gantt
from pages.components.colours import current_theme
from pages.components.exercise import markup
from pages.components.maps.plan_map import plan_map
from pages.components.tags import text_table
from pages.components.text import bullets, clock, escape_markdown, number
from pages.components.widgets import show_faults
from solver import ReliefError
from solver.exercise import review
from solver.exercise.play import Exercise, Moment
from solver.model.situation import Situation

STYLE = Path(__file__).with_name("exercise.css")
VIEWS = ("Map", "Gantt chart", "Hospitals")


def follow_changes(version: Callable[[], object], drawn: object) -> None:
    """Draw the page again as soon as `version` is no longer what it was drawn from."""

    @st.fragment(run_every=0.7)
    def pulse() -> None:
        if version() != drawn:
            st.rerun()

    with st.container(key="pulse"):
        pulse()


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """A button's callback. `show_refusal` says why, if it could not be done."""
    try:
        action(*arguments)
    except ReliefError as error:
        st.session_state.refusal = error


def show_refusal() -> None:
    with st.container(key="status"):
        if error := st.session_state.pop("refusal", None):
            show_faults(error)


def briefing(exercise: Exercise) -> None:
    st.markdown(escape_markdown(exercise.briefing or exercise.scenario.description))
    if exercise.objectives:
        st.markdown(f"**Objectives**\n{bullets(list(exercise.objectives))}")


def news_cards(track: Sequence[Moment]) -> list[str]:
    """Newest first."""
    return [
        markup.inject_card(news.inject, moment.situation.scenario, news.notices)
        for moment in reversed(track)
        for news in reversed(moment.news)
    ]


def show_view(view: str, situation: Situation, map_height: int) -> None:
    scenario, plan, ledger = situation.scenario, situation.plan, situation.ledger
    delayed = {
        team: f"until {clock(hour, scenario.settings.start)}"
        for team, hour in ledger.holds.items()
        if hour > situation.now and team not in ledger.lost_teams
    }
    facts = (
        ("Not served", plan.unserved),
        ("Teams delayed", [f"{team} {until}" for team, until in delayed.items()]),
        ("Teams lost", ledger.lost_teams),
        ("DCs closed", ledger.closed_dcs),
    )
    if lines := [f"**{what}:** {escape_markdown(', '.join(who))}." for what, who in facts if who]:
        st.markdown(" ".join(lines))
    if view == "Map":
        states = {team: f"Delayed {until}" for team, until in delayed.items()}
        states |= dict.fromkeys(ledger.lost_teams, "Lost") | dict.fromkeys(
            ledger.closed_dcs, "Closed"
        )
        plan_map(scenario, plan, situation.now, map_height, states)
    elif view == "Gantt chart":
        _gantt(situation)
    else:
        st.html(_hospitals(situation))


def _gantt(situation: Situation) -> None:
    theme, scenario, plan = current_theme(), situation.scenario, situation.plan
    # After news, a team may also stand idle because it is delayed or has been sent elsewhere.
    figure = gantt(scenario, plan.visits, theme, waiting="Waiting")
    axis = TimeAxis.of(scenario, horizon(plan))
    now, span = axis.at(situation.now), {"yref": "paper", "y0": 0, "y1": 1}
    shade = {"fillcolor": theme.muted, "opacity": 0.14, "line_width": 0, "layer": "below"}
    figure.add_shape(type="rect", x0=axis.at(0), x1=now, **span, **shade)
    figure.add_shape(type="line", x0=now, x1=now, line={"color": theme.text, "width": 2}, **span)
    figure.update_layout(height=round(1.2 * figure.layout.height), font_size=15)
    figure.update_layout(xaxis_side="top", legend={"yref": "container", "yanchor": "top"})
    show_chart(figure, "exercise-gantt", "Each team's route over time, with the past shaded")


def _hospitals(situation: Situation) -> str:
    start, visits = situation.scenario.settings.start, situation.plan.visits
    sites = {hospital.name: hospital for hospital in situation.scenario.hospitals}
    rows = [(v.hospital, v.team, clock(v.start, start)) for v in visits]
    rows = [(name, "", "") for name in situation.plan.unserved] + rows
    return text_table(
        ("Hospital", "Team", "Starts", "Due", "Priority", "Demand", "Outcome"),
        (
            (
                *row,
                clock(sites[row[0]].due, start),
                number(sites[row[0]].weight),
                number(sites[row[0]].demand),
                review.outcome(situation, row[0]) + " (started)" * (row[0] in situation.started),
            )
            for row in rows
        ),
    )
