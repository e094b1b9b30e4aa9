"""Share out the stock one hospital at a time."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import accumulate

from solver.rules.network import OPEN, Allocation, Network
from solver.rules.stock import Stock, draw_soonest, take
from solver.rules.timing import arrival_time, finish_time, start_time
from solver.runtime.run import never

Draw = list[tuple[int, float]]


class StockLeft:
    """The stock that is left while a plan is built. `dcs` fixes hospitals to DCs, or is `OPEN`."""

    def __init__(self, network: Network, dcs: list[int] | None = None) -> None:
        self.allocation: Allocation = {}
        self._network, self._dcs = network, network.fixed_dc.tolist() if dcs is None else dcs
        self._hours, self._batch_dc = network.open_delivery.T.tolist(), network.batch_dc.tolist()
        self._batches = [batch for own in network.dc_batches for batch in own.tolist()]
        self._rows = {batch: row for row, batch in enumerate(self._batches)}
        first, spare = [0, *accumulate(map(len, network.dc_batches))], network.dc_supply.tolist()
        for hospital, dc in enumerate(self._dcs):
            if dc != OPEN:
                spare[dc] -= network.needed[hospital]
        rows = network.arrival[self._batches].tolist(), network.quantity[self._batches].tolist()
        scratch = ([0] * size for size in (len(spare), len(spare), first[-1], first[-1]))
        self._stock = Stock._make([first, *rows, first[:-1], spare, *scratch, network.tolerance])

    def soonest(self, hospital: int) -> tuple[float, Draw] | None:
        """When the order can be there at the earliest, and from which batches."""
        dc, count = self._dcs[hospital], self._network.dc_count
        if dc != OPEN:
            return self._draw(hospital, dc, dc + 1)
        if not (self._network.single and count):
            return self._draw(hospital, 0, count)
        return min(
            filter(None, (self._draw(hospital, k, k + 1) for k in range(count))), default=None
        )

    def take(self, hospital: int, draw: Draw) -> None:
        fixed = self._dcs[hospital] != OPEN
        for batch, units in draw:
            self.allocation[batch, hospital] = units
            take(self._stock, self._batch_dc[batch], self._rows[batch], units, fixed)

    def _draw(self, hospital: int, low: int, high: int) -> tuple[float, Draw] | None:
        stock, wanted = self._stock, float(self._network.needed[hospital])
        fixed = self._dcs[hospital] != OPEN
        time, parts = draw_soonest(stock, low, high, self._hours[hospital], wanted, fixed)
        draw = [(self._batches[stock.rows[part]], stock.units[part]) for part in range(parts)]
        return (time, draw) if time < math.inf else None


def serve_in_order(network: Network, order: list[int], dcs: list[int] | None = None) -> Allocation:
    """Each hospital in turn takes the stock that can reach it soonest. There must be enough."""
    stock = StockLeft(network, dcs)
    for hospital in order:
        offer = stock.soonest(hospital)
        assert offer is not None
        stock.take(hospital, offer[1])
    return stock.allocation


def allocate(
    network: Network, dcs: list[int] | None = None, hurry: Callable[[], bool] = never
) -> Allocation | None:
    """Whoever can start first gets the stock. None if that left an order that no DC can fill."""
    stock = StockLeft(network, dcs)
    served = sum(1 for _ in turns(network, stock, hurry))
    return stock.allocation if served == sum(map(len, network.routes)) else None


def turns(
    network: Network, stock: StockLeft, hurry: Callable[[], bool] = never
) -> Iterator[tuple[int, Draw]]:
    """Yield each hospital just before it takes its stock. End early at an order that cannot be met.

    Once in a `hurry`, teams are served as they are queued, without a second look.
    """
    # A start only gets later as stock goes, so a queued one is a lower bound to check again.
    shifts = network.shifts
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
        there = arrival_time(shifts, team, free, network.leg[hospital])
        start = start_time(shifts, team, there, max(offer[0], network.ready[hospital]))
        if start > queued and not hurry():
            heapq.heappush(queue, (start, due, team, stop, free))
            continue
        yield hospital, offer[1]
        stock.take(hospital, offer[1])
        if stop + 1 < len(route):
            free = finish_time(shifts, team, start, network.service[hospital])
            heapq.heappush(queue, (start, network.due[route[stop + 1]], team, stop + 1, free))
