"""What a blocked road or a flooded area closes."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from solver.model.arrays import Ints
from solver.model.entities import Block
from solver.model.errors import refusal
from solver.roads.lines import Position, metres_in_degrees
from solver.roads.network import NO_WAY, RoadNetwork
from solver.roads.snapping import Spot, roads_near, spot_on
from solver.roads.speeds import FERRY, RANK_NAMES

NEAR_ROAD_METRES = 250
_BLOCK_METRES = 4
_CARRIAGEWAYS_APART = 45


def road_block(network: RoadNetwork, position: Position) -> Block:
    """A block on the road at a position. Or `InputError`."""
    if block := nearest_block(network, position, NEAR_ROAD_METRES):
        return block
    where = f"{position[1]:.5f}, {position[0]:.5f}"
    problem = f"There is no road within {NEAR_ROAD_METRES} m of {where}."
    raise refusal(problem, "Give a point on the road, with the latitude first.")


def nearest_block(
    network: RoadNetwork, position: Position, metres: float, rank: int | None = None
) -> Block | None:
    """A block on the nearest road of this rank or above, named after it."""
    roads, _ = roads_near(network, position, metres)
    if not len(roads := roads if rank is None else roads[network.ranks[roads] <= rank]):
        return None
    road = roads[0]
    name = network.names[network.name_numbers[road]][:400]
    if network.bridges[road]:
        name = f"Bridge on {name}" if name else "Bridge"
    elif name and network.ranks[road] == FERRY:
        name = f"Ferry {name}"
    lon, lat = spot_on(network, road, position).position
    name = name.strip() or RANK_NAMES[network.ranks[road]]
    return Block(name=name, lat=round(lat, 6), lon=round(lon, 6))


def flooded_area(corners: Sequence[Position]) -> Block:
    """The block of an outline of (lon, lat) corners. Or `InputError`."""
    return Block(
        name="Flooded area", area="; ".join(f"{lat:.5f} {lon:.5f}" for lon, lat in corners)
    )


def named_apart(block: Block, others: Iterable[Block]) -> Block:
    """The block, with a number after its name if another has that name."""
    taken = {other.name for other in others}
    names = (f"{block.name} ({number})" if number > 1 else block.name for number in count(1))
    return block.replace(name=next(name for name in names if name not in taken))


def closed_ground(network: RoadNetwork, blocks: Iterable[Block]) -> BaseGeometry:
    """The ground that cannot be crossed, in degrees."""
    shapes = []
    for block in blocks:
        if len(block.corners) > 1:
            shapes.append(shapely.make_valid(shapely.Polygon(block.corners)))
        else:
            shapes += [_disc(spot.position) for spot in _carriageways(network, block.corners[0])]
    ground = shapely.union_all(shapes)
    shapely.prepare(ground)
    return ground


def closed_roads(network: RoadNetwork, ground: BaseGeometry) -> Ints:
    near = [network.lines.within(part.bounds) for part in shapely.get_parts(ground)]
    roads = np.unique(np.concatenate([np.empty(0, np.int64), *near]))
    return roads[shapely.intersects(ground, network.lines.shapes(roads))] if len(roads) else roads


def _disc(position: Position) -> BaseGeometry:
    scale = metres_in_degrees(position[1])
    disc = shapely.Point(0, 0).buffer(_BLOCK_METRES, 4)
    return shapely.transform(disc, lambda metres: metres / scale + position)


def _carriageways(network: RoadNetwork, position: Position) -> list[Spot]:
    """The nearest road. A divided one is mapped as two, and is blocked in both directions."""
    roads, metres = roads_near(network, position, NEAR_ROAD_METRES)
    if not len(roads):
        return []
    spots = [spot_on(network, roads[0], position)]
    one_way = (network.ticks[roads] == NO_WAY).any(1)
    alike = one_way & one_way[0] & (metres <= metres[0] + _CARRIAGEWAYS_APART)
    for feature in (network.ranks, network.name_numbers):
        alike &= feature[roads] == feature[roads[0]]
    others = (spot_on(network, road, spots[0].position) for road in roads[alike])
    ahead = _heading(network, spots[0])
    return spots + [spot for spot in others if (_heading(network, spot) / ahead).real < -0.8][:1]


def _heading(network: RoadNetwork, spot: Spot) -> complex:
    """The direction of a one-way road's traffic at a spot, as a complex number of length 1."""
    points = network.lines.degrees(spot.road) * metres_in_degrees(spot.position[1])
    steps = np.diff(points @ [1, 1j])
    lengths = np.cumsum(abs(steps))
    step = steps[min(np.searchsorted(lengths, spot.share * lengths[-1]), len(steps) - 1)] or 1
    return complex(step / abs(step)) * (-1 if network.ticks[spot.road, 0] == NO_WAY else 1)
