"""Freeing routes, locking parts of them, and making a plan's routes the scenario's own."""

from collections.abc import Sequence

import streamlit as st

from pages.components.results.controls import lock_count, route_switch, routes_are_free
from pages.components.results.solved import Solved, keep_plan
from pages.components.text import counted
from pages.components.workspace import current_workspace
from solver import Hospital, Scenario, Team
from solver.files.plans import result_to_dict
from solver.model.adopt import adopt_routes


def route_controls(scenario: Scenario) -> None:
    route_switch(scenario)
    if routes_are_free(scenario):
        unrouted = set(scenario.unrouted)
        routed = [hospital for hospital in scenario.hospitals if hospital.name not in unrouted]
        locks = lock_count(scenario)
        label = counted(locks, "lock") if locks else "Locks"
        with st.popover(label, key="locks", icon=":material/lock:", type="tertiary"):
            _locks("Routes that stay as they are", "teams", scenario.teams)
            _locks("Hospitals that stay with their team", "hospitals", routed)


def adoption(solved: Solved) -> None:
    """For a plan that matches the open scenario: a button to take its routes, or to undo that."""
    workspace, plan = current_workspace(), solved.result.plan
    routes, unserved = plan.routes, set(plan.unserved)
    moved = any(
        routes.get(team.name, ()) != tuple(name for name in team.route if name not in unserved)
        for team in solved.scenario.teams
    )
    just_made = workspace.saved and workspace.saved.version == solved.job.version
    if moved:
        st.button(
            "Adopt these routes",
            icon=":material/route:",
            help="The solver chose this plan's routes. Make them the scenario's own.",
            on_click=_adopt,
            args=(solved,),
        )
    elif solved.job.options.get("adopted") and just_made and workspace.can_undo:
        st.markdown("These routes are now the scenario's.", width="content")
        st.button("Undo", icon=":material/undo:", on_click=workspace.undo)


def _adopt(solved: Solved) -> None:
    workspace = current_workspace()
    if workspace.scenario and solved.matches(workspace.scenario):
        workspace.edit(adopt_routes(workspace.scenario, solved.result.plan))
        keep_plan(solved.job.options | {"adopted": True}, result_to_dict(solved.result))


def _locks(label: str, table: str, rows: Sequence[Team | Hospital]) -> None:
    workspace, names = current_workspace(), [row.name for row in rows]
    key = f"locked-{table}-{workspace.scenario_id}"
    st.session_state[key] = [row.name for row in rows if row.locked]

    def save() -> None:
        if scenario := workspace.scenario:
            wanted = {name: name in st.session_state[key] for name in names}
            edited = [
                row.replace(locked=wanted[row.name]) if row.name in wanted else row
                for row in getattr(scenario, table)
            ]
            workspace.edit(scenario.replace(**{table: edited}))

    st.multiselect(label, names, key=key, on_change=save, placeholder="None", width=380)
