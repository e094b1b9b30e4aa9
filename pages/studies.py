"""Rerun the dissertation's studies."""

from typing import Literal

import streamlit as st

from pages.components.frame import frame, require_scenario
from pages.components.studies.controls import choice, command, stored_settings, study_settings
from pages.components.studies.findings import show_findings
from pages.components.studies.parts import StudyLane, parts
from pages.components.text import counted, escape_markdown
from pages.components.watch import start, watch
from pages.components.widgets import show_faults
from solver import InputError
from solver.studies import STUDIES, make_study

ABOUT = {
    "methods": "Random networks are solved by rolling horizon, greedy, the dynamic programme and "
    "search, and each plan is set against the proven best one. This is section 5.3 of the "
    "dissertation, with Figures 5.8 to 5.13.",
    "prepositioning": "Each network is solved with 0 to 60 % of its demand already at the DCs, as "
    "in Figure 5.14 of the dissertation. On your own scenario, every DC is tried as the holder.",
    "mobile-dc": "100 days of relief are simulated with fixed DCs, and again with a mobile one, on "
    "the same random numbers. This is Table 6.2 of the dissertation.",
    "transshipment": "In the same 100 days as for the mobile DC, some hospitals take in spare "
    "stock each night and supply their neighbours next morning.",
}
NETWORKS = {False: "Random networks", True: "My scenario"}

workspace = frame("Studies")
last_name, last_own = workspace.setting("study", ["methods", False])
with st.container(horizontal=True, vertical_alignment="center"):
    titles = {name: kind.title for name, kind in STUDIES.items()}
    name = choice("Study", titles, last_name, "study", label_visibility="collapsed")
    own = name == "prepositioning" and choice(
        "Whose networks", NETWORKS, last_own, "study-own", label_visibility="collapsed"
    )
    st.markdown(f"**{STUDIES[name].question}**", width="content")
if [name, own] != [last_name, last_own]:
    workspace.save_setting("study", [name, own])

scenario = require_scenario(workspace) if own else None
job_group = StudyLane(workspace.store, f"study-{name}", workspace.saved if own else None)
jobs = job_group.jobs()
busy = any(job.active for job in jobs)
last = stored_settings(jobs[0]) if jobs else {}

with st.container(horizontal=True, vertical_alignment="center"):
    button = st.empty()
    settings = study_settings(name, own, last)
try:
    study = make_study(**settings, scenario=scenario)
except InputError as error:
    show_faults(error, "The network is not ready for this study yet")
    st.page_link("pages/network.py", label="Add what is missing on the Network page")
    st.stop()
icon = ":material/play_arrow:"
kind: Literal["primary", "secondary"] = "secondary" if jobs and settings == last else "primary"
pressed = button.button("Run study", key="run-study", type=kind, icon=icon, disabled=busy)
# Choosing a study that was never run starts it. Only passing by this page starts nothing.
if pressed or (name != last_name and not own and not jobs):
    job_group.clear()
    start(job_group, "study", *parts(study, settings))
    st.rerun()

rows = job_group.rows(jobs)
with st.container(key="status"):
    watch(job_group, jobs, lambda job: f"{job.progress['done']:,} of {job.options['size']:,} cases")
    if failure := next((job.failure for job in jobs if job.failure), None):
        st.error(f"**Some cases could not be run.** {escape_markdown(failure.message)}")
    elif not busy and jobs and len(rows) < jobs[0].options["size"]:
        st.info(f"Stopped after {len(rows):,} of {jobs[0].options['size']:,} cases.")
    if scenario and jobs and jobs[0].fingerprint != scenario.fingerprint:
        st.warning(
            "**This study is out of date.** The network has changed since it was run.",
            icon=":material/history:",
        )
    elif rows and not busy and settings != last:
        st.caption("These results are for other settings. Press **Run study** to use the new ones.")

if rows:
    show_findings(job_group.study(jobs[0]), rows, command(last, own))
else:
    st.markdown(ABOUT[name], width=760)
    if not busy:
        st.caption(f"{study.scope} Press **Run study** to work out {counted(study.size, 'case')}.")
