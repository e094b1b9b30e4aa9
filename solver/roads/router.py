"""Times and ways between positions, along a network's roads and round its blocks."""

import os
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import TypeVar

import numpy as np
import shapely
from cachetools import LRUCache
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.model.arrays import Floats, Ints
from solver.model.entities import Block
from solver.model.travel import great_circle_km
from solver.roads.blocks import closed_ground, closed_roads
from solver.roads.dijkstra import Graph, search, way_back
from solver.roads.lines import DEGREE, Points, Position, runs
from solver.roads.network import NO_WAY, TICKS_IN_SECOND, RoadNetwork
from solver.roads.progress import Report, unreported
from solver.roads.snapping import Spot, seconds_off_road, site_spot, stretch

Trip = tuple[Position, Position]
T = TypeVar("T")
U = TypeVar("U")
OUT, IN = 0, 1
_THREADS = min(4, os.cpu_count() or 1)
_SAME_PLACE_METRES = 30
# In degrees, about a metre: a spot this near a junction is at it, and a way is drawn this exactly.
_NEAR = 1e-5


class Router:
    """It remembers its last answers, so that a moved site costs two searches and not hundreds."""

    def __init__(self, network: RoadNetwork) -> None:
        self.network = network
        self.graph = Graph.of(network.ends)
        self.spot = lru_cache(5_000)(lambda position: site_spot(network, position))
        self._views: LRUCache[frozenset[tuple[Position, ...]], _OpenRoads] = LRUCache(8)
        self._lock = threading.RLock()

    def seconds(
        self, positions: Sequence[Position], blocks: Sequence[Block], report: Report = unreported
    ) -> Floats:
        """From each position (rows) to each (columns). Infinite where there is no way."""
        with self._lock:
            return self._open(blocks).seconds(positions, report)

    def remember(
        self, positions: Sequence[Position], blocks: Sequence[Block], seconds: Floats
    ) -> None:
        """Take over what `seconds` has returned in another process."""
        with self._lock:
            roads = self._open(blocks)
            roads.known, roads.table = {p: n for n, p in enumerate(positions)}, seconds

    def ways(self, trips: Iterable[Trip], blocks: Sequence[Block]) -> dict[Trip, Floats]:
        """The points, as (lon, lat), of each trip that can be made."""
        with self._lock:
            roads, trips = self._open(blocks), list(trips)
            for other in list(self._views.values()):
                if other.outlines < roads.outlines:
                    roads.take_ways(other, trips)
            return roads.ways(trips)

    def _open(self, blocks: Sequence[Block]) -> "_OpenRoads":
        key = frozenset(block.corners for block in blocks)
        if key not in self._views:
            self._views[key] = _OpenRoads(self, blocks)
        return self._views[key]


@dataclass(frozen=True)
class _Access:
    """How a position joins the roads: `ticks[OUT]` to either junction, and `ticks[IN]` from it."""

    spot: Spot | None
    junctions: Ints
    ticks: Floats


class _OpenRoads:
    """The network under one set of blocks."""

    def __init__(self, router: Router, blocks: Sequence[Block]) -> None:
        self.network, self.graph, self.spot = router.network, router.graph, router.spot
        self.outlines = {block.corners for block in blocks}
        self.ground = closed_ground(self.network, blocks)
        # A prepared shape must not be used by two threads at once.
        self.ground_lock = threading.Lock()
        ticks = self.network.ticks.copy()
        ticks[closed_roads(self.network, self.ground)] = NO_WAY
        self.ticks = [ticks.ravel()[self.graph.sides ^ side] for side in (OUT, IN)]
        ends, size = self.network.ends[ticks.min(1) < NO_WAY], len(self.graph.starts) - 1
        joined = coo_array((np.ones(len(ends), bool), tuple(ends.T)), (size, size))
        _, self.parts = connected_components(joined, directed=False)
        self.access = lru_cache(5_000)(self._access)
        self.known: dict[Position, int] = {}
        self.table = np.empty((0, 0))
        self.drawn: LRUCache[Trip, Floats | None] = LRUCache(20_000)

    def seconds(self, positions: Sequence[Position], report: Report) -> Floats:
        wanted = dict.fromkeys(positions)
        if new := [position for position in wanted if position not in self.known]:
            old = [position for position in wanted if position in self.known]
            if len(old) < len(new):
                old, new = [], list(wanted)
            self._extend(old, new, report)
        rows = [self.known[position] for position in positions]
        return self.table[np.ix_(rows, rows)]

    def take_ways(self, fewer_blocks: "_OpenRoads", trips: Iterable[Trip]) -> None:
        """A way that meets none of the further blocks is still the quickest."""
        for trip in trips:
            if trip not in self.drawn and trip in fewer_blocks.drawn:
                points = fewer_blocks.drawn[trip]
                if points is None or not self._crosses(points):
                    self.drawn[trip] = points

    def ways(self, trips: Iterable[Trip]) -> dict[Trip, Floats]:
        found, ends = {}, defaultdict(list)
        for trip in dict.fromkeys(trips):
            if trip in self.drawn:
                found[trip] = self.drawn[trip]
            else:
                ends[trip[0]].append(trip[1])
        for new in _in_threads(lambda origin: self._ways_from(origin, ends[origin]), ends):
            found |= new
            self.drawn.update(new)
        return {trip: points for trip, points in found.items() if points is not None}

    def _extend(self, old: list[Position], new: list[Position], report: Report) -> None:
        positions, kept = [*old, *new], [self.known[position] for position in old]
        places: list[_Access] = []
        for position in positions:
            report("Finding each site's road", 0.1 * len(places) / len(positions))
            places.append(self.access(position))
        junctions = np.array([place.junctions for place in places])
        ticks = np.array([place.ticks for place in places])

        def line(task: tuple[int, int]) -> Floats:
            number, side = task
            last = ticks[:, IN if side == OUT else OUT]
            times = self._search(places[number], side, junctions[last < np.inf])
            return _totals(times, junctions, last).min(1)

        table, fresh = np.empty((len(positions),) * 2), range(len(old), len(positions))
        tasks = [(number, side) for side in (OUT, IN)[: 1 + bool(old)] for number in fresh]
        for done, found in enumerate(_in_threads(line, tasks)):
            report("Working out travel times", 0.1 + 0.9 * done / len(tasks))
            number, side = tasks[done]
            (table if side == OUT else table.T)[number] = found
        sharing = defaultdict(list)
        for number, place in enumerate(places):
            if place.spot:
                sharing[place.spot.road].append(number)
        for numbers in sharing.values():
            for a, b in permutations(numbers, 2):
                table[a, b] = min(table[a, b], self._direct(places[a].spot, places[b].spot))
        metres = np.array([place.spot.metres if place.spot else 0 for place in places])
        off_road = seconds_off_road(metres)
        table = table / TICKS_IN_SECOND + off_road + off_road[:, None]
        # Neighbours do not go out to the road and back.
        points = np.array(positions)
        apart = 1000 * great_circle_km(points[:, None], points)
        near = apart <= np.maximum(_SAME_PLACE_METRES, np.minimum(metres, metres[:, None]))
        table[near] = np.minimum(table, seconds_off_road(apart))[near]
        table[: len(old), : len(old)] = self.table[np.ix_(kept, kept)]
        self.known, self.table = {position: n for n, position in enumerate(positions)}, table

    def _access(self, position: Position) -> _Access:
        spot, ticks = self.spot(position), np.full((2, 2), np.inf)
        if spot is None or self._crosses(np.array([position, spot.position])):
            return _Access(None, np.zeros(2, np.int64), ticks)
        for end in (0, 1):
            corner = self.network.points[self.network.spans[spot.road, end]] / DEGREE
            if abs(corner - spot.position).max() < _NEAR:
                ticks[:, end] = 0
            else:
                ticks[OUT, end] = self._along(spot.road, spot.share, end)
                ticks[IN, end] = self._along(spot.road, end, spot.share)
        return _Access(spot, self.network.ends[spot.road].astype(np.int64), ticks)

    def _direct(self, origin: Spot | None, end: Spot | None) -> float:
        """The ticks between two spots on one road, past no junction."""
        if origin and end and origin.road == end.road:
            return self._along(origin.road, origin.share, end.share)
        return np.inf

    def _along(self, road: int, start: float, end: float) -> float:
        ticks = int(self.network.ticks[road, int(end < start)])
        if start != end and ticks == NO_WAY:
            return np.inf
        if not self.ground.is_empty and self._crosses(stretch(self.network, road, start, end)):
            return np.inf
        return round(ticks * abs(end - start))

    def _crosses(self, points: Floats) -> bool:
        still = (points == points[0]).all()
        shape = shapely.Point(points[0]) if still else shapely.LineString(points)
        with self.ground_lock:
            return self.ground.intersects(shape)

    def _search(self, place: _Access, side: int, wanted: Ints) -> Points:
        usable = place.ticks[side] < np.inf
        seeds, ticks = place.junctions[usable], place.ticks[side, usable].astype(np.int64)
        # Waiting for a junction that is cut off would take the search over the whole country.
        wanted = wanted[(self.parts[wanted, None] == self.parts[seeds]).any(1)]
        return search(self.graph.starts, self.graph.heads, self.ticks[side], seeds, ticks, wanted)

    def _ways_from(self, origin: Position, ends: list[Position]) -> dict[Trip, Floats | None]:
        start, places = self.access(origin), [self.access(end) for end in ends]
        wanted = np.concatenate([place.junctions[place.ticks[IN] < np.inf] for place in places])
        times = self._search(start, OUT, wanted)
        ways: dict[Trip, Floats | None] = {}
        for end, place in zip(ends, places, strict=True):
            ways[origin, end] = None
            if (points := self._way(start, place, times)) is not None:
                line = shapely.LineString(np.vstack([origin, points, end]))
                ways[origin, end] = shapely.get_coordinates(
                    line.simplify(_NEAR, preserve_topology=False)
                )
        return ways

    def _way(self, start: _Access, end: _Access, times: Points) -> Floats | None:
        network, graph = self.network, self.graph
        totals, direct = (
            _totals(times, end.junctions, end.ticks[IN]),
            self._direct(start.spot, end.spot),
        )
        if not (start.spot and end.spot) or min(direct, *totals) == np.inf:
            return None
        if direct <= totals.min():
            return stretch(network, start.spot.road, start.spot.share, end.spot.share)
        entry = int(totals.argmin())
        arcs = way_back(graph.starts, graph.heads, self.ticks[IN], times, end.junctions[entry])[
            ::-1
        ]
        first = graph.heads[arcs[0]] if len(arcs) else end.junctions[entry]
        exit_ = int(np.where(start.junctions == first, start.ticks[OUT], np.inf).argmin())
        # Each arc was found from its far end, so a side that runs backward is driven forward.
        roads, forward = np.divmod(graph.sides[arcs], 2)
        low, high = network.spans[roads].T
        numbers, owners = runs(low, high - low + 1)
        numbers = np.where(forward[owners], numbers, (low + high)[owners] - numbers)
        return np.vstack(
            [
                stretch(network, start.spot.road, start.spot.share, exit_),
                network.points[numbers] / DEGREE,
                stretch(network, end.spot.road, entry, end.spot.share),
            ]
        )


def _totals(times: Points, junctions: Ints, last: Floats) -> Floats:
    return np.where(times[junctions] < NO_WAY, times[junctions], np.inf) + last


def _in_threads(work: Callable[[T], U], tasks: Iterable[T]) -> Iterator[U]:
    pool = ThreadPoolExecutor(_THREADS)
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)
