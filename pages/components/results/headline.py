"""The answer, which comes first: how many are late, by how much, who is worst off, and why."""

import streamlit as st

from pages.components.charts.base import horizon
from pages.components.results.solved import Solved
from pages.components.results.wording import (
    margin,
    proof,
    solver_label,
    verdict,
)
from pages.components.text import clock, counted, escape_html, hours, number, seconds, units

NAMES_IN_VIEW = 8


def headline(solved: Solved) -> None:
    plan = solved.result.plan
    story = " ".join(filter(None, [_unserved(solved), _worst_off(solved)]))
    figures = "".join(
        f'<div><dt class="quiet">{escape_html(name)}</dt><dd>{escape_html(value)}</dd>'
        f'<dd class="quiet">{escape_html(note)}</dd></div>'
        for name, value, note in _figures(solved)
    )
    st.html(
        f'<section class="headline"><div><h2>{escape_html(verdict(plan))}</h2>'
        f"<p>{escape_html(story)}</p></div><dl>{figures}</dl></section>"
    )


def _figures(solved: Solved) -> list[tuple[str, str, str]]:
    result, plan = solved.result, solved.result.plan
    late_hours = sum(visit.tardiness for visit in plan.late_visits)
    weighted = any(visit.weight != 1 for visit in plan.visits)
    finish = clock(horizon(plan), solved.scenario.settings.start)
    return [
        (
            "Weighted lateness",
            f"{number(result.objective)} h",
            f"{hours(late_hours)} before priorities" if weighted else "all priorities are equal",
        ),
        (
            "Waiting for supplies",
            hours(sum(visit.wait for visit in plan.visits)),
            f"across {counted(len(plan.routes), 'team')}",
        ),
        (
            "All done in",
            hours(horizon(plan)),
            finish if solved.scenario.settings.start else "from time zero",
        ),
        _quality(solved),
    ]


def _quality(solved: Solved) -> tuple[str, str, str]:
    result = solved.result
    name = "Best so far" if solved.job.active else "Plan quality"
    if result.status == "optimal":
        return name, proof(result), f"{solver_label(result.method)}, {seconds(result.seconds)}"
    if result.best_for_routes:
        return name, "Best for its routes", "other routes may be better"
    if within := margin(result.gap):
        return name, f"At most {within}", "above the best possible"
    return name, "Not proven", "a better plan may exist"


def _worst_off(solved: Solved) -> str:
    late = solved.result.plan.late_visits
    return f"Worst off: {solved.explanation.sentences[late[0].hospital]}" if late else ""


def _unserved(solved: Solved) -> str:
    names = solved.result.plan.unserved
    if not names:
        return ""
    demand = sum(h.demand for h in solved.scenario.hospitals if h.name in names)
    more = f" and {len(names) - NAMES_IN_VIEW:,} more" if len(names) > NAMES_IN_VIEW else ""
    return f"Not served: {', '.join(names[:NAMES_IN_VIEW])}{more} ({units(demand)} of demand)."
