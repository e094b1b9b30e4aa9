"""The exact method's main loop: solve with the cuts known, check by flow, add the cuts missed."""

import time

from solver.methods.exact.checking import check
from solver.methods.exact.cuts import CutPool
from solver.methods.exact.labels import LabelSearch
from solver.methods.exact.prices import Prices
from solver.rules.bounds import earliest_starts
from solver.rules.stops import as_late_as_is_free, stops_of
from solver.runtime.run import Run

FIRST_WIDTH = 16
GROWTH = 4
# A pass that finds nothing better, and closes this much of the gap, is near the end. The next
# then keeps every label: the last few narrow passes would each cost almost as much.
NEARLY = 0.3
# Bytes for each batch-hospital pair in the tables of cuts.
PAIR_BYTES = 150


def close_gap(run: Run) -> None:
    """Improve the plan and the bound until they meet, or time or memory runs out."""
    if run.over():
        return
    pooled = len(set(run.network.batch_names)) * len(run.network.items)
    if run.network.hospital_count * pooled * PAIR_BYTES > run.budget.memory_bytes:
        return
    stops = stops_of(run.network, earliest_starts(run.network))
    # A start that can be put off for free may as well be, and then many labels coincide.
    stops = stops._replace(
        earliest=as_late_as_is_free(stops, stops.earliest, run.network.all_supplied)
    )
    pool, prices = CutPool(run.network, stops), Prices(stops)
    width, search = FIRST_WIDTH, None
    while not run.over():
        if search is None:
            prices.optimise(run, pool.cuts)
            if run.over():
                return
            search = LabelSearch(run, stops, pool.cuts, prices.values)
        width, began, before = min(width, search.widest), time.monotonic(), run.objective
        found = search.search(width)
        if found is None:
            return
        seconds = time.monotonic() - began
        run.prove(found.bound)
        if found.best and pool.add(check(run, stops, found.best)):
            search = None
            continue
        if not found.truncated or width == search.widest:
            return
        stalled = run.objective >= before
        if stalled and found.bound - prices.bound > (run.objective - prices.bound) * NEARLY:
            width = search.widest
        else:
            in_time = width * run.budget.remaining / max(seconds, 1e-3) / 1.5
            width = int(max(2 * width, min(width * GROWTH ** (1 + stalled), in_time)))
