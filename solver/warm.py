"""Load the solvers ahead of the first solve."""

from importlib import import_module

from solver.kernels import load_kernels
from solver.methods import METHODS

KERNEL_MODULES = ("solver.methods.exact", "solver.methods.search")


def warm() -> None:
    """Compile or load every kernel, and import every method. Solves may run meanwhile."""
    load_kernels(*KERNEL_MODULES)
    for method in METHODS.values():
        import_module(f"solver.methods.{method.module}")
