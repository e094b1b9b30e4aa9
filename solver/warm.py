"""Load the solvers ahead of the first solve."""

from importlib import import_module

from solver.methods import METHODS
from solver.routing.search import KERNELS as SEARCH_KERNELS
from solver.runtime.compiling import load_kernels

__all__ = ["FREE_ROUTES", "GIVEN_ROUTES", "warm"]
GIVEN_ROUTES = ("solver.methods.exact", "solver.methods.search")
FREE_ROUTES = (*SEARCH_KERNELS, "solver.routing.proving")


def warm(give_way: bool = False) -> None:
    """Compile or load every kernel, and import every method. With `give_way`, solves come first."""
    # In two rounds, so that the kernels needed first have the cores to themselves.
    load_kernels(*GIVEN_ROUTES, give_way=give_way)
    load_kernels(*FREE_ROUTES, give_way=give_way)
    for method in METHODS.values():
        import_module(f"solver.methods.{method.module}")
