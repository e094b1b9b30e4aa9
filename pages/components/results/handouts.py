"""Pages to print for the teams and the DCs."""

from collections.abc import Collection, Iterable

import streamlit as st

from pages.components.results.solved import Solved
from pages.components.text import file_name
from pages.components.widgets import pick_one
from pages.components.workspace import current_workspace
from solver import Plan, Scenario
from solver.files.handouts import assignment_sheets, dispatch_lists
from solver.model.entities import Site

TEAMS, DCS = "Team assignment sheets", "DC dispatch lists"


def handouts(solved: Solved) -> None:
    out_of_date = not solved.matches(current_workspace().scenario)
    show_handouts(solved.scenario, solved.result.plan, out_of_date=out_of_date)


def show_handouts(
    scenario: Scenario,
    plan: Plan,
    *,
    teams: Collection[str] | None = None,
    dcs: Collection[str] | None = None,
    since: float | None = None,
    out_of_date: bool = False,
    key: str = "handouts",
) -> None:
    """A preview and a download, for the named `teams` and `dcs` or else for all, from `since`."""
    kinds = {
        TEAMS: ("team", _among(scenario.teams, teams), assignment_sheets),
        DCS: ("DC", _among(scenario.dcs, dcs), dispatch_lists),
    }
    offered = [kind for kind, (_, names, _) in kinds.items() if names]
    if not offered:
        st.caption("There is nothing to print.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = st.segmented_control(
            "Handout",
            offered,
            default=offered[0],
            required=True,
            label_visibility="collapsed",
            key=f"{key}-kind-{len(offered)}-{offered[0]}",
        )
        noun, names, write = kinds[kind]
        names = pick_one(noun, names, must=False)
        title = (current_workspace().scenario or scenario).name
        page = write(scenario, plan, names, title=title, out_of_date=out_of_date, since=since)
        st.download_button(
            "Download to print",
            page,
            file_name(f"{kind} {names[0] if len(names) == 1 else title}", ".html"),
            "text/html",
            key=f"{key}-download",
            icon=":material/download:",
            on_click="ignore",
        )
        if scenario.settings.start is None:
            st.caption("For clock times, set the start under Settings on the Network page.")
    st.iframe(page, height=620)


def _among(sites: Iterable[Site], names: Collection[str] | None) -> list[str]:
    return [site.name for site in sites if names is None or site.name in names]
