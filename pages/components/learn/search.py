"""The search: the order before and after each move, above a chart of the costs that it met."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.colours import current_theme, team_colour
from pages.components.learn.choice import FIVE, choose, small
from pages.components.learn.drawing import Line, diagram, dot, key, name, placed, timeline
from pages.components.learn.stepper import step_through
from pages.components.tags import tag
from solver.rules.network import OPEN, Network
from solver.teaching import search_trace
from solver.teaching.search_moves import Move, Order
from solver.teaching.steps import figure

# The chart, in pixels: the costliest plan, the cheapest, and the row of headings.
TOP, BOTTOM, HEADINGS = 24, 190, 226


def show(bar: DeltaGenerator) -> None:
    scenario = small(choose(bar, "search", FIVE))
    trace, step = step_through("search", scenario, search_trace.trace)
    network, every = trace.network, trace.steps[-1].moves
    if move := step.new:
        st.html(
            _order(network, "Before", move.before, move.before)
            + _order(
                network, "After: kept" if move.kept else "After: dropped", move.after, move.before
            )
        )
    elif every and not step.moves:
        first = every[0].before
        st.html(_order(network, "The sequence", first, first))
        timeline(scenario, first.plan.visits, first.plan)
    if step.moves:
        st.html(_chart(step.moves, every))
    if step is trace.steps[-1]:
        timeline(scenario, trace.plan.visits, trace.plan)


def _order(network: Network, title: str, order: Order, before: Order) -> str:
    visits, boxes = {visit.hospital: visit for visit in order.plan.visits}, []
    for place, (h, dc) in enumerate(zip(order.hospitals, order.sources, strict=True)):
        visit = visits[network.scenario.hospitals[h].name]
        dc = dc if network.fixed_dc[h] == OPEN else network.fixed_dc[h]
        source = "any DC" if dc == OPEN else name(network.scenario.dcs[dc].name, 10)
        lines = (
            tag("b", f"{dot(team_colour(network.team_of[h]))} {name(visit.hospital, 12)}"),
            tag("small", f"from {source}", "quiet"),
            tag("small", f"starts at {figure(visit.start)}"),
            tag("small", f"cost {figure(visit.weight * visit.tardiness)}", "late" * visit.late),
        )
        same = (h, order.sources[place]) == (before.hospitals[place], before.sources[place])
        boxes.append(tag("div", "".join(lines), "state" if same else "state moved"))
    total = tag("b", f"{figure(order.plan.objective)} h") + tag("small", "weighted lateness")
    return tag("div", tag("b", title) + "".join(boxes) + tag("div", total), "order")


def _chart(shown: tuple[Move, ...], every: tuple[Move, ...]) -> str:
    """Costs by rank, not to scale: one very poor move would flatten all the others."""
    first, theme = every[0].before.plan.objective, current_theme()
    costs = sorted({round(c, 2) for c in (first, *(m.after.plan.objective for m in every))})

    def spot(column: int, cost: float) -> tuple[float, float]:
        height = costs.index(round(cost, 2)) / max(1, len(costs) - 1)
        return 100 * (column + 0.5) / (len(every) + 1), BOTTOM - height * (BOTTOM - TOP)

    here, lines = spot(0, first), []
    boxes = [
        placed(here, figure(first), "tried state best"),
        placed((here[0], HEADINGS), "Start", ""),
    ]
    for column, move in enumerate(shown, 1):
        cost = move.after.plan.objective
        there, look = spot(column, cost), "best" if move.kept else "pruned"
        lines.append(
            Line(here, there, theme.accent if move.kept else theme.muted, 3, not move.kept)
        )
        boxes.append(placed(there, figure(cost), f"tried state {look}"))
        heading = f"Move {move.number}" if len(every) < 14 else str(move.number)
        boxes.append(placed((there[0], HEADINGS), heading, "quiet"))
        here = there if move.kept else here
    legend = key(
        ("state best", "Kept"),
        ("state pruned", "Dropped"),
        (
            "",
            "Weighted lateness, not to scale. Moves that change no cost, or repeat, are left out.",
        ),
    )
    return legend + diagram(lines, boxes, HEADINGS + 14)
