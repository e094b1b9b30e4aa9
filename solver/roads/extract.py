"""Read what we need from an OpenStreetMap extract: roads, water, hospitals and clinics."""

import io
import os
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter, KeyFilter, TagFilter

from solver.model.arrays import Floats, Ints
from solver.model.errors import refusal
from solver.roads.lines import DEGREE, Points
from solver.roads.pieces import damaged, pieces
from solver.roads.pieces import is_extract as is_extract
from solver.roads.progress import Report, part_of, unreported
from solver.roads.speeds import ACCESS_KEYS, WAY_KEYS, Way, read_way, stops_cars

Source = str | os.PathLike[str] | bytes
Facility = dict[str, Any]
_HEALTH = [(key, kind) for key in ("amenity", "healthcare") for kind in ("hospital", "clinic")]
_WATER = [("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir")]
_WAY_FILTER = ("highway", "route", "natural", "waterway", "landuse", "amenity", "healthcare")
_FACILITY_KEYS = ("name:en", "emergency", "beds", "operator", "addr:city", "phone")
_POINTS_IN_BATCH = 250_000
_WKB_HEADER = 9


@dataclass
class Batch:
    """Some roads, end to end: each point's node number and position, and each way's count."""

    ids: Ints
    points: Points
    counts: Ints
    ways: list[Way]
    names: list[str]


@dataclass
class Extract:
    """`barriers` are the nodes that no car passes. The sea lies to the right of `coasts`."""

    batches: list[Batch] = field(default_factory=list)
    barriers: list[int] = field(default_factory=list)
    coasts: list[shapely.LineString] = field(default_factory=list)
    rivers: list[shapely.LineString] = field(default_factory=list)
    lakes: list[shapely.Geometry] = field(default_factory=list)
    facilities: list[Facility] = field(default_factory=list)


def read_extract(source: Source, report: Report = unreported, *, roads: bool = True) -> Extract:
    """Raises `InputError` if it is no extract, or a damaged one."""
    reader = _Reader(roads)
    with _opened(source) as file:
        try:
            # In two passes, as not every program writes nodes before the ways that use them.
            for piece in _reported(file, "Reading the extract", part_of(report, 0, 0.25)):
                reader.take_nodes_and_relations(piece)
            for piece in _reported(file, "Reading the roads", part_of(report, 0.25, 1)):
                reader.take_ways(piece)
        except (RuntimeError, UnicodeError, ValueError, IndexError, osmium.InvalidLocationError):
            raise damaged() from None
    return reader.finish()


def read_facilities(source: Source) -> list[Facility]:
    """The hospitals and clinics: `name`, `lat`, `lon`, `amenity`, and a few more tags if set."""
    return read_extract(source, roads=False).facilities


@contextmanager
def _opened(source: Source) -> Iterator[BinaryIO]:
    try:
        with io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb") as file:
            yield file
    except OSError as error:
        problem = f"The extract cannot be read: {error.strerror or error}."
        raise refusal(problem, "Check the path.") from error


def _reported(file: BinaryIO, stage: str, report: Report) -> Iterator[osmium.io.FileBuffer]:
    for data, kind, share in pieces(file):
        report(stage, share)
        yield osmium.io.FileBuffer(data, kind)


class _Reader:
    def __init__(self, roads: bool) -> None:
        self.roads = roads
        self.found = Extract()
        self.store = osmium.index.create_map("flex_mem")
        self.locations = osmium.NodeLocationsForWays(self.store)
        self.locations.ignore_errors()
        self.wkb = osmium.geom.WKBFactory()
        # Lakes and hospitals that are made of several ways, and the outlines of those ways.
        self.relations: list[tuple[Facility | None, list[int]]] = []
        self.members: dict[int, Floats] = {}
        self.ids, self.coordinates = array("q"), bytearray()
        self.pending: list[tuple[int, Way, str]] = []

    def take_nodes_and_relations(self, piece: osmium.io.FileBuffer) -> None:
        marked, areas = KeyFilter("barrier", "amenity", "healthcare"), TagFilter(*_HEALTH, *_WATER)
        marked.enable_for(osmium.osm.NODE)
        areas.enable_for(osmium.osm.RELATION)
        for item in self._items(piece, osmium.osm.NODE | osmium.osm.RELATION, marked, areas):
            tags = item.tags
            if item.is_relation():
                ways = [member.ref for member in item.members if member.type == "w"]
                self.relations.append((_facility(tags), ways))
            elif barrier := tags.get("barrier"):
                if stops_cars(barrier, tuple(map(tags.get, ACCESS_KEYS))):
                    self.found.barriers.append(item.id)
            elif (facility := _facility(tags)) and item.location.valid():
                self._place(facility, item.lon, item.lat)

    def take_ways(self, piece: osmium.io.FileBuffer) -> None:
        keys = _WAY_FILTER if self.roads else ("amenity", "healthcare")
        for way in self._items(piece, osmium.osm.WAY, KeyFilter(*keys)):
            tags = way.tags
            if "highway" in tags or "route" in tags:
                self._take_road(way)
            elif facility := _facility(tags):
                self._place_among(facility, [self._outline(way)])
            elif self.roads:
                self._take_water(way)
        if self.relations:
            for way in self._items(piece, osmium.osm.WAY, self._in_relations):
                self.members[way.id] = self._outline(way)

    @cached_property
    def _in_relations(self) -> IdFilter:
        return IdFilter(way for _, ways in self.relations for way in ways if 0 < way < 2**40)

    def finish(self) -> Extract:
        self._close_batch()
        for facility, ways in self.relations:
            outlines = [self.members[way] for way in ways if len(self.members.get(way, ())) > 1]
            if facility:
                self._place_among(facility, outlines)
            elif outlines and self.roads:
                self.found.lakes.append(shapely.build_area(shapely.MultiLineString(outlines)))
        return self.found

    def _items(self, piece: osmium.io.FileBuffer, kinds: Any, *filters: Any) -> Iterator[Any]:
        # Nodes are stored before any filter, and ways are placed only after them.
        first = kinds != osmium.osm.WAY
        steps = (self.locations, *filters) if first else (*filters, self.locations)
        with osmium.io.Reader(piece, kinds) as reader:
            yield from osmium.OsmFileIterator(reader, *steps)

    def _take_road(self, way: Any) -> None:
        get = way.tags.get
        if not (self.roads and (road := read_way(tuple(map(get, WAY_KEYS))))):
            return
        name = get("name") or get("ref") or ""
        for ids, coordinates in self._stretches(way):
            self.ids.extend(ids)
            self.coordinates += coordinates
            self.pending.append((len(ids), road, name))
        if len(self.ids) >= _POINTS_IN_BATCH:
            self._close_batch()

    def _stretches(self, way: Any) -> Iterator[tuple[list[int], bytes]]:
        """A way that leaves the extract and comes back is in several stretches."""
        if whole := self._whole(way):
            yield [node.ref for node in way.nodes], whole
            return
        for known, run in groupby(way.nodes, lambda node: node.location.valid()):
            if known and len(nodes := list(run)) > 1:
                positions = np.array([(node.lon, node.lat) for node in nodes])
                yield [node.ref for node in nodes], positions.tobytes()

    def _whole(self, way: Any) -> bytes:
        """Its positions, got in one call. Empty if it lacks one."""
        try:
            return bytes.fromhex(self.wkb.create_linestring(way, osmium.geom.ALL))[_WKB_HEADER:]
        except (osmium.InvalidLocationError, RuntimeError):
            return b""

    def _outline(self, way: Any) -> Floats:
        if whole := self._whole(way):
            return np.frombuffer(whole).reshape(-1, 2)
        return np.array([(n.lon, n.lat) for n in way.nodes if n.location.valid()]).reshape(-1, 2)

    def _take_water(self, way: Any) -> None:
        get = way.tags.get
        if any(get(key) == value for key, value in _WATER):
            if len(ring := self._outline(way)) > 3 and way.is_closed():
                self.found.lakes.append(shapely.Polygon(ring))
        elif (coast := get("natural") == "coastline") or get("waterway") in ("river", "canal"):
            lines = self.found.coasts if coast else self.found.rivers
            for _, coordinates in self._stretches(way):
                line = shapely.LineString(np.frombuffer(coordinates).reshape(-1, 2))
                lines += [line] if line.length else []

    def _close_batch(self) -> None:
        if self.pending:
            counts, ways, names = map(list, zip(*self.pending, strict=True))
            degrees = np.frombuffer(self.coordinates).reshape(-1, 2)
            points = np.rint(degrees * DEGREE).astype(np.int32)
            batch = Batch(np.array(self.ids, np.int64), points, np.array(counts), ways, names)
            self.found.batches.append(batch)
            self.ids, self.coordinates, self.pending = array("q"), bytearray(), []

    def _place_among(self, facility: Facility, outlines: list[Floats]) -> None:
        if len(points := np.vstack([np.empty((0, 2)), *outlines])):
            self._place(facility, *((points.min(0) + points.max(0)) / 2).tolist())

    def _place(self, facility: Facility, lon: float, lat: float) -> None:
        position = {"lat": round(lat, 6), "lon": round(lon, 6)}
        self.found.facilities.append({"name": facility["name"], **position, **facility})


def _facility(tags: Any) -> Facility | None:
    if not (kinds := [kind for key, kind in _HEALTH if tags.get(key) == kind]):
        return None
    name = tags.get("name") or tags.get("name:en") or f"Unnamed {kinds[0]}"
    others = {key: value for key in _FACILITY_KEYS if (value := tags.get(key))}
    return {"name": name, "amenity": kinds[0], **others}
