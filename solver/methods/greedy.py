"""Algorithm 4.3, for any number of teams: whoever can start first gets the stock."""

import time

from solver.rules.network import Allocation
from solver.runtime.run import Run
from solver.supply.first_come import allocate, allocate_surely
from solver.supply.packing import pack_exactly, pack_quickly

# Even when time is up, this much is well spent on a proper first plan.
GRACE_SECONDS = 0.2


def solve(run: Run) -> None:
    network, not_before = run.network, time.monotonic() + GRACE_SECONDS

    def hurry() -> bool:
        return time.monotonic() > not_before and run.budget.spent()

    allocation = allocate_surely(network, None, hurry)
    if allocation is None and network.single:
        packing = pack_quickly(network)
        if packing is None and run.allocation is None:
            run.announce("Fitting the orders into the DCs")
            packing = pack_exactly(network, run.budget)
        allocation = None if packing is None else allocate(network, packing.tolist(), hurry)
    if allocation is not None:
        run.offer(allocation)


def first_plan(run: Run) -> Allocation | None:
    """The greedy allocation, for a method that needs one without taking it as its answer."""
    aside = Run(run.network, run.budget)
    solve(aside)
    return aside.allocation
