"""The answer, which comes first: how many are late, by how much, who is worst off, and why."""

from collections.abc import Sequence

import streamlit as st

from pages.components.charts.base import horizon
from pages.components.results.controls import has_routes, lock_count
from pages.components.results.long_duty import long_duty
from pages.components.results.solved import Solved
from pages.components.results.wording import verdict
from pages.components.text import clock, counted, escape_html, hours, number
from solver import Scenario
from solver.analysis.duty import duties
from solver.files.summary import cover, driving, margin, proof
from solver.model.wording import some_names

# A name, a value, and a note below it.
Figure = tuple[str, str, str]


def headline(solved: Solved) -> None:
    plan = solved.result.plan
    story = _unserved(solved) or _worst_off(solved)
    show_headline(verdict(plan), story, _figures(solved))
    long_duty(solved)


def show_headline(title: str, story: str, figures: Sequence[Figure] = ()) -> None:
    """All of it is plain text."""
    cells = "".join(
        f'<div><dt class="quiet">{escape_html(name)}</dt><dd>{escape_html(value)}</dd>'
        f'<dd class="quiet">{escape_html(note)}</dd></div>'
        for name, value, note in figures
    )
    st.html(
        f'<section class="headline"><div><h2>{escape_html(title)}</h2>'
        f"<p>{escape_html(story)}</p></div>{cells and f'<dl>{cells}</dl>'}</section>"
    )


def _figures(solved: Solved) -> list[Figure]:
    result, plan = solved.result, solved.result.plan
    late_hours = sum(visit.tardiness for visit in plan.late_visits)
    weighted = any(visit.weight != 1 for visit in plan.visits)
    finish = clock(horizon(plan), solved.scenario.settings.start)
    note = f"{hours(late_hours)} before priorities" if weighted else "all priorities are equal"
    teams, trucks = driving(solved.scenario, plan)
    waiting = sum(duty.waiting for duty in duties(solved.scenario, plan).values())
    return [
        (
            "Weighted lateness",
            f"{number(result.objective)} h",
            "served hospitals only" if plan.unserved else note,
        ),
        ("Teams drive", hours(teams), f"trucks {hours(trucks)}"),
        ("Teams wait", hours(waiting), f"across {counted(len(plan.routes), 'team')}"),
        (
            "All done in",
            hours(horizon(plan)),
            finish if solved.scenario.settings.start else "from time zero",
        ),
        _quality(solved),
    ]


def _quality(solved: Solved) -> Figure:
    result = solved.result
    name = "Best so far" if solved.job.active else "Plan quality"
    if result.status == "optimal":
        return name, "Proven best", proof_scope(solved)
    if within := margin(result.gap):
        return name, f"At most {within}", "above the best possible"
    if result.best_for_routes:
        return name, "Best for its routes", "other routes may be better"
    return name, "Not proven", "a better plan may exist"


def proof_scope(solved: Solved) -> str:
    """Which routes a proof covers."""
    scenario = solved.scenario
    free = solved.job.options.get("optimize_routes") or not has_routes(scenario)
    if not solved.result.routes_chosen:
        return "for these routes"
    if not free:
        return "keeping the given routes"
    return "within the locks" if lock_count(scenario) else "of all routes"


def scoped_proof(solved: Solved) -> str:
    if solved.result.status == "optimal":
        return f"Proven best {proof_scope(solved)}"
    return proof(solved.result)


def _worst_off(solved: Solved) -> str:
    late = solved.result.plan.late_visits
    return f"Worst off: {solved.explanation.sentences[late[0].hospital]}" if late else ""


def _unserved(solved: Solved) -> str:
    names = solved.result.plan.unserved
    if not names:
        return ""
    needed = _cover(solved.scenario.fingerprint, solved.scenario)
    return f"Not served: {some_names(names, 4)}. {needed}"


@st.cache_resource(max_entries=200, show_spinner=False)
def _cover(fingerprint: str, _scenario: Scenario) -> str:
    return cover(_scenario)
