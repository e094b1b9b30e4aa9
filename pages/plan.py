"""Choose a solver, and see who is served when, from which batch, and who is late."""

from typing import Any

import streamlit as st

from pages.components.following.actions import current_operation
from pages.components.following.page import follow_button, operation_page
from pages.components.frame import frame, require_scenario
from pages.components.results import STYLE
from pages.components.results.advice import ADVICE
from pages.components.results.controls import solver_choice, solver_guide
from pages.components.results.details import downloads, method_details
from pages.components.results.headline import headline
from pages.components.results.obstacles import (
    cannot_serve_all,
    require_complete,
    show_failure,
    show_why_not_all,
)
from pages.components.results.routes import adoption, route_controls
from pages.components.results.solved import plan_to_show
from pages.components.results.two_scenarios import link_to_original
from pages.components.results.views import views
from pages.components.results.wording import placing, running, sentences
from pages.components.text import escape_markdown, network_size
from pages.components.watch import elapsed, job_group, start, watch
from solver.methods import METHODS
from solver.runtime.run import STILL_PREPARING

workspace = frame("Plan")
st.html(STYLE)
scenario = require_scenario(workspace)
if (operation := current_operation()) and operation.shown:
    operation_page(operation)
    st.stop()
require_complete(scenario)
plans = job_group("plan")
jobs = plans.jobs()
busy = any(job.active for job in jobs)
missing = cannot_serve_all(scenario)
solved = plan_to_show(plans, jobs, scenario)
out_of_date = solved is not None and not solved.matches(scenario)


def solve(options: dict[str, Any]) -> None:
    workspace.save_setting("method", options["method"])
    job_group(ADVICE).stop()
    start(plans, "solve", options)


with st.container(gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="center"):
        clicked = st.button(
            "Plan with what there is" if missing else "Solve",
            key="solve",
            type="primary",
            icon=":material/play_arrow:",
            disabled=busy,
        )
        options = solver_choice(scenario)
        route_controls(scenario)
        st.space("stretch")
        follow_button(None if busy or out_of_date else solved, operation)
        if solved:
            downloads(solved, scenario.name, out_of_date)
    with st.container(horizontal=True, vertical_alignment="center"):
        advice = sentences(METHODS[options["method"]].advice, placing(scenario))
        st.caption(escape_markdown(advice))
        if solved and not busy and not out_of_date:
            adoption(solved)
            link_to_original()
if clicked:
    solve(options | ({"allow_shortfall": True} if missing else {}))
    st.rerun()

with st.container(key="status"):
    watch(plans, jobs, lambda job: running(job, elapsed(job)), refreshable=True)
    if jobs and jobs[0].fingerprint == scenario.fingerprint:
        if jobs[0].state == "failed":
            show_failure(jobs[0], solve)
        elif jobs[0].state == "stopped":
            kept = (
                "This is the best plan it had found." if jobs[0].outputs else "It had no plan yet."
            )
            st.info(f"**You stopped the solve.** {kept}", icon=":material/stop_circle:")
    if solved and not busy and STILL_PREPARING in solved.result.notes:
        st.info(
            "**This is only a first plan.** The fast solvers were still being prepared, which "
            "takes about a minute after installing. Solve again for a better one.",
            icon=":material/hourglass_top:",
        )
    if missing and (solved is None or out_of_date):
        show_why_not_all(scenario)
    if out_of_date:
        st.warning(
            "**This plan is out of date.** The network has changed since it was made. "
            "Solve again for a plan that matches it.",
            icon=":material/history:",
        )

if solved:
    headline(solved)
    views(solved)
    method_details(solved)
elif not jobs or jobs[0].state == "stopped":
    st.subheader(escape_markdown(scenario.name))
    st.markdown(escape_markdown(scenario.description or network_size(scenario)))
    if not missing:
        routes = "choose the routes, and " if scenario.unrouted else ""
        st.markdown(f"Press **Solve** to {routes}see who is served when, and who is late.")
    solver_guide()
