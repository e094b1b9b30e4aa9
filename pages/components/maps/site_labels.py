"""Put sites' names beside their marks on a pydeck map, leaving out those that would collide."""

import copy
import dataclasses
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pages.components.maps.basemap import Basemap
from pages.components.text import shorten

PIXELS = 12
MARK_RADIUS = 8
FLAG_HEIGHT = 19
MOST_TRIED = 150
Point = Sequence[float]


def place_labels(
    basemap: Basemap, spots: Mapping[str, Point], wanted: Sequence[str], flags: Sequence[Point]
) -> tuple[list[dict[str, Any]], Basemap]:
    """Labels for the `wanted` names, most wanted first, and the base map less towns in the way.

    `flags` are the places above which a team's flag stands.
    """
    view = basemap.view
    centres = dict(
        zip(spots, np.column_stack(view.pixels(*np.array([*spots.values()]).T)), strict=True)
    )
    # Each box is a centre, a half width and a half height.
    boxes = np.array([[*centre, MARK_RADIUS - 2, MARK_RADIUS - 2] for centre in centres.values()])
    above = [[x, y + FLAG_HEIGHT, 8, 9] for x, y in (view.pixels(*flag) for flag in flags)]
    boxes = np.vstack([boxes, *above])

    def claim(centre: Point, half: float) -> bool:
        nonlocal boxes
        box = np.array([*centre, half, PIXELS / 2 + 1])
        free = not (abs(boxes[:, :2] - box[:2]) < boxes[:, 2:] + box[2:]).all(axis=1).any()
        boxes = np.vstack([boxes, box]) if free else boxes
        return free

    labels = []
    for name in wanted[:MOST_TRIED]:
        text = shorten(" ".join(name.split()), 26)
        half, up = _half_width(text), MARK_RADIUS + PIXELS / 2 + 3
        beside = half + MARK_RADIUS + 3
        for east, north in ((beside, 0), (-beside, 0), (0, up), (0, -up)):
            if claim(centres[name] + (east, north), half):
                labels.append({"text": text, "at": spots[name], "offset": [east, -north]})
                break

    layers = [copy.copy(layer) for layer in basemap.layers]
    for layer in layers:
        layer.data = [
            town
            for town in layer.data
            if town["text"] not in spots
            and claim(np.array(view.pixels(*town["at"])).tolist(), _half_width(town["text"]))
        ]
    return labels, dataclasses.replace(basemap, layers=tuple(layers))


def _half_width(text: str) -> float:
    widths = (1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.56 for letter in text)
    return PIXELS * sum(widths) / 2
