"""Start times that no plan can beat, and the bound that they give."""

import numpy as np

from solver.arrays import Floats
from solver.evaluate import cost, start_times
from solver.network import OPEN, Network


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
        hours[:, stops[1:]] = np.minimum(hours[:, stops[1:]], via_earlier)
    return hours


def earliest_starts(network: Network) -> Floats:
    """Each hospital's start if its team had all the stock to itself."""
    carried, supplied = carried_delivery(network), np.zeros(network.hospital_count)
    direct = np.where(network.allowed, network.delivery, np.inf)
    own_batches = [(network.arrival[b], network.quantity[b].cumsum()) for b in network.dc_batches]

    def from_one(dc: int, hours: float, units: float) -> float:
        arrivals, totals = own_batches[dc]
        last = np.searchsorted(totals, units - network.tolerance)
        return arrivals[last] + hours if last < len(totals) else np.inf

    def from_all(hours: Floats, units: float) -> float:
        times = network.arrival + hours[network.batch_dc]
        order = np.argsort(times, kind="stable")
        last = np.searchsorted(network.quantity[order].cumsum(), units - network.tolerance)
        return float(times[order[min(int(last), len(order) - 1)]])

    for route in network.routes:
        used, used_at = 0.0, np.zeros(network.dc_count)
        for h in (h for h in route if network.demand[h] > 0):
            demand, dc = network.demand[h], int(network.fixed_dc[h])
            used += demand
            if dc != OPEN:
                used_at[dc] += demand
                own = max(
                    from_one(dc, direct[dc, h], demand), from_one(dc, carried[dc, h], used_at[dc])
                )
            elif network.single:
                own = min(from_one(k, direct[k, h], demand) for k in range(network.dc_count))
            else:
                own = from_all(direct[:, h], demand)
            supplied[h] = max(own, from_all(carried[:, h], used))
    return start_times(network, supplied)


def route_bound(network: Network) -> float:
    """The objective if teams did not compete for stock. With one team it is often the optimum."""
    return cost(network, earliest_starts(network))
