"""The inner loops of the label search. `labels.py` explains it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.kernels import tight_kernel
from solver.methods.exact.cuts import Cuts
from solver.methods.exact.outlook import Outlook, remember
from solver.methods.stops import Stops
from solver.network import OPEN

NONE = -1
# Skipping a comparison is always safe, and the newest labels are the likeliest to dominate.
MAX_RIVALS = 256


class Labels(NamedTuple):
    """Partial plans with the same number of stops served, one a row.

    `stop[label, team]` is served next, no sooner than `ready`. `slack[label, cut]` is what a
    tracked cut can still take, capped at what could yet count against it. A dominated label has
    an infinite `bound`. The label was made from `parent` by serving stop `served` at `start`,
    from the DC `source` if one had to be chosen.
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


class Tables(NamedTuple):
    """Prices and their sums from each pooled cut on, each stop's choice of DCs, a hash, scratch."""

    price: Floats
    pooled_price: Floats
    pooled_worth: Floats
    sources: Ints
    source_count: Ints
    stop_hash: Ints
    bucket: NDArray[np.int32]
    next_in_bucket: NDArray[np.int32]
    tolerance: float
    load: Floats
    at_risk: Flags
    own_cost: Floats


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
    cutoff: float,
    threshold: float,
    work: int,
) -> tuple[int, int, float]:
    """Extend labels from `parent` on, until they are done, `new` is full or `work` is used up.

    Children with a bound of `cutoff` cannot improve the plan. Those of `threshold` are dropped to
    keep to the width. Return the next parent, the labels in `new`, and the least bound dropped.
    """
    first, demand, escape, capacity = stops.first, stops.demand, cuts.escape, cuts.capacity
    memo_stop, memo_ready = outlook.memo_stop, outlook.memo_ready
    memo_cost, memo_load = outlook.memo_cost, outlook.memo_load
    new_stop, new_ready, new_slack, new_cost = new.stop, new.ready, new.slack, new.cost
    new_bound, bucket, next_in_bucket = new.bound, tables.bucket, tables.next_in_bucket
    teams, pooled, tracked = len(first) - 1, cuts.pooled, old.slack.shape[1]
    tolerance, choices, dropped = tables.tolerance, tables.sources.shape[1], np.inf
    load, at_risk, own_cost = tables.load, tables.at_risk, tables.own_cost

    def look_up(stop: int, ready: float) -> int:
        slot = ((np.int64(ready * 1048573.0) * 40503 + stop * 2654435761) >> 3) & (
            len(memo_stop) - 1
        )
        if memo_stop[slot] != stop or memo_ready[slot] != ready:
            remember(stops, cuts, outlook, stop, ready, slot)
        return slot

    def overflowed(used: float, level: int) -> int:
        """How many pooled cuts are too small for `used`, counting on from `level`."""
        while level < pooled and capacity[level] < used - tolerance:
            level += 1
        return level

    while (
        parent < parents and work > 0 and count + teams * choices * (tracked + 1) <= len(new_cost)
    ):
        if old.bound[parent] >= min(cutoff, threshold):
            if old.bound[parent] < cutoff:
                dropped = min(dropped, old.bound[parent])
            parent += 1
            continue

        # A stop that needs nothing competes with no one, so it goes next without a choice.
        free_team, state, all_cost = NONE, 0, 0.0
        for cut in range(tracked):
            load[cut] = 0.0
        for team in range(teams):
            stop = old.stop[parent, team]
            if stop < first[team + 1]:
                slot = look_up(stop, old.ready[parent, team])
                own_cost[team] = memo_cost[slot]
                all_cost += memo_cost[slot]
                for cut in range(tracked):
                    load[cut] += memo_load[slot, cut]
                if demand[stop] == 0:
                    free_team = team
            state += tables.stop_hash[stop + team]
        level_before = overflowed(old.used[parent], 0)
        others = old.cost[parent] + all_cost - tables.pooled_worth[level_before]
        others += tables.pooled_price[level_before] * old.used[parent]
        for cut in range(tracked):
            at_risk[cut] = load[cut] > old.slack[parent, cut] + tolerance
            others -= tables.price[pooled + cut] * old.slack[parent, cut]

        for move in range(teams * choices):
            team, choice = divmod(move, choices)
            stop = old.stop[parent, team]
            if stop == first[team + 1] or free_team not in (NONE, team):
                continue
            if choice >= tables.source_count[stop]:
                continue
            source = tables.sources[stop, choice]
            used = old.used[parent] + demand[stop]
            used_level = overflowed(used, level_before)
            child_state = state - tables.stop_hash[stop + team] + tables.stop_hash[stop + team + 1]
            home = child_state & (len(bucket) - 1)

            # Start when ready, or wait for the escape of a cut: at least of each that is full.
            start = old.ready[parent, team]
            for cut in range(tracked):
                full = old.slack[parent, cut] < demand[stop] - tolerance
                if full and cuts.dc[pooled + cut] in (OPEN, source):
                    start = max(start, escape[stop, pooled + cut])
            while start < np.inf:
                if start > old.ready[parent, team]:
                    least = others - own_cost[team] + memo_cost[look_up(stop, start)]
                    if least >= min(cutoff, threshold):
                        if least < cutoff:
                            dropped = min(dropped, least)
                        break
                work -= teams * (tracked + 4)

                # Stops are served in order of the pooled cuts that they escape.
                level = used_level
                while demand[stop] > 0 and level < pooled and escape[stop, level] <= start:
                    level += 1
                cost = old.cost[parent] + stops.weight[stop] * max(0.0, start - stops.latest[stop])
                bound = cost + tables.pooled_price[level] * used - tables.pooled_worth[level]
                for cut in range(tracked):
                    load[cut] = 0.0
                for other in range(teams):
                    following, ready = old.stop[parent, other], old.ready[parent, other]
                    if other == team:
                        following, ready = stop + 1, start + stops.gap[stop]
                    if following == first[other + 1]:
                        ready = 0.0
                    else:
                        ready = max(ready, stops.earliest[following])
                        needs = overflowed(used + demand[following], level)
                        if needs:
                            ready = max(ready, escape[following, needs - 1])
                        if ready == np.inf:
                            bound = np.inf
                            break
                        slot = look_up(following, ready)
                        bound += memo_cost[slot]
                        for cut in range(tracked):
                            load[cut] += memo_load[slot, cut]
                    new_stop[count, other], new_ready[count, other] = following, ready

                next_start = np.inf
                for cut in range(tracked):
                    slack = old.slack[parent, cut]
                    if start < escape[stop, pooled + cut] and cuts.dc[pooled + cut] in (
                        OPEN,
                        source,
                    ):
                        slack -= demand[stop]
                        if at_risk[cut]:
                            next_start = min(next_start, escape[stop, pooled + cut])
                    new_slack[count, cut] = min(slack, load[cut])
                    bound -= tables.price[pooled + cut] * new_slack[count, cut]
                bound = max(bound, old.bound[parent])

                if bound >= min(cutoff, threshold):
                    if bound < cutoff:
                        dropped = min(dropped, bound)
                    start = next_start
                    continue

                rival, before, beaten = bucket[home], NONE, False
                for _ in range(MAX_RIVALS):
                    if rival == NONE:
                        break
                    work -= 2
                    worse, better = new_cost[rival] <= cost + 1e-10, cost <= new_cost[rival]
                    for other in range(teams):
                        ahead = new_ready[rival, other] - new_ready[count, other]
                        same = new_stop[rival, other] == new_stop[count, other]
                        worse, better = (
                            worse and same and ahead <= 0,
                            better and same and ahead >= 0,
                        )
                    for cut in range(tracked):
                        if not (worse or better):
                            break
                        more = new_slack[rival, cut] - new_slack[count, cut]
                        worse, better = worse and more >= -tolerance / 64, better and more <= 0
                    if worse:
                        beaten = True
                        break
                    if not better:
                        before = rival
                    elif before == NONE:
                        new_bound[rival], bucket[home] = np.inf, next_in_bucket[rival]
                    else:
                        new_bound[rival], next_in_bucket[before] = np.inf, next_in_bucket[rival]
                    rival = next_in_bucket[rival]

                if not beaten:
                    new_cost[count], new_bound[count], new.used[count] = cost, bound, used
                    new.parent[count], new.served[count], new.start[count] = parent, stop, start
                    new.source[count] = source
                    next_in_bucket[count], bucket[home] = bucket[home], count
                    count += 1
                start = next_start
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
        labels.used[row], labels.cost[row] = labels.used[label], labels.cost[label]
        labels.bound[row], labels.parent[row] = labels.bound[label], labels.parent[label]
        labels.served[row], labels.start[row] = labels.served[label], labels.start[label]
        labels.source[row] = labels.source[label]
        home = state & (len(tables.bucket) - 1)
        tables.next_in_bucket[row], tables.bucket[home] = tables.bucket[home], row
