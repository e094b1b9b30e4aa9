"""The rolling horizon as a grid of hospitals by batches, over which the window moves."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.colours import team_colour
from pages.components.learn.choice import EIGHT, choose, small
from pages.components.learn.drawing import dot, key, name, timeline
from pages.components.learn.stepper import step_through
from pages.components.tags import table, tag
from solver.rules.network import Network
from solver.teaching import rh_trace
from solver.teaching.rh_trace import Step
from solver.teaching.steps import figure


def show(bar: DeltaGenerator) -> None:
    scenario = small(choose(bar, "rh", EIGHT))
    trace, step = step_through("rh", scenario, rh_trace.trace)
    network = trace.network
    # Every DC's first batch, then every DC's second: a window is then one block.
    placed = (pair for chain in network.dc_batches for pair in enumerate(chain.tolist()))
    batches = [batch for _, batch in sorted(placed)]
    heads = ["Queue", "Needs", *(_head(network, batch) for batch in batches), "State"]
    legend = key(
        ("first", "Window: first batches"),
        ("second", "Window: later batches"),
        ("units proposed", "Proposed"),
        ("units fixed", "Fixed for good"),
        ("units released", "Released"),
    )
    st.html(legend + table(heads, (_row(network, step, h, batches) for h in step.order), "horizon"))
    if step.plan:
        timeline(scenario, step.plan.visits, trace.plan)


def _head(network: Network, batch: int) -> str:
    facts = f"{figure(network.quantity[batch])} at hour {figure(network.arrival[batch])}"
    return tag("b", name(network.batch_names[batch], 12)) + tag("small", facts, "quiet")


def _row(network: Network, step: Step, h: int, batches: list[int]) -> str:
    window = step.window if step.window and h in step.window.hospitals else None
    site = network.scenario.hospitals[h]
    cells = [
        tag("th", f"{dot(team_colour(network.team_of[h]))} {name(site.name)}"),
        tag("td", figure(site.demand)),
    ]
    for batch in batches:
        kinds = {
            "fixed": step.fixed,
            "released" if step.phase == "fix" else "proposed": step.proposed,
        }
        units = "".join(
            tag("span", figure(shipped[batch, h]), f"units {kind}", title=kind)
            for kind, shipped in kinds.items()
            if (batch, h) in shipped
        )
        first, second = (window.first[batch], window.second[batch]) if window else (False, False)
        cells.append(tag("td", units, "first" if first else "second" if second else ""))
    if h in step.settled:
        cells.append(tag("td", "✓ Settled"))
    elif window:
        cells.append(tag("td", "Back in the queue" if step.phase == "fix" else "In the window"))
    else:
        cells.append(tag("td", "Waiting", "quiet"))
    return tag("tr", "".join(cells))
