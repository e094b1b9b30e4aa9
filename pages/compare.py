"""Plans side by side: those of several solvers, or those of two scenarios."""

import streamlit as st

from pages.components.frame import frame, require_scenario
from pages.components.results import STYLE
from pages.components.results.controls import comparison_choice, solver_guide
from pages.components.results.obstacles import cannot_serve_all, require_complete, show_why_not_all
from pages.components.results.side_by_side import differences, scoreboard, solver_name, summary
from pages.components.results.solved import load_solved
from pages.components.results.two_scenarios import SCENARIOS, comparison_kind, two_scenarios
from pages.components.results.wording import running, solver_label
from pages.components.watch import elapsed, job_group, start, watch

workspace = frame("Compare")
st.html(STYLE)
scenario = require_scenario(workspace)
if comparison_kind() == SCENARIOS:
    two_scenarios(workspace)
    st.stop()

require_complete(scenario)
runs = job_group("compare")
jobs = runs.jobs()
busy = any(job.active for job in jobs)
missing = cannot_serve_all(scenario)
plans = [solved for job in reversed(jobs) if (solved := load_solved(runs, job))]
out_of_date = bool(jobs) and jobs[0].fingerprint != scenario.fingerprint

with st.container(horizontal=True, vertical_alignment="center"):
    button = st.empty()
    option_sets = comparison_choice(scenario)
    clicked = button.button(
        "Compare with what there is" if missing else "Compare",
        key="compare",
        type="primary",
        icon=":material/play_arrow:",
        disabled=busy or not option_sets,
    )
if clicked and not busy:
    runs.clear()
    shortfall = {"allow_shortfall": True} if missing else {}
    start(runs, "solve", *(options | shortfall for options in option_sets))
    st.rerun()

with st.container(key="status"):
    watch(
        runs,
        jobs,
        lambda job: f"{solver_label(job.options['method'])}: {running(job, elapsed(job))}",
    )
    if missing and (out_of_date or not plans):
        show_why_not_all(scenario)
    if out_of_date:
        st.warning(
            "**This comparison is out of date.** The network has changed since it was made.",
            icon=":material/history:",
        )

if not jobs:
    st.subheader("Does the choice of solver matter here?")
    st.markdown("Pick solvers and press **Compare**. They run in turn, on the same network.")
    solver_guide()
    st.stop()

if plans and not busy:
    summary(plans)
scoreboard(jobs[::-1], plans)
if plans and not busy:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Open on the Plan page:", width="content")
        for solved in plans:
            if st.button(solver_name(solved), key=f"open-{solved.job.id}", disabled=out_of_date):
                job_group("plan").adopt(solved.job)
                st.switch_page("pages/plan.py")
    if len(plans) > 1:
        differences({solver_name(solved): solved for solved in plans})
