"""The stock that is left while a plan is built one hospital at a time."""

from collections import deque

from solver.rules.network import OPEN, Allocation, Network

Draw = list[tuple[int, float]]


class Stock:
    """Hands out each DC's oldest stock first, and holds back what fixed hospitals still need."""

    def __init__(self, network: Network, fixed_dc: list[int]) -> None:
        self.allocation: Allocation = {}
        self._network, self._fixed_dc = network, fixed_dc
        self._left, self._arrival = network.quantity.tolist(), network.arrival.tolist()
        self._batch_dc, self._delivery = network.batch_dc.tolist(), network.delivery.T.tolist()
        self._queues = [deque(batches.tolist()) for batches in network.dc_batches]
        self._spare = network.dc_supply.tolist()
        for hospital, dc in enumerate(fixed_dc):
            if dc != OPEN:
                self._spare[dc] -= network.needed[hospital]

    def soonest(self, hospital: int) -> tuple[float, Draw] | None:
        """When the order can be there at the earliest, and from which batches."""
        demand, dc = float(self._network.needed[hospital]), self._fixed_dc[hospital]
        if demand == 0:
            return 0.0, []
        if dc != OPEN:
            return self._fill(hospital, demand, self._oldest(dc, demand))
        offers = [self._oldest(k, min(demand, spare)) for k, spare in enumerate(self._spare)]
        if not self._network.single:
            return self._fill(hospital, demand, [part for offer in offers for part in offer])
        return min(filter(None, (self._fill(hospital, demand, o) for o in offers)), default=None)

    def take(self, hospital: int, draw: Draw) -> None:
        for batch, units in draw:
            dc = self._batch_dc[batch]
            self.allocation[batch, hospital] = units
            self._left[batch] -= units
            if self._left[batch] <= self._noise:
                self._queues[dc].popleft()
            if self._fixed_dc[hospital] == OPEN:
                self._spare[dc] -= units

    @property
    def _noise(self) -> float:
        return self._network.tolerance / (len(self._left) + 1)

    def _oldest(self, dc: int, units: float) -> Draw:
        draw = []
        for batch in self._queues[dc]:
            if units <= self._noise:
                break
            draw.append((batch, min(units, self._left[batch])))
            units -= self._left[batch]
        return draw

    def _fill(self, hospital: int, demand: float, parts: Draw) -> tuple[float, Draw] | None:
        hours, draw = self._delivery[hospital], []
        timed = [(self._arrival[b] + hours[self._batch_dc[b]], b, units) for b, units in parts]
        for time, batch, units in sorted(timed):
            draw.append((batch, min(units, demand)))
            demand -= units
            if demand <= 2 * self._network.tolerance:
                return time, draw
        return (0.0, []) if demand <= 2 * self._network.tolerance else None


def serve_in_order(network: Network, order: list[int], dcs: list[int] | None = None) -> Allocation:
    """Each hospital in turn takes the stock that can reach it soonest. There must be enough."""
    stock = Stock(network, network.fixed_dc.tolist() if dcs is None else dcs)
    for hospital in order:
        offer = stock.soonest(hospital)
        assert offer is not None
        stock.take(hospital, offer[1])
    return stock.allocation
