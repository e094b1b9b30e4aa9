"""States as a graph: a column for each number of hospitals served."""

import math
from typing import Protocol

import streamlit as st

from pages.components.colours import current_theme, team_colours
from pages.components.learn.drawing import Line, diagram, dot, key, name, placed
from pages.components.tags import tag
from pages.components.text import counted
from solver import Scenario, Team
from solver.teaching.states import State
from solver.teaching.steps import figure

COLUMNS, ROWS, PRUNED_ROWS = 5, 6, 2
TOP = 30
# The share of a column that its boxes take. The rest is for the lines.
FILL = 0.8


class Grown(Protocol):
    """The layers so far, and the best path once it is known."""

    @property
    def layers(self) -> list[list[State]]: ...

    @property
    def path(self) -> list[State]: ...


def show_states(scenario: Scenario, step: Grown, end: Grown, *, bounds: bool = False) -> None:
    """Laid out for the `end`, so that nothing moves. A box has its cost so far, or its bound."""
    colours = team_colours(scenario)
    teams = [(team, colours[team.name]) for team in scenario.teams if team.route]
    if len(step.path) > COLUMNS + 1:
        st.html(_whole_path(step.path))
    note = "A dot is a stop, filled once served. Times are hours; cost is weighted lateness."
    if bounds:
        note = "No plan that begins this way costs less than its bound. Starts are put off if free."
    legend = key(
        ("state", "Kept state"),
        ("state pruned", "Pruned"),
        ("state best", "On the best path"),
        ("", note),
    )
    st.html(legend + _graph(step, end, teams, bounds))


def _whole_path(path: list[State]) -> str:
    """For a path that is longer than the graph shows at once."""
    stops = (
        tag("div", name(s.hospital, 12) + tag("small", f"cost {figure(s.cost)}"), "state best")
        for s in path[1:]
    )
    return tag("div", "→".join(stops), "best-path")


def _in_view(layer: list[State], path: list[State], before: list[State]) -> list[State]:
    """The best path's state, the most promising others, and some of the pruned ones."""
    ranked = sorted(layer, key=lambda s: (s not in path, s.parent not in before, s.promise))
    kept = [state for state in ranked if state.fate == "kept"]
    pruned = [state for state in ranked if state.fate != "kept"]
    kept = kept[: ROWS - min(len(pruned), PRUNED_ROWS)]
    shown = kept + pruned[: ROWS - len(kept)]
    return sorted(shown, key=lambda state: ([-stops for stops in state.served], state.cost))


def _graph(step: Grown, end: Grown, teams: list[tuple[Team, str]], bounds: bool) -> str:
    shown: list[list[State]] = []
    for layer in end.layers:
        shown.append(_in_view(layer, end.path, shown[-1] if shown else []))
    count, first = min(COLUMNS, len(shown)), max(0, len(step.layers) - COLUMNS)
    pitch, width = 74, 100 / count
    rows, half = max(map(len, shown)), FILL * width / 2
    theme, lines, boxes = current_theme(), [], []
    spots: dict[State, tuple[float, float]] = {}
    for column, depth in enumerate(range(first, first + count)):
        across, heading = (column + 0.5) * width, f"{counted(depth, 'hospital')} served"
        if depth < len(step.layers) and len(shown[depth]) < len(end.layers[depth]):
            heading += f" ({len(shown[depth])} of {len(end.layers[depth])} states)"
        newest = depth == len(step.layers) - 1
        boxes.append(placed((across, 14), heading, "heading newest" if newest else "heading quiet"))
        for row, state in enumerate(shown[depth] if depth < len(step.layers) else ()):
            spots[state] = across, TOP + pitch * (row + 0.5 + (rows - len(shown[depth])) / 2)
            best, pruned = state in step.path, state.fate != "kept"
            look = "state best" if best else "state pruned" if pruned else "state"
            boxes.append(
                placed(spots[state], _box(state, teams, bounds), look, f"width:{2 * half}%")
            )
            if state.parent in spots:
                (x, y), colour = spots[state.parent], teams[state.mover][1]
                ends = (x + half, y), (across - half, spots[state][1])
                lines.append(
                    Line(*ends, theme.accent if best else colour, 6 if best else 2, pruned)
                )
    return diagram(lines, boxes, TOP + pitch * rows)


def _box(state: State, teams: list[tuple[Team, str]], bounds: bool) -> str:
    move = f"{name(state.hospital, 12)} at {figure(state.start)}" if state.parent else "Start"
    cost = f"cost {figure(state.cost)}"
    if bounds:
        cost = f"bound {figure(state.promise)}" if state.promise < math.inf else "no plan"
    head = tag("p", tag("b", move) + tag("b", cost, "cost"))
    progress = []
    for (team, colour), served, ready in zip(teams, state.served, state.ready, strict=True):
        dots = "".join(dot(colour, stop < served) for stop in range(len(team.route)))
        when = "done" if ready is None else f"next at {figure(ready)}"
        if len(teams) <= 2:
            when = f"{name(team.name, 10)}: {when}"
        progress.append(tag("small", f"{dots} {when.removeprefix('next ')}", title=team.name))
    fate = "" if state.fate == "kept" else tag("em", state.fate)
    return head + tag("div", "".join(progress), "many" if len(teams) > 2 else "") + fate
