"""The sea, lakes and rivers of an extract, and the part of the world that it covers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from solver.model.arrays import Floats
from solver.roads.extract import Extract

COVER, SEA, LAKE, RIVER = range(4)
_CELLS_ACROSS, _SMALLEST_CELL, _LARGEST_CELL = 60, 0.004, 0.2
_ASIDE = 1e-7
_MOST_SAMPLES = 200_000


@dataclass(frozen=True)
class Water:
    """`shapes` are in degrees, and each is of one of the `kinds` above.

    A shape of the kind `COVER` is where the extract knows the ground better than a world map.
    """

    shapes: NDArray[np.object_]
    kinds: NDArray[np.int8]

    @classmethod
    def of(cls, extract: Extract, on_roads: Floats) -> Self:
        """`on_roads` are positions on dry land."""
        on_roads = on_roads[:: len(on_roads) // _MOST_SAMPLES + 1]
        # An extract of roads alone knows nothing of the ground.
        knows = extract.coasts or extract.lakes or extract.rivers
        cover = _cover(on_roads, extract.coasts) if knows else []
        groups = (cover, _sea(extract.coasts, cover), extract.lakes, extract.rivers)
        parts = [shapely.get_parts(np.array(group, object)) for group in groups]
        kinds = np.repeat(np.arange(len(parts), dtype=np.int8), list(map(len, parts)))
        return cls(np.concatenate(parts), kinds)

    def near(self, shape: shapely.Geometry, *kinds: int) -> NDArray[np.object_]:
        """The shapes of these kinds whose boxes meet that of a shape."""
        found = self._tree.query(shape)
        return self.shapes[found[np.isin(self.kinds[found], kinds)]]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)


def _cover(on_roads: Floats, coasts: list[shapely.LineString]) -> Any:
    """The squares of a coarse grid on or beside a road or a coast, with gaps filled."""
    if not len(points := np.vstack([on_roads, shapely.get_coordinates(coasts)])):
        return []
    size = np.clip(np.ptp(points, axis=0).max() / _CELLS_ACROSS, _SMALLEST_CELL, _LARGEST_CELL)
    points = np.vstack([on_roads, shapely.get_coordinates(shapely.segmentize(coasts, size))])
    cells = np.unique(np.floor(points / size) @ [1, 1j])
    squares = shapely.box(cells.real - 1, cells.imag - 1, cells.real + 2, cells.imag + 2)
    rings = shapely.get_exterior_ring(shapely.get_parts(shapely.union_all(squares)))
    filled = shapely.union_all(shapely.polygons(rings)).simplify(0)
    return shapely.get_parts(shapely.transform(filled, lambda corners: corners * size))


def _sea(coasts: list[shapely.LineString], cover: Any) -> Any:
    """The parts of the cover that lie to the right of the coast."""
    if not coasts:
        return []
    rim = shapely.multilinestrings(shapely.get_exterior_ring(cover))
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(coasts), directed=True))
    # A coast ends where the extract was cut out. It is carried on to just past the rim.
    loose = lines[~shapely.is_closed(lines)]
    ends = np.concatenate([shapely.get_point(loose, 0), shapely.get_point(loose, -1)])
    reaches = shapely.get_coordinates(shapely.shortest_line(ends, rim)).reshape(-1, 2, 2)
    reaches[:, 1] += 0.01 * (reaches[:, 1] - reaches[:, 0])
    borders = shapely.union_all([rim, *lines, *map(shapely.LineString, reaches)])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(borders)))

    # Each stretch of coast votes, so that one drawn the wrong way round floods no country.
    points, owners = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero((owners[1:] == owners[:-1]) & (points[1:] != points[:-1]).any(1))
    every = len(starts) // _MOST_SAMPLES + 1
    starts = starts[(starts % every == 0) | np.append(True, np.diff(owners[starts]) > 0)]
    along = points[starts + 1] - points[starts]
    lengths = np.hypot(*along.T)
    right = along[:, ::-1] * [1, -1] / lengths[:, None] * _ASIDE
    votes = np.zeros(len(faces))
    for side in (1, -1):
        samples = shapely.points(points[starts] + along / 2 + side * right)
        face, sample = shapely.STRtree(samples).query(faces, "contains")
        votes += side * np.bincount(face, lengths[sample], len(faces))
    return faces[votes > 0]
