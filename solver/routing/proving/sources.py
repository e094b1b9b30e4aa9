"""Under single sourcing, the few choices of DCs that could beat the best plan.

Where stock is tight, labels that differ only in their DCs are too many. With teams left out, each
DC's least lateness for any set of hospitals is quick to find, and rules out almost every choice.
"""

from dataclasses import replace

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.routing.problem import RouteProblem
from solver.rules.network import OPEN, Network, only
from solver.rules.timing import lateness_cost

MOST_ORDERS, MOST_PARTIAL, MOST_CHOICES = 14, 200_000, 400


def hopeful_sources(
    problem: RouteProblem, served: Flags, soonest: Floats, cutoff: float
) -> list[tuple[float, RouteProblem]] | None:
    """Each choice with a bound below `cutoff`, least first, as a problem. None if they are many."""
    network, hospitals = problem.network, np.flatnonzero(served)
    if not (0 < len(hospitals) <= MOST_ORDERS and network.dc_count):
        return None
    dcs = np.arange(network.dc_count)
    least = np.array([_least_by_set(network, dc, served, soonest) for dc in dcs.tolist()])
    alone = least[:, 1 << np.arange(len(hospitals))].min(axis=0)
    # A row has the hospitals of each DC as bits. Each one more adds at least its lateness alone.
    sets, waiting = np.zeros((1, len(dcs)), np.int64), np.ones(len(hospitals), np.bool_)
    for place in np.argsort(-network.demand[hospitals], kind="stable"):
        options = np.eye(len(dcs), dtype=np.int64) << place
        options = options if network.demand[hospitals[place]] else options[:1]
        sets, waiting[place] = (sets[:, None] + options).reshape(-1, len(dcs)), False
        bounds = least[dcs, sets].sum(axis=1) + alone[waiting].sum()
        sets, bounds = sets[bounds < cutoff], bounds[bounds < cutoff]
        if len(sets) > MOST_PARTIAL:
            return None
    if len(sets) > MOST_CHOICES:
        return None

    def fixed(row: Ints) -> RouteProblem:
        chosen = np.full(network.hospital_count, OPEN)
        chosen[hospitals] = _members(len(hospitals))[row].argmax(axis=0)
        allowed = network.allowed & only(chosen, len(dcs))
        return replace(problem, network=replace(network, allowed=allowed, single=False))

    return [(float(bounds[row]), fixed(sets[row])) for row in np.argsort(bounds, kind="stable")]


def _least_by_set(network: Network, dc: int, served: Flags, soonest: Floats) -> Floats:
    """The last of a set to draw stock waits until the DC has received enough for them all."""
    members, supplied = _members(int(served.sum())), np.zeros((1, 1))
    for part, _ in network.by_item:
        orders = part.demand[served]
        there = part.stocked_at(dc, members @ orders)[:, None] + part.open_delivery[dc, served]
        supplied = np.maximum(supplied, np.where(orders > 0, there, 0.0))
    finish = np.maximum(supplied, soonest[served]) + network.service[served]
    possible, late = members & (finish < np.inf), np.vectorize(lateness_cost, [float])
    cost = late(network.weight[served], network.due[served], np.where(possible, finish, 0.0))
    cost[~possible] = np.inf
    least, bits = np.zeros(len(members)), 1 << np.arange(members.shape[1])
    for size in range(1, len(bits) + 1):
        sets = np.flatnonzero(members.sum(axis=1) == size)
        least[sets] = (least[sets[:, None] & ~bits] + cost[sets]).min(axis=1)
    return least


def _members(count: int) -> Flags:
    """By `[set, hospital]`."""
    return (np.arange(1 << count)[:, None] >> np.arange(count)) & 1 == 1
