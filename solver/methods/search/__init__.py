"""An anytime search for every sourcing mode and size. It proves nothing by itself."""

from solver.methods import greedy
from solver.methods.search.annealing import Chain, improve
from solver.methods.search.moves import anneal
from solver.runtime.compiling import tiny_network, wait_for_kernels
from solver.runtime.run import Run
from solver.supply.first_come import allocate

# The kernels are named here because compiling.py finds them in this module's namespace.
__all__ = ["anneal", "solve", "warm"]


def solve(run: Run) -> None:
    greedy.solve(run)
    if run.allocation is not None and wait_for_kernels(run, __name__):
        run.announce("Searching for better plans")
        improve(run, run.budget)


def warm() -> None:
    chain = Chain(tiny_network(), 0)
    chain.start_from(allocate(chain.network) or {})
    chain.typical_rise()
