"""Colours for maps and charts. A team keeps its colour everywhere."""

from dataclasses import dataclass

import streamlit as st

from solver import Scenario

# From the colour-blind-safe sets of Okabe and Ito and of Paul Tol: those that show on both
# backgrounds. Vermilion is kept for lateness. Past ten they repeat, so teams are always named too.
TEAM_COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#999933",
    "#7b68c8",
    "#44aa99",
    "#aa4499",
    "#8c6d46",
)


@dataclass(frozen=True)
class Theme:
    """The colours of .streamlit/config.toml, for what Streamlit does not draw itself."""

    dark: bool
    background: str
    text: str
    muted: str
    grid: str
    accent: str
    late: str


LIGHT = Theme(False, "#ffffff", "#1b2a32", "#66767f", "#e6ebee", "#0f6b78", "#c4400a")
DARK = Theme(True, "#11181d", "#e4ebee", "#93a3ac", "#26323a", "#5bbccb", "#ff8552")


def current_theme() -> Theme:
    return DARK if st.context.theme.type == "dark" else LIGHT


def team_colour(index: int) -> str:
    """The colour, as #rrggbb, of the team at this place in `scenario.teams`."""
    return TEAM_COLOURS[index % len(TEAM_COLOURS)]


def team_colours(scenario: Scenario) -> dict[str, str]:
    return {team.name: team_colour(index) for index, team in enumerate(scenario.teams)}


def rgb(colour: str) -> list[int]:
    """The three parts of #rrggbb."""
    return list(bytes.fromhex(colour[1:]))


def translucent(colour: str, opacity: float) -> str:
    return f"rgba({', '.join(map(str, rgb(colour)))}, {opacity})"


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on this colour."""
    red, green, blue = rgb(colour)
    return "#10181c" if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#ffffff"
