"""What is left of one route from a given stop and ready time: its priced cost, and its loads."""

from typing import NamedTuple

import numpy as np

from solver.methods.exact.cuts import Cuts
from solver.model.arrays import Floats, Ints
from solver.rules.stops import Stops, cost_at, next_start
from solver.runtime.kernels import inner_kernel, tight_kernel

MEMO_NUMBERS = 1 << 21


class Outlook(NamedTuple):
    """Tables by `[stop, rank]`, over the escapes of priced cuts in order of time.

    `price_before` is paid by a start just before that escape, and `cost_after` is the least cost
    of the route's rest if the stop waits for that escape or a later one.

    Few (stop, ready) pairs occur, so answers are kept in a table of slots: `memo_cost`, and
    `memo_load[slot, cut]`, the most that the rest of the route can count against a tracked cut.
    """

    escape: Floats
    price_before: Floats
    cost_after: Floats
    memo_stop: Ints
    memo_ready: Floats
    memo_cost: Floats
    memo_load: Floats


def outlook_of(stops: Stops, cuts: Cuts, prices: Floats) -> Outlook:
    priced = np.flatnonzero(prices > 0)
    order = np.argsort(cuts.escape[:, priced], axis=1)
    escape = np.take_along_axis(cuts.escape[:, priced], order, axis=1)
    paid = np.take_along_axis(prices[priced] * cuts.orders[:, cuts.item[priced]], order, axis=1)
    price = paid[:, ::-1].cumsum(axis=1)[:, ::-1]
    tracked = len(prices) - cuts.pooled
    wanted = min(MEMO_NUMBERS // (tracked + 8), 16 * cuts.escape.size + 64)
    slots = 1 << wanted.bit_length() - 1

    def padded(table: Floats, last: float) -> Floats:
        return np.ascontiguousarray(np.column_stack([table, np.full(len(table), last)]))

    return Outlook(
        escape=padded(escape, np.inf),
        price_before=padded(price, 0.0),
        cost_after=np.full((len(escape), len(priced) + 1), np.inf),
        memo_stop=np.full(slots, -1, np.int64),
        memo_ready=np.empty(slots),
        memo_cost=np.empty(slots),
        memo_load=np.empty((slots, tracked)),
    )


@tight_kernel
def fill_waits(stops: Stops, outlook: Outlook, stop: int) -> None:
    """Fill one row of `cost_after`. The later stops of the route must be filled already."""
    cheapest = np.inf
    for rank in range(outlook.escape.shape[1] - 2, -1, -1):
        time = outlook.escape[stop, rank]
        if time < stops.earliest[stop]:
            break
        if time < np.inf:
            cheapest = min(cheapest, cost_to_go(stops, outlook, stop, time))
        outlook.cost_after[stop, rank] = cheapest


@inner_kernel
def cost_to_go(stops: Stops, outlook: Outlook, stop: int, ready: float) -> float:
    """The least tardiness and price from here: go on at once, up to the first stop that waits."""
    spent, best = 0.0, np.inf
    for here in range(stop, stops.first[stops.team[stop] + 1]):
        ready = max(ready, stops.earliest[here])
        rank, high = 0, outlook.escape.shape[1] - 1
        while rank < high:
            middle = (rank + high) // 2
            if outlook.escape[here, middle] <= ready:
                rank = middle + 1
            else:
                high = middle
        best = min(best, spent + outlook.cost_after[here, rank])
        spent += outlook.price_before[here, rank]
        spent += cost_at(stops, here, ready)
        if spent >= best:
            return best
        ready = next_start(stops, here, ready)
    return spent


@tight_kernel
def remember(
    stops: Stops, cuts: Cuts, outlook: Outlook, stop: int, ready: float, slot: int
) -> None:
    """Work out a memo slot's answers."""
    outlook.memo_stop[slot], outlook.memo_ready[slot] = stop, ready
    outlook.memo_cost[slot] = cost_to_go(stops, outlook, stop, ready)
    tracked = outlook.memo_load.shape[1]
    for cut in range(tracked):
        outlook.memo_load[slot, cut] = 0.0
    for here in range(stop, stops.first[stops.team[stop] + 1]):
        ready = max(ready, stops.earliest[here])
        for cut in range(tracked):
            if ready < cuts.escape[here, cuts.pooled + cut]:
                outlook.memo_load[slot, cut] += cuts.orders[here, cuts.item[cuts.pooled + cut]]
        ready = next_start(stops, here, ready)
