"""The exact method's main loop: solve with the cuts known, check by flow, add the cuts missed."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from solver.methods.exact.checking import check
from solver.methods.exact.cuts import CutPool, Cuts
from solver.methods.exact.label_kernels import Labels, Rests
from solver.methods.exact.labels import LabelSearch, Pass
from solver.methods.exact.prices import Prices
from solver.model.arrays import Floats
from solver.rules.bounds import earliest_starts
from solver.rules.stops import Stops, as_late_as_is_free, stops_of
from solver.runtime.run import Run
from solver.runtime.uncompiled import slowdown

FIRST_WIDTH = 16
GROWTH = 4
RESTS_WIDTH = 2048
# A pass that finds nothing better, and closes this much of the gap, is near the end. The next
# then keeps every label: the last few narrow passes would each cost almost as much.
NEARLY = 0.3
# Bytes for each batch-hospital pair in the tables of cuts.
PAIR_BYTES = 150


@dataclass(frozen=True)
class Priced:
    """The cuts known so far have been given prices."""

    stops: Stops
    cuts: Cuts
    prices: Floats


@dataclass(frozen=True)
class Searched:
    """A pass is over, though the run has yet to hear of its result.

    `layers` are the labels that it kept at each step, if they were asked for.
    """

    search: LabelSearch
    width: int
    found: Pass
    layers: list[Labels] | None


@dataclass(frozen=True)
class Checked:
    """A pass's schedule has been held against the real batches."""

    new_cuts: int


def close_gap(run: Run) -> None:
    """Improve the plan and the bound until they meet, or time or memory runs out."""
    for _ in progress(run):
        pass


def progress(run: Run, with_layers: bool = False) -> Iterator[Priced | Searched | Checked]:
    """`close_gap`, stage by stage."""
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
    width, search, rests = FIRST_WIDTH, None, None
    while not run.over():
        if rests is None and run.network.single and width > FIRST_WIDTH:
            rests, search = _rests_if_split(run, stops, pool.pooled_only), None
        if search is None:
            prices.optimise(run, pool.cuts)
            yield Priced(stops, pool.cuts, prices.values)
            if run.over():
                return
            search = LabelSearch(run, stops, pool.cuts, prices.values, rests)
        width, began, before = min(width, search.widest), time.monotonic(), run.objective
        layers: list[Labels] | None = [] if with_layers else None
        found = search.search(width, layers)
        if found is None:
            return
        seconds = time.monotonic() - began
        yield Searched(search, width, found, layers)
        run.prove(found.bound)
        if found.best:
            new_cuts = pool.add(check(run, stops, found.best))
            yield Checked(new_cuts)
            if new_cuts:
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


def _rests_if_split(run: Run, stops: Stops, cuts: Cuts) -> Rests:
    """Choices of DC multiply the labels. What would be left to pay without them prunes most."""
    prices = Prices(stops)
    prices.optimise(run, cuts)
    search = LabelSearch(run, stops, cuts, prices.values, split=True)
    room = run.budget.memory_bytes // (len(stops.demand) * (200 + 40 * len(stops.first)))
    return search.rests(max(1, min(RESTS_WIDTH // slowdown(), room)))
