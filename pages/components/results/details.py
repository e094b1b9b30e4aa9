"""What goes with a plan: its downloads, and how it was found."""

import streamlit as st

from pages.components.results.headline import scoped_proof
from pages.components.results.solved import Solved
from pages.components.results.wording import solver_label
from pages.components.text import bullets, file_name, number, seconds
from solver.files.plan_workbook import plan_workbook
from solver.files.plans import plan_bytes

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def downloads(solved: Solved, name: str, out_of_date: bool) -> None:
    """Each file is built only when it is asked for."""
    scenario, result = solved.scenario, solved.result
    suffix = "-plan-out-of-date" if out_of_date else "-plan"
    files = {
        "Excel workbook": (".xlsx", XLSX, lambda: plan_workbook(scenario, result)),
        "JSON": (".json", "application/json", lambda: plan_bytes(result)),
    }
    with st.popover("Download", icon=":material/download:"):
        for label, (ending, kind, build) in files.items():
            file = file_name(name, suffix + ending)
            st.download_button(label, build, file, kind, on_click="ignore", width="stretch")


def method_details(solved: Solved) -> None:
    result, job = solved.result, solved.job
    lines = [
        f"Solver: {solver_label(result.method)}, {seconds(result.seconds)}"
        + (", stopped early." if job.state in ("stopped", "failed") else "."),
        f"Weighted lateness: {number(result.objective, 4)} h. "
        "It is the sum of each hospital's hours late times its priority.",
        f"{scoped_proof(solved)}.",
    ]
    if not result.routes_chosen:
        lines.append("The routes were taken as given, and other routes may be better.")
    if result.status != "optimal" and result.lower_bound:
        lines.append(f"No plan can have less than {number(result.lower_bound, 4)} h.")
    lines += [*result.notes, "The plan has been checked against every rule of the scenario."]
    with st.expander("How this plan was found"):
        st.markdown(bullets(lines))
