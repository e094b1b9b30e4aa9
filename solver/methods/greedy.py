"""Algorithm 4.3, for any number of teams: whoever can start first gets the stock."""

import heapq
import time
from collections.abc import Callable, Iterator

from solver.rules.network import Allocation, Network
from solver.rules.stock import Draw, Stock
from solver.runtime.run import Run, never
from solver.supply.packing import pack_exactly, pack_quickly

# Even when time is up, this much is well spent on a proper first plan.
GRACE_SECONDS = 0.2


def solve(run: Run) -> None:
    network, not_before = run.network, time.monotonic() + GRACE_SECONDS

    def hurry() -> bool:
        return time.monotonic() > not_before and run.budget.spent()

    allocation = allocate(network, network.fixed_dc.tolist(), hurry)
    if allocation is None and (packing := pack_quickly(network)) is not None:
        allocation = allocate(network, packing.tolist(), hurry)
    if allocation is not None:
        run.offer(allocation)
    elif run.allocation is None:
        pack_exactly(run)


def first_plan(run: Run) -> Allocation | None:
    """The greedy allocation, for a method that needs one without taking it as its answer."""
    aside = Run(run.network, run.budget)
    solve(aside)
    return aside.allocation


def allocate(
    network: Network, fixed_dc: list[int], hurry: Callable[[], bool] = never
) -> Allocation | None:
    """None if single sourcing left an order that fits in no DC."""
    stock = Stock(network, fixed_dc)
    served = sum(1 for _ in turns(network, stock, hurry))
    return stock.allocation if served == sum(map(len, network.routes)) else None


def turns(
    network: Network, stock: Stock, hurry: Callable[[], bool] = never
) -> Iterator[tuple[int, Draw]]:
    """Yield each hospital just before it takes its stock. End early at an order that cannot be met.

    Once in a `hurry`, teams are served as they are queued, without a second look.
    """
    # A start only gets later as stock goes, so a queued one is a lower bound to check again.
    queue = [
        (0.0, network.due[route[0]], team, 0, network.release[team])
        for team, route in enumerate(network.routes)
        if route
    ]
    heapq.heapify(queue)
    while queue:
        queued, due, team, stop, free = heapq.heappop(queue)
        route = network.routes[team]
        hospital = route[stop]
        if (offer := stock.soonest(hospital)) is None:
            return
        start = max(free + network.leg[hospital], offer[0])
        if start > queued and not hurry():
            heapq.heappush(queue, (start, due, team, stop, free))
            continue
        yield hospital, offer[1]
        stock.take(hospital, offer[1])
        if stop + 1 < len(route):
            free = start + network.service[hospital]
            heapq.heappush(queue, (start, network.due[route[stop + 1]], team, stop + 1, free))
