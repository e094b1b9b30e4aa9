"""Why there is no plan, each time with a way forward."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.results.controls import LONGEST_TIME_LIMIT, routes_are_free
from pages.components.results.wording import solver_label
from pages.components.text import bullets, counted, escape_markdown, seconds
from pages.components.widgets import FAULTS_IN_VIEW, show_faults
from pages.components.workspace import current_workspace
from solver import Fault, InputError, Scenario, Shortfall
from solver.model.spelling import misspellings
from solver.model.wording import item_name, listed, units
from solver.rules.network import Network
from solver.rules.obstacles import obstacles
from solver.rules.readiness import missing_parts, shortfalls
from solver.solve import DEFAULT_TIME_LIMIT
from solver.workspace.jobs import Job

Solve = Callable[[dict[str, Any]], None]


def require_complete(scenario: Scenario) -> None:
    """End the page, saying what is missing, unless the network can be solved."""
    if faults := missing_parts(scenario):
        show_faults(InputError(faults), "The network is not ready to plan yet")
        _network_link("Add what is missing on the Network page")
        st.stop()


def shortage(scenario: Scenario) -> list[Shortfall]:
    return _shortage(scenario.fingerprint, scenario)


def blocked(scenario: Scenario) -> list[Fault]:
    """The hospitals that no supply would serve, with the routes given or free as they are now."""
    return _blocked(scenario.fingerprint, bool(routes_are_free(scenario)), scenario)


def cannot_serve_all(scenario: Scenario) -> bool:
    return bool(shortage(scenario) or blocked(scenario))


def show_why_not_all(scenario: Scenario) -> None:
    """Before solving: what keeps hospitals from being served, and the ways to mend it."""
    if faults := blocked(scenario):
        _warn(
            f"{counted(len(faults), 'hospital')} cannot be served as things stand.",
            [f"{fault.problem} {fault.mend}" for fault in faults],
            "block",
        )
    if missing := shortage(scenario):
        items = [*dict.fromkeys(shortfall.item for shortfall in missing)]
        total = units(sum(shortfall.units for shortfall in missing))
        lack = f"There is too little {listed(map(item_name, items))}"
        slips = [f"{slip.problem} {slip.mend}" for slip in misspellings(scenario)]
        _warn(
            f"{f'Supply is {total} short' if items == [None] else lack}, so no plan can serve "
            "every hospital.",
            [*(shortfall.explanation for shortfall in missing), *slips],
            "inventory_2",
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(_blocked(scenario.fingerprint, True, scenario)) < len(faults):
            save = current_workspace().save_setting
            st.button(
                "Let the solver choose the routes", on_click=save, args=("optimize_routes", True)
            )
        what = "Mend it" if faults else "Add a batch, or lower a demand,"
        _network_link(f"{what} on the Network page")


def _warn(heading: str, lines: list[str], icon: str) -> None:
    shown, rest = lines[:FAULTS_IN_VIEW], lines[FAULTS_IN_VIEW:]
    st.warning(f"**{escape_markdown(heading)}**\n\n{bullets(shown)}", icon=f":material/{icon}:")
    if rest:
        with st.expander(f"{len(rest):,} more"):
            st.text("\n".join(rest))


def show_failure(job: Job, solve: Solve) -> None:
    """Explain a failed solve. `solve` starts another with the options that it is given."""
    assert job.failure
    kind, options = job.failure.kind, job.options
    solver = solver_label(options["method"])
    limit = options.get("time_limit", DEFAULT_TIME_LIMIT)
    longer = min(LONGEST_TIME_LIMIT, 4 * limit)
    automatic = {"Solve with Automatic": {"method": "auto"}} if options["method"] != "auto" else {}
    serve_some = {"Plan with what there is": {"allow_shortfall": True}}
    scenario = current_workspace().scenario
    headings = {
        "NotApplicableError": f"{solver} does not fit this scenario.",
        "NotFoundError": f"{solver} found no plan within {seconds(limit)}.",
        "InfeasibleError": "No plan exists for this network.",
        "ShortageError": "There is too little supply.",
        "InputError": "The network cannot be planned as it is.",
        "WorkerDied": "The solver ended early. Your scenario and plans are safe.",
    }
    retries: dict[str, dict[str, dict[str, Any]]] = {
        "NotApplicableError": automatic,
        "NotFoundError": {f"Allow {seconds(longer)}": {"time_limit": longer}, **automatic},
        "InfeasibleError": {} if options.get("allow_shortfall") else serve_some,
        "ShortageError": {},
        "InputError": serve_some if scenario and blocked(scenario) else {},
    }
    heading = headings.get(kind, "The solver ran into a fault. Your scenario and plans are safe.")
    message = "  \n".join(map(escape_markdown, job.failure.message.splitlines()[:10]))
    st.error(f"**{escape_markdown(heading)}**\n\n{message}", icon=":material/error:")
    ways = retries.get(kind, {"Try again": {}, **automatic})
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, changes in ways.items():
            st.button(label, on_click=solve, args=(options | changes,))
        if kind in ("InfeasibleError", "NotFoundError"):
            _offer_split_sourcing()
        if not ways or kind == "InfeasibleError":
            _network_link("Change the network")


def _offer_split_sourcing() -> None:
    workspace = current_workspace()
    scenario = workspace.scenario
    if scenario and scenario.settings.sourcing == "single":
        split = scenario.replace(settings=scenario.settings.replace(sourcing="split"))
        st.button("Let a hospital draw on several DCs", on_click=workspace.edit, args=(split,))


def _network_link(label: str) -> None:
    st.page_link("pages/network.py", label=label, icon=":material/edit_location_alt:")


@st.cache_resource(max_entries=200, show_spinner=False)
def _shortage(fingerprint: str, _scenario: Scenario) -> list[Shortfall]:
    return shortfalls(Network.of(_scenario))


@st.cache_resource(max_entries=200, show_spinner=False)
def _blocked(fingerprint: str, free: bool, _scenario: Scenario) -> list[Fault]:
    return obstacles(_scenario, free)
