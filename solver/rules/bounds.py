"""Start times that no plan can beat, and the bound that they give."""

from weakref import WeakKeyDictionary

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.rules.evaluate import costs, start_times
from solver.rules.network import OPEN, Network
from solver.rules.stock import last_needed

_EARLIEST: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


def carried_delivery(network: Network) -> Floats:
    """`[dc, hospital]` hours, lowered to what following the team from an earlier stop takes.

    Stock in time for one stop is then in time for every later stop on the route, which the
    triangle inequality would give. A DC that may supply no stop so far is infinitely far.
    """
    hours = np.where(network.allowed & (network.demand > 0), network.delivery, np.inf)
    for route in network.routes:
        stops = list(route)
        work = np.cumsum(network.leg[stops] + network.service[stops]) - network.service[stops]
        via_earlier = np.minimum.accumulate(hours[:, stops] - work, axis=1)[:, :-1] + work[1:]
        hours[:, stops[1:]] = np.minimum(hours[:, stops[1:]], np.maximum(via_earlier, 0))
    return hours


def earliest_starts(network: Network) -> Floats:
    """Each hospital's start if its team had all the stock to itself."""
    if network not in _EARLIEST:
        parts = [part for part, _ in network.by_item] if len(network.items) > 1 else [network]
        supplied = np.max([_earliest_supply(part) for part in parts], axis=0)
        _EARLIEST[network] = start_times(network, supplied)
    return _EARLIEST[network]


def _earliest_supply(network: Network) -> Floats:
    carried, supplied = carried_delivery(network), np.zeros(network.hospital_count)
    # Each DC's batches in a row, and then one that never comes.
    shape = network.dc_count, max(map(len, network.dc_batches), default=0) + 1
    arrivals, totals = np.full(shape, np.inf), np.full(shape, np.inf)
    for row, batches in enumerate(network.dc_batches):
        arrivals[row, : len(batches)] = network.arrival[batches]
        totals[row, : len(batches)] = network.quantity[batches].cumsum()

    def from_one(dcs: Ints, hours: Floats, units: float) -> float:
        last = (totals[dcs] >= units - network.tolerance).argmax(axis=1)
        return float((arrivals[dcs, last] + hours[dcs]).min())

    def from_all(hours: Floats, units: float) -> float:
        enough = last_needed(network.quantity[:-1], units, network.tolerance)
        count = np.searchsorted(network.arrival, network.arrival[enough] + hours.max(), "right")
        times = network.arrival[:count] + hours[network.batch_dc[:count]]
        order = np.argsort(times, kind="stable")
        last = last_needed(network.quantity[order[:-1]], units, network.tolerance)
        return float(times[order[last]])

    for route in network.routes:
        used, used_at, any_open = 0.0, np.zeros(network.dc_count), False
        for h in (h for h in route if network.demand[h] > 0):
            demand, dc, direct = (
                network.demand[h],
                network.fixed_dc[[h]],
                network.open_delivery[:, h],
            )
            used, any_open = used + demand, any_open or dc[0] == OPEN
            if dc[0] != OPEN:
                used_at[dc] += demand
                with_earlier = from_one(dc, carried[:, h], used_at[dc[0]])
                own = max(from_one(dc, direct, demand), with_earlier)
            elif network.single:
                own = from_one(np.arange(network.dc_count), direct, demand)
            else:
                own = from_all(direct, demand)
            supplied[h] = max(own, from_all(carried[:, h], used)) if any_open else own
    return supplied


def route_bound(network: Network) -> float:
    """The objective if teams did not compete for stock. With one team it is often the optimum."""
    if np.isinf(network.leg[network.team_of >= 0]).any():
        return np.inf
    return float(costs(network, earliest_starts(network)).sum())
