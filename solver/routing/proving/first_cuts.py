"""The cuts that get a price: those most likely to overflow, whatever the routes."""

from collections import Counter

import numpy as np

from solver.routing.proving.cuts import Cuts, cuts_of
from solver.routing.proving.visits import Visits
from solver.rules.network import OPEN, Network

# More cuts than this slow the ascent by more than they add.
MOST_PRICED = 120


def first_cuts(network: Network, visits: Visits) -> Cuts:
    """The first 1, 2, 3... batches to arrive anywhere, and those that reach a hospital first."""
    votes: Counter[tuple[int, bytes]] = Counter()
    for item in range(len(network.items)):
        own = network.batch_item == item
        ordering = visits.hospital[network.orders[item, visits.hospital] > 0]
        enough = network.orders[item, ordering].sum()
        for times in (network.arrival, *network.reach[:, ordering].T):
            times = np.where(own, times, np.inf)
            order = np.argsort(times, kind="stable")
            lasts = times[order][network.quantity[order].cumsum() < enough]
            lasts = np.unique(lasts[lasts < np.inf])
            for last in lasts[:: len(lasts) // MOST_PRICED + 1]:
                votes[item, (times <= last).tobytes()] += 1
    commonest = (key for key, _ in votes.most_common(MOST_PRICED))
    found = [(OPEN, item, np.frombuffer(members, np.bool_)) for item, members in commonest]
    return cuts_of(network, visits, found)
