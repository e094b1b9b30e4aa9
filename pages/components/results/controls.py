"""The choice of solver and its options. The workspace remembers them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.components.results.wording import solver_label
from pages.components.text import escape_markdown
from pages.components.widgets import remembered
from pages.components.workspace import current_workspace
from solver import Scenario
from solver.methods import METHODS
from solver.solve import DEFAULT_TIME_LIMIT

LONGEST_TIME_LIMIT = 3600
COMPARE_TIME_LIMIT = 10
# A search for routes seldom ends in a proof, so it takes all the time that it is given.
ROUTE_TIME_LIMIT, MOST_HOSPITALS_FOR_IT = 10, 150
COMPARED_AT_FIRST = ["exact", "rh", "greedy", "dp"]
USUAL = [name for name, method in METHODS.items() if not method.advanced]
ADVANCED = [name for name, method in METHODS.items() if method.advanced]


def chosen_method() -> str:
    method = current_workspace().setting("method")
    return method if method in METHODS else "auto"


def routes_are_free(scenario: Scenario) -> bool:
    """The switch, which means nothing while no team has a route."""
    return has_routes(scenario) and current_workspace().setting("optimize_routes", False)


def has_routes(scenario: Scenario) -> bool:
    return any(team.route for team in scenario.teams)


def lock_count(scenario: Scenario) -> int:
    """A hospital's lock means nothing while it is on no route."""
    locked = {hospital.name for hospital in scenario.hospitals if hospital.locked}
    return sum(team.locked + len(locked.intersection(team.route)) for team in scenario.teams)


def route_switch(scenario: Scenario) -> None:
    if has_routes(scenario):
        remembered(
            st.toggle,
            "Free the routes",
            "optimize_routes",
            routes_are_free(scenario),
            help="The solver may give hospitals to other teams, and change their order.",
        )


def usual_options(scenario: Scenario) -> dict[str, Any]:
    """Options for `solve`, as the Plan page would set them."""
    workspace, free = current_workspace(), routes_are_free(scenario)
    quick = (free or scenario.unrouted) and len(scenario.hospitals) <= MOST_HOSPITALS_FOR_IT
    default = ROUTE_TIME_LIMIT if quick else DEFAULT_TIME_LIMIT
    return {
        "method": chosen_method(),
        "time_limit": int(workspace.setting("time_limit", default)),
        "seed": workspace.setting("seed", 0),
        "optimize_routes": free,
    }


def solver_choice(scenario: Scenario) -> dict[str, Any]:
    """The usual solvers in a row, and the rest under Advanced. Returns options for `solve`."""
    options = usual_options(scenario)
    method = options["method"]
    remembered(
        st.segmented_control,
        "Solver",
        "method",
        method,
        options=USUAL if method in USUAL else [*USUAL, method],
        format_func=solver_label,
        required=True,
        label_visibility="collapsed",
    )
    with st.popover("Advanced", key="advanced"):
        _limits("time_limit", options["time_limit"])
        remembered(
            st.radio,
            "Other solvers",
            "method",
            method if method in ADVANCED else None,
            key="advanced-method",
            options=ADVANCED,
            format_func=solver_label,
            captions=[escape_markdown(METHODS[name].advice) for name in ADVANCED],
        )
    return options


def comparison_choice(scenario: Scenario) -> list[dict[str, Any]]:
    """Any number of solvers. Returns options for `solve`, one set for each."""
    workspace, methods = current_workspace(), []

    def pick(widget: Callable[..., Any], label: str, setting: str, among: list[str]) -> None:
        default = COMPARED_AT_FIRST if among is USUAL else []
        chosen = [name for name in among if name in workspace.setting(setting, default)]
        remembered(widget, label, setting, chosen, options=among, format_func=solver_label)
        methods.extend(chosen)

    row = partial(st.pills, selection_mode="multi", label_visibility="collapsed")
    pick(row, "Solvers", "compared", USUAL)
    with st.popover("Advanced", key="advanced"):
        options = _limits("compare_time_limit", COMPARE_TIME_LIMIT)
        route_switch(scenario)
        pick(
            partial(row, label_visibility="visible"),
            "Other solvers",
            "compared_advanced",
            ADVANCED,
        )
    others = "".join(f", also {solver_label(name)}" for name in methods if name in ADVANCED)
    options["optimize_routes"] = routes_are_free(scenario)
    others += ", free routes" if options["optimize_routes"] else ""
    st.caption(f"Up to {options['time_limit']:,} s each{others}", width="content")
    return [{"method": method, **options} for method in methods]


def _limits(setting: str, default: float) -> dict[str, Any]:
    """The time limit, kept under the name `setting`, and the seed."""
    workspace = current_workspace()
    with st.container(horizontal=True):
        time_limit = remembered(
            st.number_input,
            "Time limit (seconds)",
            setting,
            int(workspace.setting(setting, default)),
            min_value=1,
            max_value=LONGEST_TIME_LIMIT,
            step=5,
            width=170,
        )
        seed = remembered(
            st.number_input,
            "Random seed",
            "seed",
            workspace.setting("seed", 0),
            min_value=0,
            max_value=2**31 - 1,
            width=170,
        )
    return {"time_limit": time_limit, "seed": seed}


def solver_guide() -> None:
    """When to use each of the usual solvers."""
    for column, name in zip(st.columns(len(USUAL)), USUAL, strict=True):
        with column.container(border=True, height="stretch", gap="xxsmall"):
            st.markdown(f"**{solver_label(name)}**")
            st.caption(escape_markdown(METHODS[name].advice))
