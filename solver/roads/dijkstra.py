"""Quickest ways between junctions.

Dijkstra's method with buckets in place of a heap. On roads it is several times as fast as
SciPy's, it stops at the last junction that is wanted, and it lets other threads run.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.model.arrays import Ints
from solver.roads.lines import Points
from solver.roads.network import LONGEST_TICKS, NO_WAY
from solver.runtime.kernels import kernel

_BUCKET_BITS = 9
# The buckets are a ring, which is long enough for the longest road.
_BUCKETS = 2 * LONGEST_TICKS >> _BUCKET_BITS


@dataclass(frozen=True)
class Graph:
    """Arcs `starts[j]` to `starts[j + 1]` leave junction j, and lead to `heads`.

    `sides` is twice an arc's road, plus 1 if it runs backward along it.
    """

    starts: Points
    heads: Points
    sides: Points

    @classmethod
    def of(cls, ends: Points) -> Self:
        sides = np.argsort(ends.ravel(), kind="stable").astype(np.int32)
        starts = np.append(0, np.cumsum(np.bincount(ends.ravel()))).astype(np.int32)
        return cls(starts, ends.ravel()[sides ^ 1], sides)


@kernel
def search(
    starts: Points, heads: Points, ticks: Points, seeds: Ints, seed_ticks: Ints, wanted: Ints
) -> Points:
    """The ticks to each junction, which are final for those `wanted` and for all nearer ones."""
    # Side by side, as they are read together: the best time, and the time last passed on.
    times = np.full((len(starts) - 1, 2), NO_WAY, np.int32)
    buckets = np.full(_BUCKETS, -1, np.int32)
    # Linked lists of (junction, next entry). An arc can leave entries in two buckets at most.
    entries = np.empty((2 * len(heads) + len(starts) + len(seeds), 2), np.int32)
    used, free, waiting = 0, -1, 0
    for number, seed in enumerate(seeds):
        if seed_ticks[number] < times[seed, 0]:
            times[seed, 0] = seed_ticks[number]
            bucket = seed_ticks[number] >> _BUCKET_BITS
            entries[used, 0], entries[used, 1] = seed, buckets[bucket]
            buckets[bucket] = used
            used, waiting = used + 1, waiting + 1

    current, found = 0, 0
    while waiting and found < len(wanted):
        slot = current & (_BUCKETS - 1)
        while buckets[slot] >= 0:
            entry = buckets[slot]
            junction, buckets[slot] = entries[entry, 0], entries[entry, 1]
            entries[entry, 1], free, waiting = free, entry, waiting - 1
            time = times[junction, 0]
            if times[junction, 1] == time:
                continue
            times[junction, 1] = time
            for arc in range(np.uint32(starts[junction]), np.uint32(starts[junction + 1])):
                head, later = np.uint32(heads[arc]), np.int64(time) + ticks[arc]
                before = times[head, 0]
                if later >= before:
                    continue
                times[head, 0] = later
                if later >> _BUCKET_BITS == before >> _BUCKET_BITS and times[head, 1] != before:
                    continue
                if free >= 0:
                    entry, free = free, entries[free, 1]
                else:
                    entry, used = used, used + 1
                bucket = (later >> _BUCKET_BITS) & (_BUCKETS - 1)
                entries[entry, 0], entries[entry, 1] = head, buckets[bucket]
                buckets[bucket] = entry
                waiting += 1
        current += 1
        for target in wanted[found:]:
            if times[target, 0] >> _BUCKET_BITS >= current:
                break
            found += 1
    return times[:, 0]


@kernel
def way_back(starts: Points, heads: Points, ticks_in: Points, times: Points, end: int) -> Ints:
    """The arcs from `end` back to where a search began. `ticks_in` are against each arc."""
    arcs = []
    arc = starts[end]
    while arc < starts[end + 1]:
        if np.int64(times[heads[arc]]) + ticks_in[arc] == times[end]:
            arcs.append(np.int64(arc))
            end = heads[arc]
            arc = starts[end]
        else:
            arc += 1
    return np.array(arcs)
