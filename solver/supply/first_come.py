"""Share out the stock one hospital at a time."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import accumulate

import numpy as np

from solver.rules.evaluate import start_times
from solver.rules.network import OPEN, Allocation, Network
from solver.rules.stock import Stock, draw_soonest, take
from solver.rules.timing import arrival_time, finish_time, start_time
from solver.runtime.run import never
from solver.supply.flow import by_batch
from solver.supply.packing import sharings, spare_by_item

Draw = list[tuple[int, float]]


class StockLeft:
    """The stock that is left while a plan is built. `dcs` fixes hospitals to DCs, or is `OPEN`."""

    def __init__(self, network: Network, dcs: list[int] | None = None) -> None:
        self.allocation: Allocation = {}
        self._network, self._dcs = network, network.fixed_dc.tolist() if dcs is None else dcs
        # The stock has a place for each item at each DC.
        self._hours = np.tile(network.open_delivery.T, len(network.items)).tolist()
        self._place = (network.batch_item * network.dc_count + network.batch_dc).tolist()
        self._batches = [batch for own in network.chains for batch in own.tolist()]
        self._rows = {batch: row for row, batch in enumerate(self._batches)}
        self._orders = (network.orders * (network.team_of >= 0)).T.tolist()
        first = [0, *accumulate(map(len, network.chains))]
        spare = spare_by_item(network, np.array(self._dcs, np.int64)).ravel().tolist()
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
            take(self._stock, self._place[batch], self._rows[batch], units, fixed)

    def _draw(self, hospital: int, low: int, high: int) -> tuple[float, Draw] | None:
        stock, hours, fixed = self._stock, self._hours[hospital], self._dcs[hospital] != OPEN
        there, draw = 0.0, []
        for item, wanted in enumerate(self._orders[hospital]):
            first = item * self._network.dc_count
            time, parts = draw_soonest(stock, first + low, first + high, hours, wanted, fixed)
            there = max(there, time)
            draw += [(self._batches[stock.rows[part]], stock.units[part]) for part in range(parts)]
        return (there, draw) if there < math.inf else None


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


def allocate_surely(
    network: Network, dcs: list[int] | None = None, hurry: Callable[[], bool] = never
) -> Allocation | None:
    """`allocate`, unless closed trips leave stock where it is of no use. Then a flow decides."""
    allocation = allocate(network, dcs, hurry)
    if allocation is not None or network.single or not network.travel.any_closed:
        return allocation
    shares, order = (
        sharings(network, network.fixed_dc),
        np.argsort(start_times(network), kind="stable"),
    )
    for orders, sharing in zip(network.orders * (network.team_of >= 0), shares, strict=True):
        if any(sharing.add(h, orders[h]) > network.tolerance for h in order):
            return None
    turn = np.repeat(np.argsort(order)[:, None], network.dc_count, axis=1)
    return by_batch(network, [(sharing.drawn, turn) for sharing in shares])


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
