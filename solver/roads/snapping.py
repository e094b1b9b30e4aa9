"""Where a site, or a tap on the map, meets the roads."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import substring

from solver.model.arrays import Floats, Ints
from solver.roads.lines import Position, box_around, metres_in_degrees
from solver.roads.network import RoadNetwork
from solver.roads.speeds import FERRY
from solver.roads.water import LAKE, RIVER, SEA

FARTHEST_METRES = 20_000
# The way to the road is a drive for its first stretch, and a walk after that.
_DRIVE_METRES, _DRIVE_SPEED, _WALK_SPEED = 500, 15, 5
# A stray piece of road is passed over for the main network, if that is only so much farther.
_STRAY_METRES, _FARTHER_FROM_STRAY, _FARTHER_FROM_OTHERS = 1_000, 500, 150
# So is a motorway or a tunnel, unless the site is right on it.
_ON_ROAD_METRES, _FARTHER_FROM_SEALED = 10, 300
_WIDEST_CREEK_METRES = 150


@dataclass(frozen=True)
class Spot:
    """The point of a `road` that is nearest to a position, `metres` from it.

    `share` of the road lies before it.
    """

    road: int
    share: float
    position: Position
    metres: float


def seconds_off_road(metres: Floats) -> Floats:
    driven = np.minimum(metres, _DRIVE_METRES)
    return 3.6 * (driven / _DRIVE_SPEED + (metres - driven) / _WALK_SPEED)


def roads_near(network: RoadNetwork, position: Position, metres: float) -> tuple[Ints, Floats]:
    """The roads within so many metres, nearest first, and their distances."""
    roads = network.lines.within(box_around(position, metres))
    distances = network.lines.distances(roads, position) if len(roads) else np.empty(0)
    order = np.argsort(distances, kind="stable")[: (distances <= metres).sum()]
    return roads[order], distances[order]


def spot_on(network: RoadNetwork, road: int, position: Position) -> Spot:
    scale, here = metres_in_degrees(position[1]), shapely.Point(0, 0)
    line = shapely.LineString((network.lines.degrees(road) - position) * scale)
    along = line.project(here)
    nearest = line.interpolate(along)
    lon, lat = (np.array(nearest.coords[0]) / scale + position).tolist()
    return Spot(int(road), along / (line.length or 1), (lon, lat), nearest.distance(here))


def stretch(network: RoadNetwork, road: int, start: float, end: float) -> Floats:
    """The points of a road between two shares of its length, in that order."""
    degrees = network.lines.degrees(road)
    scale = metres_in_degrees(degrees[0, 1])
    line = shapely.LineString((degrees - degrees[0]) * scale)
    points = shapely.get_coordinates(substring(line, start * line.length, end * line.length))
    return (points if len(points) > 1 else points[[0, 0]]) / scale + degrees[0]


def site_spot(network: RoadNetwork, position: Position) -> Spot | None:
    """Where a site joins the roads. None if they are too far, or lie across the sea."""
    for radius in (100, 1_000, 5_000, FARTHEST_METRES):
        roads, metres = _entries(network, position, radius)
        if len(roads):
            break
    else:
        return None
    if network.sealed[roads[0]] or network.reach[roads[0]] < network.longest_reach:
        roads, metres = _entries(network, position, metres[0] + _FARTHER_FROM_STRAY)
        metres = metres + _FARTHER_FROM_SEALED * (
            network.sealed[roads] & (metres > _ON_ROAD_METRES)
        )
        order = np.argsort(metres, kind="stable")
        roads, metres = roads[order], metres[order]
    spot = _better_joined(network, position, roads, metres) or spot_on(network, roads[0], position)
    return None if _across_the_sea(network, position, spot) else spot


def _entries(network: RoadNetwork, position: Position, radius: float) -> tuple[Ints, Floats]:
    roads, metres = roads_near(network, position, radius)
    dry = network.ranks[roads] != FERRY
    return roads[dry], metres[dry]


def _better_joined(
    network: RoadNetwork, position: Position, roads: Ints, metres: Floats
) -> Spot | None:
    """Maps hold many scraps of road, such as a yard behind a gate. Water marks a true island."""
    reach = network.reach[roads]
    farther = _FARTHER_FROM_STRAY if reach[0] < _STRAY_METRES else _FARTHER_FROM_OTHERS
    best = int((reach * (metres <= metres[0] + farther)).argmax())
    if reach[best] <= 5 * reach[0]:
        return None
    spot = spot_on(network, roads[best], position)
    walk = shapely.LineString([position, spot.position])
    wet = shapely.intersects(network.water.near(walk, SEA, LAKE, RIVER), walk).any()
    return None if wet else spot


def _across_the_sea(network: RoadNetwork, position: Position, spot: Spot) -> bool:
    if spot.metres <= _WIDEST_CREEK_METRES:
        return False
    walk = shapely.LineString([position, spot.position])
    seas = network.water.near(walk, SEA)
    seas = seas[shapely.intersects(seas, walk)]
    # A position in the sea itself is only inexact.
    if shapely.intersects_xy(seas, *position).any():
        return False
    wet = shapely.length(shapely.intersection(seas, walk)).sum() / walk.length
    return bool(wet * spot.metres > _WIDEST_CREEK_METRES)
