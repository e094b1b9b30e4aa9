"""The dynamic programme, as a graph of states."""

from streamlit.delta_generator import DeltaGenerator

from pages.components.learn.choice import DP_EXAMPLE, choose, small
from pages.components.learn.drawing import timeline
from pages.components.learn.states import show_states
from pages.components.learn.stepper import step_through
from solver.teaching import dp_trace


def show(bar: DeltaGenerator) -> None:
    scenario = small(choose(bar, "dp", DP_EXAMPLE))
    trace, step = step_through("dp", scenario, dp_trace.trace)
    show_states(scenario, step, trace.steps[-1])
    if step.path:
        timeline(scenario, trace.plan.visits, trace.plan)
