"""The exact method: a proof if time and memory allow, and else its best plan with a bound."""

import math
from dataclasses import replace

from solver.methods import greedy, search
from solver.methods.exact.checking import check, route_stock
from solver.methods.exact.cuts import CutPool, round_to_shifts
from solver.methods.exact.cutting import close_gap
from solver.methods.exact.label_kernels import expand
from solver.methods.exact.labels import LabelSearch
from solver.methods.exact.prices import Prices, ascend
from solver.methods.search.annealing import improve
from solver.rules.bounds import earliest_starts
from solver.rules.stops import stops_of
from solver.runtime.compiling import tiny_network, wait_for_kernels
from solver.runtime.run import Budget, Run
from solver.runtime.uncompiled import MOST_PAIRS, uncompiled

# The kernels are named here because compiling.py finds them in this module's namespace.
__all__ = [
    "ascend",
    "expand",
    "prepare",
    "prove",
    "round_to_shifts",
    "route_stock",
    "solve",
    "warm",
]

SEARCH_STEPS_PER_STOP = 1_000


def solve(run: Run) -> None:
    if prepare(run):
        prove(run)


def prepare(run: Run) -> bool:
    """Offer the greedy plan and load the kernels. False if there is nothing more to do."""
    greedy.solve(run)
    modules = __name__, search.__name__
    return run.allocation is not None and wait_for_kernels(
        run, *modules, meanwhile=_prove_uncompiled
    )


def prove(run: Run) -> None:
    run.announce("Looking for the best plan and its proof")
    if run.network.single:
        # Here the labels' own first plans are poor, and a good plan saves rounds of cuts.
        steps = SEARCH_STEPS_PER_STOP * run.network.hospital_count
        improve(run, replace(run.budget.within(run.budget.remaining / 3), iterations=steps))
    close_gap(run)
    if not run.over():
        run.notes.append("A proof would need more memory than is allowed.")
        run.announce("Searching for better plans")
        improve(run, replace(run.budget, iterations=None))


def warm() -> None:
    run = Run(tiny_network(), Budget(math.inf))
    stops = stops_of(run.network, earliest_starts(run.network))
    cuts, prices = CutPool(run.network, stops).cuts, Prices(stops)
    found = LabelSearch(run, stops, cuts, 0 * cuts.capacity).search(width=2)
    assert found and found.best
    check(run, stops, found.best)
    round_to_shifts(stops, cuts.escape)
    prices.optimise(Run(run.network, run.budget, objective=run.objective), cuts)


def _prove_uncompiled(run: Run) -> None:
    if run.network.hospital_count * len(run.network.arrival) <= MOST_PAIRS:
        with uncompiled():
            close_gap(run)
