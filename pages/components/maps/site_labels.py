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
_SIDES = ((1, 0, "start"), (-1, 0, "end"), (0, 1, "middle"), (0, -1, "middle"))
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
    boxes = np.vstack([boxes, np.array(above).reshape(-1, 4)])

    def claim(centre: Point, half: float) -> bool:
        nonlocal boxes
        box = np.array([*centre, half, PIXELS / 2 + 1])
        free = not (abs(boxes[:, :2] - box[:2]) < boxes[:, 2:] + box[2:]).all(axis=1).any()
        boxes = np.vstack([boxes, box]) if free else boxes
        return free

    labels = []
    in_view = [n for n in wanted if (abs(centres[n]) < (view.width / 2, view.height / 2)).all()]
    for name in in_view[:MOST_TRIED]:
        text = shorten(" ".join(name.split()), 26)
        half, gap = _half_width(text), MARK_RADIUS + 3
        for side, up, anchor in _SIDES:
            east, north = side * (gap + 3), up * (gap + PIXELS / 2)
            if claim(centres[name] + (east + side * half, north), half):
                where = {"at": spots[name], "offset": [east, -north], "anchor": anchor}
                labels.append({"text": text, **where})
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
