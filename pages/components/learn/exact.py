"""The exact method: a gauge on which bound and plan close in, above each stage's picture."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.learn.choice import FIVE, choose, small
from pages.components.learn.drawing import timeline
from pages.components.learn.states import show_states
from pages.components.learn.stepper import step_through
from pages.components.tags import tag, text_table
from solver.teaching import exact_trace
from solver.teaching.exact_trace import Step
from solver.teaching.steps import figure

WHY_HEURISTICS = (
    "States multiply with every hospital, so in a large network the time runs out before the "
    "bound meets the plan. Then a heuristic, such as the search, is needed again."
)
# The sizes are those of docs/benchmarks.md and docs/routes.md.
SIZES = (
    (
        "Routes are given, as here",
        "About 80 hospitals",
        "Only the stock is to be shared out, and the bound prunes nearly every state.",
    ),
    (
        "Routes are to be chosen too",
        "About 12 hospitals",
        "Any team may go to any hospital next, so there are far more states to prune.",
    ),
)


def show(bar: DeltaGenerator) -> None:
    scenario = small(choose(bar, "exact", FIVE))
    trace, step = step_through("exact", scenario, exact_trace.trace, (WHY_HEURISTICS, _sizes))
    st.html(_gauge(step, trace.steps[0].best))
    if step.schedule:
        timeline(scenario, step.schedule.visits, trace.steps[0].schedule or trace.plan)
    if step.shortages:
        _shortages(step)
    if step.layers:
        same_pass = [other for other in trace.steps if other.layers[:1] == step.layers[:1]]
        show_states(scenario, step, same_pass[-1], bounds=True)


def _gauge(step: Step, first: float) -> str:
    gap = max(0.0, step.best - step.bound)
    parts = (
        ("below", step.bound, f"Bound: no plan is below {tag('b', f'{figure(step.bound)} h')}"),
        ("open", gap, "The best is in here" if gap > first / 5 else ""),
        ("above", first - step.best, f"Best plan so far {tag('b', f'{figure(step.best)} h')}"),
    )
    scale = 100 / (first or 1)
    boxes = (tag("div", text, look, f"flex-grow:{scale * size:.2f}") for look, size, text in parts)
    return tag("div", "".join(boxes), "gauge")


def _shortages(step: Step) -> None:
    heads = "Would start before more stock can come", "They need", "There by then", "Price a unit"
    rows = (
        (s.hospitals, f"{figure(s.need)} units", f"{figure(s.there)} units", f"{s.price:.3g} h")
        for s in step.shortages
    )
    worth = sum(shortage.price * shortage.there for shortage in step.shortages)
    sum_up = (
        f"Whatever the teams do, lateness and charges come to {figure(step.bound + worth)} h or "
        f"more. A real plan takes no more than is there, so it pays at most {figure(worth)} h. Its "
        f"lateness is therefore at least {figure(step.bound + worth)} − {figure(worth)} = "
        f"{tag('b', f'{figure(step.bound)} h')}."
    )
    st.html(text_table(heads, rows, "roomy"))
    st.html(tag("p", sum_up, "why"))


def _sizes() -> None:
    st.html(text_table(("The problem", "A proof is usual up to", "Why"), SIZES, "roomy"))
    st.html(
        '<p class="why">Beyond that, the search finds the plan, and the bound says how far from '
        "the best it can be. A plan of 102 h with a bound of 100 h is <b>at most 2 % above the "
        "best possible</b>. The Automatic solver runs both.</p>"
    )
