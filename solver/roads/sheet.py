"""The roads and water of one view of a map, in no more detail than that view can show."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from solver.model.arrays import Ints
from solver.roads.lines import DEGREE
from solver.roads.network import RoadNetwork
from solver.roads.speeds import TRACK
from solver.roads.water import COVER, LAKE, RIVER, SEA

Box = tuple[float, float, float, float]
Shapes = NDArray[np.object_]
# Smaller roads are left out once the map holds this many, or they would cover this share of it.
_MOST_ROADS, _MOST_INK = 30_000, 0.12
_MOST_WATERS = 4_000
_PIXELS_BETWEEN_POINTS, _SMALLEST_WATER_PIXELS = 1.5, 3


@dataclass(frozen=True)
class Sheet:
    """Shapes in degrees, cut to the view. `roads` has those of each rank that is shown."""

    cover: Shapes
    waters: Shapes
    rivers: Shapes
    roads: list[Shapes]


def cut_sheet(network: RoadNetwork, box: Box, pixel: float) -> Sheet:
    """`pixel` is the width of a pixel in degrees."""
    cover, waters, rivers = (
        _trimmed(_largest(network.water.near(shapely.box(*box), *kinds), pixel), box, pixel)
        for kinds in ((COVER,), (SEA, LAKE), (RIVER,))
    )
    roads = network.lines.within(box)
    boxes, ranks = network.boxes[roads] / DEGREE, network.ranks[roads]
    pixels = np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T) / pixel
    visible = np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2])
    ink = np.bincount(ranks, np.hypot(*visible.T) / pixel, TRACK + 1).cumsum()
    area = (box[2] - box[0]) * (box[3] - box[1]) / pixel**2
    fits = (np.bincount(ranks, minlength=TRACK + 1).cumsum() <= _MOST_ROADS) & (
        ink <= _MOST_INK * area
    )
    # The largest roads there are, are shown however many.
    shown = max(int(fits.sum()), int(ranks.min(initial=TRACK)) + 1)
    most = 2 + (pixels / _PIXELS_BETWEEN_POINTS).astype(np.int64)
    by_rank = [
        _roads(network, roads[ranks == r], most[ranks == r], box, pixel) for r in range(shown)
    ]
    return Sheet(cover, waters, rivers, by_rank)


def _roads(network: RoadNetwork, roads: Ints, most: Ints, box: Box, pixel: float) -> Shapes:
    if not len(roads):
        return np.empty(0, object)
    joined = shapely.line_merge(shapely.multilinestrings(network.lines.shapes(roads, most)))
    return _trimmed(np.array([joined]), box, pixel)


def _largest(shapes: Shapes, pixel: float) -> Shapes:
    bounds = shapely.bounds(shapes)
    sizes = (bounds[:, 2:] - bounds[:, :2]).max(1) / pixel
    count = min(_MOST_WATERS, int((sizes >= _SMALLEST_WATER_PIXELS).sum()))
    return shapes[np.argsort(-sizes)[:count]]


def _trimmed(shapes: Shapes, box: Box, pixel: float) -> Any:
    """Lines, and the rings of areas."""
    try:
        inside = shapely.clip_by_rect(shapes, *box)
    except shapely.errors.GEOSException:
        # The quick clip can fail where an outline touches itself.
        inside = shapely.intersection(shapely.make_valid(shapes), shapely.box(*box))
    parts = shapely.get_parts(shapely.get_parts(inside))
    lines = parts[shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING]
    # Wound alike, areas that overlap are filled as one, and their holes stay open.
    areas = shapely.orient_polygons(parts[shapely.get_dimensions(parts) == 2])
    return shapely.simplify(
        np.append(lines, shapely.get_rings(areas)), 0.4 * pixel, preserve_topology=False
    )
