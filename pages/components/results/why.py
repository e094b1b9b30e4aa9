"""Who is left out or late, and why: a sentence and a bar for each, with the rest on request."""

from collections.abc import Mapping

import streamlit as st

from pages.components.results.solved import Solved
from pages.components.results.tables import show_table, team_table, visit_table
from pages.components.text import counted, escape_html, hours, number
from solver.analysis.explain import Explanation
from solver.analysis.lateness import Delay
from solver.analysis.shares import PARTS, Part
from solver.rules.obstacles import unserved_reasons

# Past this, the list is folded.
MOST_IN_VIEW = 25


def lateness(solved: Solved) -> None:
    scenario, plan, explanation = solved.scenario, solved.result.plan, solved.explanation
    if plan.unserved:
        st.markdown("#### Not served")
        weights = {hospital.name: hospital.weight for hospital in scenario.hospitals}
        reasons = unserved_reasons(scenario, plan)
        items = (
            f"<li><b>{escape_html(name)}</b>: {escape_html(reasons[name])}"
            f"{_priority(weights[name])}</li>"
            for name in sorted(plan.unserved, key=lambda name: -weights[name])
        )
        st.html(f'<ul class="unserved" tabindex="0">{"".join(items)}</ul>')
    if explanation.delays:
        st.html(_totals(explanation) + _reasons(explanation))
    with st.expander("Every hospital", expanded=not explanation.delays):
        show_table(visit_table(scenario, plan))
    if plan.visits:
        with st.expander("Every team"):
            show_table(team_table(scenario, plan))


def cause_bar(parts: Mapping[Part, float], whole: float) -> str:
    """HTML for hours by cause. `whole` hours fill the width. Each cause keeps its place."""
    pieces = "".join(
        f'<span class="cause {part}" style="width:{parts[part] / whole:.2%}" '
        f'title="{escape_html(label)}: {hours(parts[part])}"></span>'
        for part, label in PARTS.items()
        if part in parts
    )
    said = ", ".join(f"{PARTS[part]} {hours(amount)}" for part, amount in parts.items())
    return f'<span class="causes" role="img" aria-label="{escape_html(said)}">{pieces}</span>'


def _totals(explanation: Explanation) -> str:
    """The key to the bars, with each cause's weighted lateness."""
    parts, present = explanation.parts, {part for d in explanation.delays for part in d.parts}
    key = "".join(
        f'<span><i class="cause {part}"></i>{escape_html(label)} '
        f"<b>{number(parts.get(part, 0.0))} h</b></span>"
        for part, label in PARTS.items()
        if part in present
    )
    removed = explanation.supply_part
    supplies = (
        f"would remove <b>{number(removed)} h</b> of it" if removed > 1e-6 else "would not help"
    )
    return (
        f'<div class="split"><p><b>Weighted lateness by cause.</b> Unlimited supplies {supplies}.'
        f'</p>{cause_bar(parts, sum(parts.values()))}<div class="parts">{key}</div></div>'
    )


def _reasons(explanation: Explanation) -> str:
    worst = explanation.delays[0].visit.tardiness
    rows = [_row(explanation, delay, worst) for delay in explanation.delays]
    shown, rest = "".join(rows[:MOST_IN_VIEW]), rows[MOST_IN_VIEW:]
    if rest:
        label = counted(len(rest), "more late hospital")
        shown += f'<details class="more"><summary>{label}</summary>{"".join(rest)}</details>'
    return f'<div class="reasons">{shown}</div>'


def _row(explanation: Explanation, delay: Delay, worst: float) -> str:
    name, weight = delay.visit.hospital, delay.visit.weight
    sentence = escape_html(explanation.sentences[name].removeprefix(name))
    details = "".join(f"<li>{escape_html(line)}</li>" for line in explanation.details[name])
    return (
        f'<details class="reason"><summary><span><b>{escape_html(name)}</b>{sentence}'
        f"{_priority(weight)}</span>{cause_bar(delay.parts, worst)}</summary>"
        f"<ul>{details}</ul></details>"
    )


def _priority(weight: float) -> str:
    return f' <span class="quiet">Priority {number(weight)}</span>' if weight != 1 else ""
