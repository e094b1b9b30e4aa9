"""Who is left out or late, why, and how much of it supplies could mend."""

import pandas as pd
import streamlit as st

from pages.components.charts.base import show_chart
from pages.components.charts.tardiness import tardiness
from pages.components.colours import current_theme
from pages.components.results.solved import Solved
from pages.components.results.tables import show_table, visit_table
from pages.components.text import counted, escape_html, number
from solver.analysis.explain import Explanation

MOST_BARS = 40
LEAST_LIST_HEIGHT = 420


def lateness(solved: Solved) -> None:
    scenario, plan = solved.scenario, solved.result.plan
    if names := set(plan.unserved):
        st.markdown("#### Not served")
        rows = [(h.name, h.weight, h.demand) for h in scenario.hospitals if h.name in names]
        show_table(pd.DataFrame(rows, columns=["Hospital", "Priority", "Units needed"]), rows=6)
    if late := plan.late_visits:
        st.html(_split(solved.explanation))
        figure = tardiness(scenario, late[:MOST_BARS], current_theme())
        left, right = st.columns([6, 5], gap="medium")
        left.html(_reasons(solved.explanation, max(LEAST_LIST_HEIGHT, figure.layout.height)))
        with right:
            show_chart(figure, "tardiness", "Hours late for each late hospital, worst first")
            if len(late) > MOST_BARS:
                st.caption(f"The worst {MOST_BARS} of {counted(len(late), 'late hospital')}.")
    with st.expander("Every hospital", expanded=not late):
        show_table(visit_table(scenario, plan))


def _split(explanation: Explanation) -> str:
    supply, other = explanation.supply_part, explanation.other_part
    if not (total := supply + other):
        return ""
    return (
        '<div class="split"><div class="bar">'
        f'<span class="supply" style="width:{supply / total:.2%}"></span>'
        f'<span class="other" style="width:{other / total:.2%}"></span></div><div class="parts">'
        '<span><i class="supply"></i>Unlimited supplies would remove '
        f"<b>{number(supply)} h</b> of the weighted lateness</span>"
        f'<span><i class="other"></i><b>{number(other)} h</b> would remain on these routes: '
        "travel, workload and due times</span></div></div>"
    )


def _reasons(explanation: Explanation, height: int) -> str:
    items = "".join(
        f"<li><b>{escape_html(name)}</b>{escape_html(sentence.removeprefix(name))}</li>"
        for name, sentence in explanation.sentences.items()
    )
    return f'<ul class="reasons" tabindex="0" style="max-height:{height}px">{items}</ul>'
