"""The routes laid end to end in flat arrays, which is how kernels read them."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.rules.bounds import earliest_starts
from solver.rules.network import Network


class Stops(NamedTuple):
    """Working team `t` has stops `first[t]` up to `first[t + 1]`. The rest is by stop.

    A start after `latest` is late, none before `earliest` is possible, and `gap` is the least
    time from a start to the next one on the route.
    """

    first: Ints
    team: Ints
    hospital: Ints
    demand: Floats
    weight: Floats
    earliest: Floats
    latest: Floats
    gap: Floats


def stops_of(network: Network) -> Stops:
    lengths = [len(route) for route in network.routes if route]
    hospital = np.array([h for route in network.routes for h in route], np.int64)
    return Stops(
        first=np.cumsum([0, *lengths], dtype=np.int64),
        team=np.repeat(np.arange(len(lengths), dtype=np.int64), lengths),
        hospital=hospital,
        demand=network.demand[hospital],
        weight=network.weight[hospital],
        earliest=earliest_starts(network)[hospital],
        latest=(network.due - network.service)[hospital],
        gap=network.service[hospital] + np.roll(network.leg[hospital], -1),
    )
