"""The exact method's main loop: solve with the cuts known, check by flow, add the cuts missed."""

import time

from solver.methods.exact.checking import as_late_as_is_free, check
from solver.methods.exact.cuts import CutPool
from solver.methods.exact.labels import LabelSearch
from solver.methods.exact.prices import Prices
from solver.methods.stops import stops_of
from solver.run import Run

FIRST_WIDTH = 16
GROWTH = 4
DEBUG = False


def close_gap(run: Run) -> None:
    """Improve the plan and the bound until they meet, or time or memory runs out."""
    if run.over():
        return
    stops = stops_of(run.network)
    # A start that can be put off for free may as well be, and then many labels coincide.
    stops = stops._replace(earliest=as_late_as_is_free(run.network, stops, stops.earliest))
    pool, prices = CutPool(run.network, stops), Prices(stops)
    width, search = FIRST_WIDTH, None
    while not run.over():
        if search is None:
            prices.optimise(run, pool.cuts)
            search = LabelSearch(run, stops, pool.cuts, prices.values)
        width, began, before = min(width, search.widest), time.monotonic(), run.objective
        found = search.search(width)
        if found is None:
            return
        seconds = time.monotonic() - began
        run.prove(found.bound)
        if DEBUG:
            print(
                f"{time.thread_time():.3f} prices {prices.bound:.3f} w {width} cuts {len(prices.values) - pool.cuts.pooled} cost {found.best and found.best.cost} lb {found.bound:.3f} ub {run.objective:.3f}"
            )
        if found.best and pool.add(check(run, stops, found.best)):
            search = None
            continue
        if not found.truncated or width == search.widest:
            return
        # Once wider passes stop finding better plans, only the proof is left: head for it.
        wider = width * (GROWTH if run.objective < before else GROWTH**2)
        in_time = width * run.budget.remaining / max(seconds, 1e-3) / 1.5
        width = int(max(2 * width, min(wider, in_time)))
