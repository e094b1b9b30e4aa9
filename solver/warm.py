"""Load the solvers ahead of the first solve."""

from importlib import import_module

from solver.methods import METHODS


def warm() -> None:
    """Import every method. Safe to call from a background thread while solves run."""
    for method in METHODS.values():
        import_module(f"solver.methods.{method.module}")
