"""Find shipments for given start times, or the cuts that show why there are none.

This is a maximum flow from hospitals to batches, grown one hospital at a time. Stock that is in
time for a hospital is a prefix of each DC's batches, so a DC is a chain that carries stock forward.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.evaluate import start_times, starts_of, units_by_dc
from solver.rules.network import Allocation, Network, only
from solver.rules.timing import Shifts, arrival_time, finish_time, start_time

NONE = -1
# A start computed from a batch's own arrival must count that batch as in time.
TIME_NOISE = 1e-9


@dataclass(frozen=True)
class Supply:
    """An allocation that delays hospitals where it must, or None if it ran into a dead end.

    Each of `cuts` is an item, and marks rows of it that hold less than the hospitals confined to
    them need.
    """

    allocation: Allocation | None
    cuts: list[tuple[int, Flags]]


def supply(
    network: Network,
    starts: Floats,
    order: Ints | None = None,
    allowed: Flags | None = None,
    compiled: Callable[..., tuple[Floats, Ints, Flags, bool]] | None = None,
    sooner: bool = False,
) -> Supply:
    """Supply each hospital by its start if that can be done, and else as soon as can be.

    Hospitals take turns in `order`, by default that of their starts. `allowed` narrows their DCs.
    `compiled` is `route_stock` as a kernel, for callers that can wait for the compiler. With
    `sooner`, each then takes a second turn, and starts as soon as it can without delaying another.
    """
    stops = np.array([h for route in network.routes for h in route], np.int64)
    previous = np.full(network.hospital_count, NONE, np.int64)
    for route in network.routes:
        previous[list(route[1:])] = route[:-1]
    hours = np.where(network.allowed if allowed is None else allowed, network.delivery, np.inf)
    hours = np.ascontiguousarray(hours.T)
    turns = stops[np.argsort(starts[stops], kind="stable")] if order is None else order
    starts, nearest = np.maximum(starts, network.ready), np.argsort(hours, axis=1, kind="stable")
    draws, cuts, soonest, wanted = [], [], start_times(network) if sooner else starts, starts
    # A wait for one item gives the next ones more time too.
    for item, (part, rows) in enumerate(network.by_item):
        chains = np.argsort(part.batch_dc, kind="stable")
        starts = wanted.copy() if sooner else starts
        drawn, entry, overflowed, complete = (compiled or route_stock)(
            np.tile(turns, 1 + sooner),
            starts,
            soonest,
            previous,
            (network.shifts, network.team_of, network.service, network.leg),
            part.needed,
            hours,
            nearest,
            np.searchsorted(part.batch_dc[chains], np.arange(network.dc_count + 1)),
            part.batch_dc[chains],
            part.arrival[chains],
            part.quantity[chains],
            part.tolerance,
        )
        members = np.zeros((len(overflowed), len(network.arrival)), np.bool_)
        members[:, rows[chains]] = overflowed
        cuts += [(item, each) for each in members]
        if not complete:
            return Supply(None, cuts)
        draws.append((drawn, entry))
        soonest = starts
    return Supply(by_batch(network, draws), cuts)


def by_batch(network: Network, draws: list[tuple[Floats, Ints]]) -> Allocation:
    """`oldest_first` for each item's units and ranks."""
    return {
        (int(rows[row]), hospital): units
        for (part, rows), draw in zip(network.by_item, draws, strict=True)
        for (row, hospital), units in oldest_first(part, *draw).items()
    }


def oldest_first(network: Network, drawn: Floats, rank: Ints) -> Allocation:
    """Turn units by `[hospital, dc]` into units by batch, serving each DC in order of `rank`."""
    allocation: Allocation = {}
    noise = network.tolerance
    for dc, batches in enumerate(network.dc_batches):
        stock = [[batch, network.quantity[batch]] for batch in batches[::-1].tolist()]
        customers = np.flatnonzero(drawn[:, dc] > noise)
        for hospital in customers[np.argsort(rank[customers, dc], kind="stable")].tolist():
            wanted = drawn[hospital, dc]
            while wanted > 2 * noise and stock:
                batch, left = stock[-1]
                allocation[batch, hospital] = units = float(min(wanted, left))
                wanted -= units
                stock[-1][1] -= units
                if stock[-1][1] <= noise / len(batches):
                    stock.pop()
    return allocation


def route_stock(
    order: Ints,
    start: Floats,
    soonest: Floats,
    previous: Ints,
    teams: tuple[Shifts, Ints, Floats, Floats],
    demand: Floats,
    hours: Floats,
    nearest: Ints,
    chain_start: Ints,
    batch_dc: Ints,
    arrival: Floats,
    quantity: Floats,
    tolerance: float,
) -> tuple[Floats, Ints, Flags, bool]:
    """Return units drawn and last batch in time, by `[hospital, dc]`; the cuts; and success.

    Batches are numbered DC by DC. It is one function so that it also runs without the compiler.
    On a hospital's second turn in `order`, it gives back its stock and begins again from `soonest`.
    """
    (shifts, team_of, service, leg), (hospitals, dcs) = teams, hours.shape
    batches = len(arrival)
    drawn = np.zeros((hospitals, dcs))
    entry = np.full((hospitals, dcs), NONE, np.int64)
    left, carried = quantity.copy(), np.zeros(batches)
    # Hospitals that draw at each batch, as linked lists.
    first_user = np.full(batches, NONE, np.int64)
    next_user = np.full((hospitals, dcs), NONE, np.int64)
    # Search nodes are batches, then hospitals.
    came_from = np.empty(batches + hospitals, np.int64)
    queue = np.empty(batches + hospitals, np.int64)
    cuts = np.zeros((hospitals, batches), np.bool_)
    cut_count = 0
    noise = tolerance / (batches + 1)

    had_turn = np.zeros(hospitals, np.bool_)

    def give_back(hospital: int, dc: int) -> None:
        batch, units = entry[hospital, dc], drawn[hospital, dc]
        if first_user[batch] == hospital:
            first_user[batch] = next_user[hospital, dc]
        else:
            user = first_user[batch]
            while next_user[user, dc] != hospital:
                user = next_user[user, dc]
            next_user[user, dc] = next_user[hospital, dc]
        while batch >= chain_start[dc] and units > 0:
            back = min(units, quantity[batch] - left[batch])
            left[batch], units, batch = left[batch] + back, units - back, batch - 1
            if batch >= chain_start[dc]:
                carried[batch] -= units
        entry[hospital, dc], drawn[hospital, dc] = NONE, 0.0

    for hospital in order:
        waited, had_turn[hospital] = had_turn[hospital], True
        if waited:
            start[hospital] = soonest[hospital]
            for dc in range(dcs):
                if entry[hospital, dc] != NONE:
                    give_back(hospital, dc)
        team, before, there = team_of[hospital], previous[hospital], 0.0
        if before != NONE:
            free = finish_time(shifts, team, start[before], service[before])
            there = arrival_time(shifts, team, free, leg[hospital])
        start[hospital] = start_time(shifts, team, there, start[hospital])
        wanted = demand[hospital]
        while wanted > tolerance:
            for dc in range(dcs):
                last = max(entry[hospital, dc], chain_start[dc] - 1)
                while (
                    last + 1 < chain_start[dc + 1]
                    and arrival[last + 1] + hours[hospital, dc] <= start[hospital] + TIME_NOISE
                ):
                    if last >= chain_start[dc]:
                        carried[last] += drawn[hospital, dc]
                    last += 1
                    entry[hospital, dc] = last

            came_from[:] = NONE
            queue[0] = came_from[batches + hospital] = batches + hospital
            head, tail, found = 0, 1, NONE
            while head < tail and found == NONE:
                node = queue[head]
                head += 1
                if node >= batches:
                    for dc in nearest[node - batches]:
                        batch, source = entry[node - batches, dc], node
                        while batch >= chain_start[dc] and came_from[batch] == NONE:
                            came_from[batch], queue[tail] = source, batch
                            tail += 1
                            if found == NONE and left[batch] > noise:
                                found = batch
                            batch, source = batch - 1, batch
                    continue
                if carried[node] > noise and came_from[node + 1] == NONE:
                    came_from[node + 1], queue[tail] = node, node + 1
                    tail += 1
                    if left[node + 1] > noise:
                        found = node + 1
                dc, user = batch_dc[node], first_user[node]
                while user != NONE:
                    if drawn[user, dc] > noise and came_from[batches + user] == NONE:
                        came_from[batches + user], queue[tail] = node, batches + user
                        tail += 1
                    user = next_user[user, dc]

            if found == NONE:
                if not waited:
                    cuts[cut_count] = came_from[:batches] != NONE
                    cut_count += 1
                waited, start[hospital] = True, np.inf
                for batch in range(batches):
                    if came_from[batch] == NONE:
                        reach = arrival[batch] + hours[hospital, batch_dc[batch]]
                        start[hospital] = min(start[hospital], reach)
                if start[hospital] == np.inf:
                    return drawn, entry, cuts[:cut_count], False
                start[hospital] = start_time(shifts, team, there, start[hospital])
                continue

            units, node = min(wanted, left[found]), found
            while node != batches + hospital:
                source = came_from[node]
                if node >= batches:
                    units = min(units, drawn[node - batches, batch_dc[source]])
                elif source == node - 1:
                    units = min(units, carried[source])
                node = source
            wanted -= units
            left[found] -= units
            node = found
            while node != batches + hospital:
                source = came_from[node]
                if node >= batches:
                    drawn[node - batches, batch_dc[source]] -= units
                elif source >= batches:
                    drawn[source - batches, batch_dc[node]] += units
                elif source == node - 1:
                    carried[source] -= units
                else:
                    carried[node] += units
                node = source

        for dc in range(dcs):
            if entry[hospital, dc] != NONE:
                next_user[hospital, dc] = first_user[entry[hospital, dc]]
                first_user[entry[hospital, dc]] = hospital
    return drawn, entry, cuts[:cut_count], True


def exact_quantities(network: Network, rough: Allocation) -> Allocation | None:
    """Work out again, without a solver's rounding noise, shipments that are no later."""
    allowed = network.allowed
    if network.single and rough:
        allowed = allowed & only(units_by_dc(network, rough).argmax(axis=1), network.dc_count)
    return supply(network, starts_of(network, rough), allowed=allowed).allocation
