"""Turn an extract's ways into roads between junctions, each with its time."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.model.arrays import Flags, Floats, Ints
from solver.model.errors import refusal
from solver.roads.extract import Batch, Source, read_extract
from solver.roads.lines import DEGREE, METRES_IN_DEGREE, Points, nearby_order
from solver.roads.network import LONGEST_TICKS, NO_WAY, TICKS_IN_SECOND, RoadNetwork
from solver.roads.progress import Report, part_of, unreported
from solver.roads.speeds import (
    BOARDING_SECONDS,
    FERRY,
    JUNCTION_SECONDS,
    TOWN_DENSITY,
    TOWN_SPEEDS,
    TRACK,
    bend_speed,
)
from solver.roads.water import Water

_STAGE = "Joining the roads"


def prepare(source: Source, report: Report = unreported) -> RoadNetwork:
    """The roads of an extract, given as a path or as bytes. Or `InputError`."""
    extract = read_extract(source, part_of(report, 0, 0.85))
    if not extract.batches:
        mend = "Download an extract of the whole region, with nothing filtered out."
        raise refusal("The extract holds no roads.", mend)
    barriers = np.array(extract.barriers, np.int64)
    cuts = np.union1d(_shared_nodes(extract.batches), barriers)
    names: dict[str, int] = {}
    parts, offset = [], 0
    for done, batch in enumerate(extract.batches):
        report(_STAGE, 0.85 + 0.08 * done / len(extract.batches))
        parts.append(_roads(batch, cuts, names, offset))
        offset += len(batch.points)
    points = np.concatenate([batch.points for batch in extract.batches])
    extract.batches.clear()
    roads = {key: np.concatenate([part.pop(key) for part in parts]) for key in list(parts[0])}
    order = nearby_order(points[roads["spans"][:, 0]])
    roads = {key: values[order] for key, values in roads.items()}

    report(_STAGE, 0.94)
    ends = _junctions(roads.pop("ids"), points[roads["spans"].ravel()], barriers)
    passable, metres, ranks = roads.pop("passable"), roads.pop("metres"), roads["ranks"]
    in_town = _in_town(roads["boxes"], metres, ranks) * 3.6 * metres / TOWN_SPEEDS[ranks]
    seconds = np.maximum(roads.pop("seconds"), in_town) + _waits(ends, ranks, passable)
    ticks = np.clip(np.rint(seconds * TICKS_IN_SECOND), 1, LONGEST_TICKS)
    reach, dry = _reach(ends, passable, metres), ranks != FERRY
    report("Tracing the water", 0.97)
    return RoadNetwork(
        points=points,
        ends=ends,
        ticks=np.where(passable, ticks[:, None], NO_WAY).astype(np.int32),
        reach=reach.astype(np.float32),
        names=list(names),
        kilometres=float(metres[dry].sum()) / 1000,
        facilities=extract.facilities,
        water=Water.of(extract, _along(points, roads["spans"][dry])),
        **roads,
    )


def _shared_nodes(batches: list[Batch]) -> Ints:
    ids = np.concatenate([batch.ids for batch in batches])
    ids.sort()
    return ids[1:][ids[1:] == ids[:-1]]


def _roads(batch: Batch, cuts: Ints, names: dict[str, int], offset: int) -> dict[str, Any]:
    """The batch's ways, cut at the nodes in `cuts`. Its points are numbered from `offset`."""
    rank, speed, timetable, forward, backward, sealed, bridge = np.array(batch.ways, float).T
    way_of = np.repeat(np.arange(len(batch.ways)), batch.counts)
    last = np.append(way_of[1:] != way_of[:-1], True)
    cut = last | np.roll(last, 1)
    if len(cuts):
        cut |= cuts[np.minimum(np.searchsorted(cuts, batch.ids), len(cuts) - 1)] == batch.ids
    marks = np.flatnonzero(cut)
    spans = np.column_stack([marks[:-1], marks[1:]])[~last[marks[:-1]]]
    firsts, ways = spans[:, 0], way_of[spans[:, 0]]

    metres, seconds = _steps(batch.points, last, speed[way_of])
    lengths = np.add.reduceat(metres, firsts)
    share = lengths / np.maximum(np.bincount(way_of, metres), 1e-9)[ways]
    points, final = batch.points, batch.points[spans[:, 1]]
    low, high = (pick(pick.reduceat(points, firsts), final) for pick in (np.minimum, np.maximum))
    numbers = np.array([names.setdefault(name, len(names)) for name in batch.names], np.int32)
    return {
        "spans": (spans + offset).astype(np.int32),
        "boxes": np.hstack([low, high]),
        "ids": batch.ids[spans],
        "metres": lengths,
        "seconds": np.where(
            timetable[ways] > 0, timetable[ways] * share, np.add.reduceat(seconds, firsts)
        ),
        "passable": np.column_stack([forward, backward])[ways] > 0,
        "ranks": rank[ways].astype(np.int8),
        "sealed": sealed[ways] > 0,
        "bridges": bridge[ways] > 0,
        "name_numbers": numbers[ways],
    }


def _steps(points: Points, last: Any, speeds: Floats) -> tuple[Floats, Floats]:
    """The metres and seconds from each point to the next. Both are 0 at the `last` of a way."""
    lon, lat = (points / DEGREE).T
    east = ((np.roll(lon, -1) - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    steps = np.where(last, 0, (east + 1j * (np.roll(lat, -1) - lat)) * METRES_IN_DEGREE)
    metres, before = abs(steps).astype(float), np.roll(steps, 1)
    turn = np.where(steps * before == 0, 0, abs(np.angle(steps * before.conj())))
    radius = (metres + abs(before)) / 2 / np.maximum(turn, 1e-9)
    # Half of each step is driven at the speed of the bend at either end.
    pace = 3.6 / np.minimum(speeds, bend_speed(radius))
    return metres, metres * (pace + np.roll(pace, -1)) / 2


def _junctions(ids: Ints, positions: Points, barriers: Ints) -> Points:
    """A number for each end of each road. At a barrier, each road ends by itself."""
    ids, stopped = ids.ravel().copy(), np.isin(ids.ravel(), barriers)
    ids[stopped] = ids.max() + 1 + np.arange(stopped.sum())
    _, firsts, numbers = np.unique(ids, return_index=True, return_inverse=True)
    places = np.empty(len(firsts), np.int32)
    places[nearby_order(positions[firsts])] = np.arange(len(firsts))
    return places[numbers].reshape(-1, 2)


def _in_town(boxes: Points, metres: Floats, ranks: Any) -> Flags:
    """Whether each road lies in a square kilometre that is full of streets."""
    lon, lat = (boxes[:, :2] / 2 + boxes[:, 2:] / 2).T / DEGREE * METRES_IN_DEGREE / 1000
    row = np.floor(lat)
    column = np.floor(lon * np.cos(np.radians(row * 1000 / METRES_IN_DEGREE)))
    _, squares = np.unique(row * 100_000 + column, return_inverse=True)
    streets = np.minimum(metres, 1000) * ((ranks != FERRY) & (ranks != TRACK))
    return np.bincount(squares, streets)[squares] >= 1000 * TOWN_DENSITY


def _waits(ends: Points, ranks: Any, passable: Flags) -> Floats:
    """Seconds lost at junctions and at quays: half at either end of a road."""
    size, waits = int(ends.max()) + 1, np.zeros(len(ends))
    for rank in np.unique(ranks):
        own = ranks == rank
        if rank == FERRY:
            on_land = np.bincount(ends[~own].ravel(), minlength=size)
            waits[own] = (on_land[ends[own]] > 0).mean(1) * BOARDING_SECONDS
        else:
            equals, arrives = ends[ranks <= rank], passable[ranks <= rank, ::-1]
            # Streams of traffic cross there. Where carriageways only part or merge, nobody waits.
            crossing = np.bincount(equals[arrives], minlength=size) > 2
            crossing |= np.bincount(equals.ravel(), minlength=size) > 3
            waits[own] = crossing[ends[own]].mean(1) * JUNCTION_SECONDS[rank]
    return waits


def _reach(ends: Points, passable: Any, metres: Floats) -> Floats:
    arcs = np.vstack([ends[passable[:, 0]], ends[passable[:, 1], ::-1]])
    size = int(ends.max()) + 1
    graph = coo_array((np.ones(len(arcs), bool), tuple(arcs.T)), (size, size))
    count, parts = connected_components(graph, connection="strong")
    first, second = parts[ends].T
    inside = first == second
    return np.bincount(first, metres * inside, count)[first] * inside


def _along(points: Points, spans: Points) -> Floats:
    """Both ends and the middle of each road, in degrees."""
    return points[np.concatenate([spans.ravel(), spans[:, 0] + np.diff(spans)[:, 0] // 2])] / DEGREE
