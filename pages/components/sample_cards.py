"""The samples, each on a card with a sketch of its routes and a button that opens it."""

import math
from functools import cache

import streamlit as st

from pages.components.colours import team_colour
from pages.components.text import escape_html, network_size, svg_address
from pages.components.workspace import current_workspace
from solver import Scenario
from solver.model.samples import SAMPLES


def sample_cards(then: str | None = None) -> None:
    """After a sample is opened, go to the page `then`, or stay on this one."""
    for column, key in zip(st.columns(len(SAMPLES)), SAMPLES, strict=True):
        scenario, card = _card(key)
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            st.html(card)
            if st.button("Open sample", key=f"sample-{key}", width="stretch"):
                _open(scenario)
                if then:
                    st.switch_page(then)
                st.rerun()


def _open(sample: Scenario) -> None:
    """Go back to an untouched copy if there is one, with its plans, rather than make another."""
    workspace = current_workspace()
    for saved in workspace.store.scenarios():
        if saved.name.startswith(sample.name) and (
            workspace.store.load(saved).fingerprint == sample.fingerprint
        ):
            workspace.open(saved.id)
            return
    workspace.open_new(sample)


@cache
def _card(key: str) -> tuple[Scenario, str]:
    scenario = SAMPLES[key].load()
    about = "Real towns, invented demands." if scenario.geographic else "From Wang (2014)."
    if scenario.format > 1:
        about += "<br>With shifts, skills and items."
    return scenario, (
        f'<div class="card" title="{escape_html(scenario.description)}">'
        f'<img class="sketch" alt="" src="{svg_address(_sketch(scenario))}">'
        f"<h3>{escape_html(scenario.name)}</h3>"
        f'<p class="quiet">{network_size(scenario)}<br>{about}</p></div>'
    )


def _sketch(scenario: Scenario) -> str:
    easts, norths = zip(*(site.position for site in scenario.sites.values()), strict=True)
    squeeze = math.cos(math.radians(norths[0])) if scenario.geographic else 1.0
    scale = min(
        220 / (squeeze * (max(easts) - min(easts)) or 1), 94 / (max(norths) - min(norths) or 1)
    )
    middle = (max(easts) + min(easts)) / 2, (max(norths) + min(norths)) / 2
    spots = {
        name: (125 + (east - middle[0]) * squeeze * scale, 56 - (north - middle[1]) * scale)
        for name, east, north in zip(scenario.sites, easts, norths, strict=True)
    }
    radius, shapes = 3.5 if len(scenario.hospitals) < 20 else 1.8, []
    for index, team in enumerate(scenario.teams):
        colour, path = team_colour(index), [spots[name] for name in (team.name, *team.route)]
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in path)
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{colour}" opacity=".6"/>')
        shapes += [
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>' for x, y in path[1:]
        ]
    for x, y in (spots[dc.name] for dc in scenario.dcs):
        shapes.append(
            f'<rect x="{x - 3:.1f}" y="{y - 3:.1f}" width="6" height="6" fill="#7b8a92"/>'
        )
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 250 112">{"".join(shapes)}</svg>'
