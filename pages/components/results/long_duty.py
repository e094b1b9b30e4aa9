"""A plan that keeps teams on duty too long says so, and one click gives them rest."""

import streamlit as st

from pages.components.results.controls import usual_options
from pages.components.results.solved import Solved
from pages.components.text import escape_markdown
from pages.components.watch import job_group, start
from pages.components.workspace import current_workspace
from solver.analysis.duty import DAY_SHIFT, LONG_DUTY, with_rest
from solver.files.summary import long_duty_warning
from solver.model.clocks import time_of_day

# In the session: the version of the scenario that the button made.
_GIVEN = "shifts-given"
_HELP = (
    f"Teams that never rest will work from {time_of_day(DAY_SHIFT.opens)} to "
    f"{time_of_day(DAY_SHIFT.closes)}, a shift of over {LONG_DUTY - 1:.0f} hours is cut to "
    f"{DAY_SHIFT.hours:.0f}, and the plan is made again. Change the hours on the Network page."
)


def long_duty(solved: Solved) -> None:
    workspace = current_workspace()
    if not (workspace.saved and solved.matches(workspace.scenario)):
        return
    if warning := long_duty_warning(solved.scenario, solved.result.plan):
        with st.container(key="long-duty", horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/bedtime: {escape_markdown(warning)}")
            label = f"Give the teams {DAY_SHIFT.hours:.0f}-hour shifts"
            if st.button(label, help=_HELP, disabled=solved.job.active):
                _give_shifts(solved)
    elif st.session_state.get(_GIVEN) == workspace.saved.version and workspace.can_undo:
        with st.container(horizontal=True, vertical_alignment="center"):
            text = "The teams now work in shifts. Change their hours on the Network page."
            st.caption(text, width="content")
            st.button("Undo", key="undo-shifts", icon=":material/undo:", on_click=workspace.undo)


def _give_shifts(solved: Solved) -> None:
    workspace, rested = current_workspace(), with_rest(solved.scenario)
    assert workspace.scenario
    workspace.edit(workspace.scenario.replace(shifts=rested.shifts))
    st.session_state[_GIVEN] = workspace.saved and workspace.saved.version
    short = bool(solved.result.plan.unserved)
    # Not every solver handles shifts.
    options = usual_options(rested) | {"method": "auto", "allow_shortfall": short}
    workspace.save_setting("method", "auto")
    start(job_group("plan"), "solve", options)
    st.rerun()
