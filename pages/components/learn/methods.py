"""The choice of a method to step through. Each has a module of its own name."""

from importlib import import_module

from streamlit.delta_generator import DeltaGenerator

from solver.methods import METHODS

TAUGHT = ("greedy", "dp", "rh", "search", "exact")


def show(bar: DeltaGenerator) -> None:
    method = bar.selectbox(
        "Method",
        TAUGHT,
        format_func=lambda name: METHODS[name].label,
        key="taught-method",
        label_visibility="collapsed",
        width=210,
        persist_state="session",
    )
    import_module(f"pages.components.learn.{method}").show(bar)
