"""Check the label search's start times against the real batches."""

import numpy as np

from solver.methods.exact.cuts import Found, prefixes
from solver.methods.exact.labels import Schedule
from solver.methods.search.annealing import imitate
from solver.model.arrays import Flags, Floats
from solver.rules.evaluate import start_times
from solver.rules.network import OPEN, Network
from solver.rules.stops import Stops, as_late_as_is_free
from solver.runtime.kernels import kernel
from solver.runtime.run import Run, proof_margin
from solver.runtime.uncompiled import runnable, slowdown
from solver.supply import flow

# Every tracked cut slows every label, and later cuts often go away with the first ones.
MAX_NEW_CUTS = 12

route_stock = kernel(flow.route_stock)


def check(run: Run, stops: Stops, schedule: Schedule) -> list[Found]:
    """Offer the plans that the schedule leads to. Return the cuts that it overflows."""
    network = run.network

    def by_hospital(times: Floats) -> Floats:
        spread = np.zeros(network.hospital_count)
        spread[stops.hospital] = times
        return spread

    def offered(found: flow.Supply) -> bool:
        if found.allocation is None:
            return False
        return run.offer(found.allocation) <= schedule.cost + proof_margin(schedule.cost) / 2

    order, allowed = stops.hospital[schedule.order], network.allowed.copy()
    chosen = schedule.sources != OPEN
    allowed[:, stops.hospital[chosen]] = (
        np.arange(network.dc_count)[:, None] == schedule.sources[chosen]
    )
    # Of two plans that cost the same, the one that starts everything soonest is the safer.
    soonest = start_times(network)
    starts = by_hospital(as_late_as_is_free(stops, schedule.starts, network.all_supplied))
    if offered(flow.supply(network, soonest, order, allowed, runnable(route_stock))) or run.over():
        return []
    found = flow.supply(network, starts, None, allowed, runnable(route_stock))
    if offered(found) or run.over():
        return []
    if not chosen.any():
        return [(OPEN, *cut) for cut in found.cuts[:MAX_NEW_CUTS]]
    split = flow.supply(network, starts, None, None, runnable(route_stock))
    if split.allocation is not None and slowdown() == 1:
        imitate(run, split.allocation)
    shared = [(OPEN, *cut) for cut in split.cuts[:MAX_NEW_CUTS]]
    return shared + _first_overflows(network, starts, allowed)


def _first_overflows(network: Network, starts: Floats, chosen: Flags) -> list[Found]:
    """The first prefix of each item at each DC that the hospitals who chose it overflow."""
    found = []
    for place, chain in enumerate(network.chains):
        item, dc = divmod(place, network.dc_count)
        orders = network.orders[item] * (network.team_of >= 0)
        customers = np.flatnonzero(chosen[dc] & (orders > 0))
        leave_by = starts[customers] - network.delivery[dc, customers] + flow.TIME_NOISE
        in_time = np.searchsorted(network.arrival[chain], leave_by, "right")
        load = np.bincount(in_time, orders[customers], len(chain) + 1).cumsum()
        over = load > np.append(0, network.quantity[chain].cumsum()) + network.tolerance
        if over.any():
            found.append((dc, item, prefixes(network, item, dc)[over.argmax()]))
    return found
