"""An anytime search for every rule and size. It proves nothing by itself."""

from solver.methods import greedy
from solver.methods.search.annealing import improve
from solver.methods.search.chain import PlanChain
from solver.methods.search.randomness import below, seeded, uniform
from solver.methods.search.steps import take_steps
from solver.methods.search.terms import terms_of
from solver.runtime.compiling import tiny_network, wait_for_kernels
from solver.runtime.run import Run
from solver.supply.first_come import allocate

# The kernels are named here because compiling.py finds them in this module's namespace.
__all__ = ["solve", "take_steps", "warm"]


def solve(run: Run) -> None:
    greedy.solve(run)
    if run.allocation is not None and wait_for_kernels(run, __name__):
        run.announce("Searching for better plans")
        improve(run, run.budget)


def warm() -> None:
    network, random = tiny_network(), seeded(0)
    chain = PlanChain(terms_of(network), network)
    chain.restart(network, allocate(network) or {}, 0.0)
    chain.advance(random, below(random, 2), uniform(random))
