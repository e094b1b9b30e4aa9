"""The server's end of ground.js: what lies under any map, and the ways along its roads."""

from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from pages.components.colours import DARK, LIGHT
from pages.components.maps.basemap import CREDIT, coarse_world, palette
from pages.components.maps.basemap_outlines import outlines
from pages.components.maps.basemap_tiles import current_tiles
from pages.components.maps.basemap_towns import towns_in
from pages.components.maps.basemap_view import WORLD, View, mercator
from solver import Scenario
from solver.model.entities import Block
from solver.roads.lines import DEGREE
from solver.workspace.database import database
from solver.workspace.roads import find_router, router_of

# How many windows across are sent, so that a short pan needs no new ground.
_AROUND = 2.2
# Points of a sheet are sent as 16 bits across it, and this value ends a line.
_STEPS, _LINE_END = 65_000, 65_535
_MOST_WAY_POINTS = 60_000

Questions = Mapping[str, Mapping[str, Any]]


def ground_data(scenario: Scenario) -> dict[str, Any]:
    """What a map's `Ground` needs in its data."""
    tiles, router = current_tiles(), router_of(database(), scenario)
    roads = router and {
        "digest": scenario.roads[0].digest,
        "bounds": (router.network.box / DEGREE).tolist(),
    }
    return {
        "looks": [asdict(theme) | palette(theme.dark) for theme in (LIGHT, DARK)],
        "tiles": asdict(tiles) if tiles else None,
        "credit": CREDIT,
        "roads": roads,
        "blocks": [{"name": block.name, "corners": block.corners} for block in scenario.blocks],
    }


def ground_answers(questions: Questions) -> dict[str, Any]:
    """The answers to those of a map's questions that its `Ground` has asked."""
    topics: dict[str, Callable[..., Any]] = {"ground": _ground, "ways": _ways}
    return {
        topic: {"id": question["id"], "answer": answer(**question["about"])}
        for topic, answer in topics.items()
        if (question := questions.get(topic))
    }


def _ground(view: Mapping[str, float], world: bool, digest: str = "") -> dict[str, Any]:
    whole = {"bounds": WORLD, "outlines": coarse_world()} if world else None
    return {"near": _near(View(**view), digest), "world": whole}


@lru_cache(8)
def _near(view: View, digest: str) -> dict[str, Any]:
    bounds = view.bounds(_AROUND)
    towns = [town[:3] for town in towns_in(view, _AROUND)]
    near = {"bounds": bounds, "outlines": outlines(bounds, view.pixel), "towns": towns}
    if not (router := find_router(database(), digest)):
        return near
    from solver.roads.sheet import cut_sheet

    west, south, east, north = bounds
    shift = 360 * round(view.lon / 360)
    box = (west - shift, south, east - shift, north)
    sheet = cut_sheet(router.network, box, view.pixel)
    layers = {name: _packed(getattr(sheet, name), box) for name in ("cover", "waters", "rivers")}
    return near | {"extract": layers | {"roads": [_packed(roads, box) for roads in sheet.roads]}}


def _packed(lines: Any, box: tuple[float, float, float, float]) -> str:
    """As JSON, the roads of one view would be a megabyte."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    bottom, top = mercator([box[1], box[3]])
    across = (points[:, 0] - box[0]) / (box[2] - box[0])
    down = (top - mercator(points[:, 1])) / (top - bottom)
    steps = np.rint(np.clip(np.column_stack([across, down]), 0, 1) * _STEPS)
    ended = np.insert(steps, np.flatnonzero(np.diff(owners)) + 1, _LINE_END, axis=0)
    return b64encode(ended.astype("<u2").tobytes()).decode()


def _ways(digest: str, blocks: list[list[list[float]]], trips: list[list[float]]) -> list[Any]:
    """For each trip, its points and whether it is closed. A closed one goes as it would have."""
    if not (router := find_router(database(), digest)):
        return [None] * len(trips)
    pairs = [((a, b), (c, d)) for a, b, c, d in trips]
    open_ways = router.ways(pairs, [_block(corners) for corners in blocks])
    closed = [pair for pair in pairs if pair not in open_ways]
    ways = open_ways | (router.ways(closed, ()) if closed and blocks else {})
    lines = np.array([shapely.LineString(ways.get(pair, pair)) for pair in pairs])
    tolerance = 2e-5
    while shapely.get_num_coordinates(lines).sum() > _MOST_WAY_POINTS + 2 * len(lines):
        lines, tolerance = (
            shapely.simplify(lines, tolerance, preserve_topology=False),
            2 * tolerance,
        )
    return [
        (shapely.get_coordinates(line).round(5).ravel().tolist(), pair not in open_ways)
        for pair, line in zip(pairs, lines, strict=True)
    ]


def _block(corners: list[list[float]]) -> Block:
    if len(corners) == 1:
        return Block(name="Block", lon=corners[0][0], lat=corners[0][1])
    return Block(name="Block", area="; ".join(f"{lat} {lon}" for lon, lat in corners))
