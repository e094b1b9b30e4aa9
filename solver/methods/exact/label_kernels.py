"""The inner loops of the label search. `labels.py` explains it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.methods.exact.cuts import Cuts
from solver.methods.exact.outlook import Outlook, remember
from solver.model.arrays import Flags, Floats, Ints
from solver.rules.network import OPEN
from solver.rules.stops import Stops, cost_at, next_start
from solver.runtime.kernels import tight_kernel

NONE = -1
# Skipping a comparison is always safe, and the newest labels are the likeliest to dominate.
MAX_RIVALS = 256


class Labels(NamedTuple):
    """Partial plans with the same number of stops served, one a row.

    `stop[label, team]` is served next, no sooner than `ready`. `used` is by item.
    `slack[label, cut]` is what a tracked cut can still take, capped at what could yet count against
    it. A dominated label has an infinite `bound`. The label was made from `parent` by serving stop
    `served` at `start`, from the DC `source` if one had to be chosen.
    """

    stop: NDArray[np.int32]
    ready: Floats
    slack: Floats
    used: Floats
    cost: Floats
    bound: Floats
    parent: NDArray[np.int32]
    served: NDArray[np.int32]
    start: Floats
    source: NDArray[np.int16]


class Rests(NamedTuple):
    """The least `cost` of all that is left after some labels, in order of the hash of `stop`."""

    key: Ints
    stop: NDArray[np.int32]
    ready: Floats
    cost: Floats


class Tables(NamedTuple):
    """Prices and their sums from each level on, each stop's choice of DCs, a hash, scratch."""

    price: Floats
    pooled_price: Floats
    pooled_worth: Floats
    sources: Ints
    source_count: Ints
    stop_hash: Ints
    bucket: NDArray[np.int32]
    next: NDArray[np.int32]
    tolerance: float
    rests: Rests
    most_rivals: int
    scratch: tuple[Floats, Floats, Flags, Floats, Floats]


@tight_kernel
def expand(
    stops: Stops,
    cuts: Cuts,
    outlook: Outlook,
    tables: Tables,
    old: Labels,
    new: Labels,
    parent: int,
    parents: int,
    count: int,
    limit: float,
    work: int,
) -> tuple[int, int, float]:
    """Extend labels from `parent` on, until they are done, `new` is full or `work` is used up.

    Labels whose bound reaches `limit` are dropped. Return the next parent, the number of labels
    in `new`, and the least bound dropped.
    """
    # The steps are inner functions: Numba inlines those, where a call would copy every table.
    first, demand, escape, capacity = stops.first, stops.demand, cuts.escape, cuts.capacity
    teams, pooled, tracked = len(first) - 1, cuts.pooled, old.slack.shape[1]
    price, tolerance, choices = tables.price, tables.tolerance, tables.sources.shape[1]
    load, child_load, at_risk, own_cost, own_load = tables.scratch
    orders, item_of, items = cuts.orders, cuts.item, cuts.orders.shape[1]
    levels, dropped = pooled // items, np.inf

    def look_up(stop: int, ready: float) -> int:
        mixed = int(ready * 1048573.0) * 40503 + int(stop) * 2654435761
        slot = (mixed >> 3) & (len(outlook.memo_stop) - 1)
        if outlook.memo_stop[slot] != stop or outlook.memo_ready[slot] != ready:
            remember(stops, cuts, outlook, stop, ready, slot)
        return slot

    def overflowed(used: Floats, label: int, stop: int, level: int) -> int:
        """How many levels are too small for a label's stock and a stop's, from `level` on."""
        for item in range(items):
            units = used[label, item] + (orders[stop, item] if stop != NONE else 0.0) - tolerance
            while level < levels and capacity[level * items + item] < units:
                level += 1
        return level

    def pooled_charge(used: Floats, label: int, level: int) -> float:
        """The price of a label's stock at the levels from `level` on, less what those hold."""
        paid = 0.0
        for item in range(items):
            paid += tables.pooled_price[level, item] * used[label, item]
        return paid - tables.pooled_worth[level]

    def survey(parent: int) -> tuple[int, int, float]:
        """Fill the scratch. Return the hash, a team that needs nothing, and the priced routes."""
        state, free_team, routes = 0, NONE, 0.0
        for cut in range(tracked):
            load[cut] = 0.0
        for team in range(teams):
            stop = old.stop[parent, team]
            state += tables.stop_hash[stop + team]
            if stop < first[team + 1]:
                slot = look_up(stop, old.ready[parent, team])
                own_cost[team] = outlook.memo_cost[slot]
                routes += own_cost[team]
                for cut in range(tracked):
                    own_load[team, cut] = outlook.memo_load[slot, cut]
                    load[cut] += own_load[team, cut]
                if demand[stop] == 0:
                    free_team = team
        for cut in range(tracked):
            at_risk[cut] = load[cut] > old.slack[parent, cut] + tolerance
            routes -= price[pooled + cut] * old.slack[parent, cut]
        return state, free_team, routes

    def charge(parent: int, row: int, stop: int, start: float, source: int) -> tuple[float, float]:
        """Count a stop against its cuts. Return the price, and the next escape worth a wait."""
        paid, next_escape = 0.0, np.inf
        for cut in range(tracked):
            new.slack[row, cut], child_load[cut] = old.slack[parent, cut], load[cut]
            if start < escape[stop, pooled + cut] and cuts.dc[pooled + cut] in (OPEN, source):
                units = orders[stop, item_of[pooled + cut]]
                new.slack[row, cut] -= units
                paid += price[pooled + cut] * units
                if at_risk[cut]:
                    next_escape = min(next_escape, escape[stop, pooled + cut])
        return paid, next_escape

    def move_on(parent: int, row: int, team: int, start: float, level: int, bound: float) -> float:
        """Fill in each team's next stop, raised to when stock is there. Return the raised bound."""
        for turn in range(teams):
            other = team + turn - (teams if team + turn >= teams else 0)
            stop, ready = old.stop[parent, other], old.ready[parent, other]
            if turn == 0:
                stop, ready = stop + 1, next_start(stops, stop, start)
                for cut in range(tracked):
                    child_load[cut] -= own_load[other, cut]
            if stop == first[other + 1]:
                ready = 0.0
            else:
                ready = max(ready, stops.earliest[stop])
                needs = overflowed(new.used, row, stop, level)
                ready = max(ready, escape[stop, (needs - 1) * items] if needs else 0.0)
                if ready == np.inf:
                    return np.inf
                if turn == 0 or ready > old.ready[parent, other]:
                    slot, again = look_up(stop, ready), min(turn, 1)
                    bound += outlook.memo_cost[slot] - again * own_cost[other]
                    if bound >= limit:
                        return bound
                    for cut in range(tracked):
                        child_load[cut] += (
                            outlook.memo_load[slot, cut] - again * own_load[other, cut]
                        )
            new.stop[row, other], new.ready[row, other] = stop, ready
        for cut in range(tracked):
            unusable = max(0.0, new.slack[row, cut] - child_load[cut])
            new.slack[row, cut] -= unusable
            bound += price[pooled + cut] * unusable
        return bound

    def known_rest(row: int, key: int) -> float:
        """A label that has come as far, with no team later, has no more left to pay."""
        rests, most = tables.rests, -np.inf
        known, high = 0, len(rests.key)
        while known < high:
            middle = (known + high) // 2
            known, high = (middle + 1, high) if rests.key[middle] < key else (known, middle)
        while known < len(rests.key) and rests.key[known] == key:
            team = 0 if rests.cost[known] > most else teams + 1
            while team < teams:
                same = rests.stop[known, team] == new.stop[row, team]
                team += (
                    1 if same and rests.ready[known, team] <= new.ready[row, team] else teams + 1
                )
            most, known = rests.cost[known] if team == teams else most, known + 1
        return most

    def link_unless_dominated(row: int, home: int) -> int:
        """Link a label in unless a rival dominates it. Return the comparisons, negated if so."""
        rival, before, compared = tables.bucket[home], NONE, 1
        while rival != NONE and compared < tables.most_rivals:
            compared += 1
            worse = new.cost[rival] <= new.cost[row] + 1e-10
            better = new.cost[row] <= new.cost[rival]
            for team in range(teams):
                same = new.stop[rival, team] == new.stop[row, team]
                ahead = new.ready[rival, team] - new.ready[row, team]
                worse, better = worse and same and ahead <= 0, better and same and ahead >= 0
                if not (worse or better):
                    break
            for cut in range(tracked):
                if not (worse or better):
                    break
                more = new.slack[rival, cut] - new.slack[row, cut]
                worse, better = worse and more >= -tolerance / 64, better and more <= 0
            if worse:
                return -compared
            if not better:
                before = rival
            elif before == NONE:
                new.bound[rival], tables.bucket[home] = np.inf, tables.next[rival]
            else:
                new.bound[rival], tables.next[before] = np.inf, tables.next[rival]
            rival = tables.next[rival]
        tables.next[row], tables.bucket[home] = tables.bucket[home], row
        return compared

    while (
        parent < parents and work > 0 and count + teams * choices * (tracked + 1) <= len(new.cost)
    ):
        if old.bound[parent] >= limit:
            dropped = min(dropped, old.bound[parent])
            parent += 1
            continue
        state, free_team, routes = survey(parent)
        level_before = overflowed(old.used, parent, NONE, 0)
        pooled_before = pooled_charge(old.used, parent, level_before)

        for move in range(teams * choices):
            team, choice = divmod(move, choices)
            stop, ready = old.stop[parent, team], old.ready[parent, team]
            # A stop that needs nothing competes with no one, so it goes next without a choice.
            if stop == first[team + 1] or free_team not in (NONE, team):
                continue
            if choice >= tables.source_count[stop]:
                continue
            source = tables.sources[stop, choice]
            home = state - tables.stop_hash[stop + team] + tables.stop_hash[stop + team + 1]
            others = old.cost[parent] + routes - own_cost[team]

            # Start when ready, or wait for the escape of a cut: at least of each that is full.
            start, level = ready, overflowed(old.used, parent, stop, level_before)
            for cut in range(tracked):
                full = old.slack[parent, cut] < orders[stop, item_of[pooled + cut]] - tolerance
                if full and cuts.dc[pooled + cut] in (OPEN, source):
                    start = max(start, escape[stop, pooled + cut])
            while start < np.inf:
                if start > ready:
                    least = others + pooled_before + outlook.memo_cost[look_up(stop, start)]
                    if least >= limit:
                        dropped = min(dropped, least)
                        break
                # Stops are served in order of the pooled cuts that they escape.
                while demand[stop] > 0 and level < levels and escape[stop, level * items] <= start:
                    level += 1
                late = cost_at(stops, stop, start)
                new.cost[count] = old.cost[parent] + late
                for item in range(items):
                    new.used[count, item] = old.used[parent, item] + orders[stop, item]
                paid, next_escape = charge(parent, count, stop, start, source)
                paid += pooled_charge(new.used, count, level)
                bound = move_on(parent, count, team, start, level, others + late + paid)
                if bound < limit:
                    bound = max(bound, new.cost[count] + known_rest(count, home))
                work -= teams * (tracked + 4)
                if bound >= limit:
                    dropped = min(dropped, bound)
                else:
                    compared = link_unless_dominated(count, home & (len(tables.bucket) - 1))
                    work -= 2 * abs(compared)
                    if compared > 0:
                        new.bound[count], new.parent[count] = max(bound, old.bound[parent]), parent
                        new.served[count], new.start[count], new.source[count] = stop, start, source
                        count += 1
                start = next_escape
        parent += 1
    return parent, count, dropped


@tight_kernel
def keep(tables: Tables, labels: Labels, kept: Ints) -> None:
    """Move the labels `kept`, which ascend, to the front, and hash them again."""
    for home in range(len(tables.bucket)):
        tables.bucket[home] = NONE
    for row in range(len(kept)):
        label, state = kept[row], 0
        for team in range(labels.stop.shape[1]):
            labels.stop[row, team] = labels.stop[label, team]
            labels.ready[row, team] = labels.ready[label, team]
            state += tables.stop_hash[labels.stop[row, team] + team]
        for cut in range(labels.slack.shape[1]):
            labels.slack[row, cut] = labels.slack[label, cut]
        for item in range(labels.used.shape[1]):
            labels.used[row, item] = labels.used[label, item]
        labels.bound[row], labels.parent[row] = labels.bound[label], labels.parent[label]
        labels.served[row], labels.start[row] = labels.served[label], labels.start[label]
        labels.source[row], labels.cost[row] = labels.source[label], labels.cost[label]
        home = state & (len(tables.bucket) - 1)
        tables.next[row], tables.bucket[home] = tables.bucket[home], row
