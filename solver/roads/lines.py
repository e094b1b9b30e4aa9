"""Millions of road points, and quick ways to find those near a place."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from solver.model.arrays import Floats, Ints
from solver.model.travel import EARTH_RADIUS_KM

# Points are (lon, lat) in whole ten-millionths of a degree, as OpenStreetMap keeps them.
DEGREE = 10_000_000
METRES_IN_DEGREE = math.radians(1) * EARTH_RADIUS_KM * 1000
Points = NDArray[np.int32]
Position = tuple[float, float]
_LINES_IN_GROUP = 128


def metres_in_degrees(lat: float) -> Floats:
    """The length of a degree of longitude there, and of a degree of latitude."""
    return METRES_IN_DEGREE * np.array([max(math.cos(math.radians(lat)), 0.01), 1])


def box_around(position: Position, metres: float) -> Floats:
    reach = metres / metres_in_degrees(position[1])
    return np.concatenate([position - reach, position + reach])


def runs(firsts: NDArray[np.integer], counts: NDArray[np.integer]) -> tuple[Ints, Ints]:
    """`counts[i]` numbers from each `firsts[i]` on, end to end, and the i of each."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owners)) + (firsts - (np.cumsum(counts) - counts))[owners], owners


def nearby_order(points: Points) -> Ints:
    """An order that keeps near points together, which makes searches several times quicker."""
    shifted = points.astype(np.int64) - points.min(0)
    cells = shifted * 65_535 // max(1, int(shifted.max()))
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        cells = (cells | cells << shift) & mask
    return np.argsort(cells[:, 0] | cells[:, 1] << 1, kind="stable")


@dataclass(frozen=True)
class Lines:
    """Line i runs through `points[spans[i, 0]]` to `points[spans[i, 1]]`, inside `boxes[i]`.

    Lines that lie near each other should come near each other.
    """

    points: Points
    spans: Points
    boxes: Points

    def within(self, box: ArrayLike) -> Ints:
        """The lines that may reach into a box of west, south, east and north degrees."""
        wanted = np.asarray(box) * DEGREE

        def meeting(boxes: Points) -> Ints:
            meets = (boxes[:, :2] <= wanted[2:]) & (boxes[:, 2:] >= wanted[:2])
            return np.flatnonzero(meets[:, 0] & meets[:, 1])

        lines = (meeting(self._groups)[:, None] * _LINES_IN_GROUP + range(_LINES_IN_GROUP)).ravel()
        lines = lines[lines < len(self.boxes)]
        return lines[meeting(self.boxes[lines])]

    def degrees(self, line: int) -> Floats:
        first, last = self.spans[line]
        return self.points[first : last + 1] / DEGREE

    def shapes(self, lines: Ints, most: Ints | None = None) -> NDArray[np.object_]:
        """The lines in degrees, each thinned to `most` of its points if that is given."""
        first, last = self.spans[lines].T.astype(np.int64)
        counts = last - first + 1 if most is None else np.clip(most, 2, last - first + 1)
        steps, owners = runs(np.zeros_like(first), counts)
        taken = first[owners] + steps * (last - first)[owners] // (counts - 1)[owners]
        return np.asarray(shapely.linestrings(self.points[taken] / DEGREE, indices=owners), object)

    def distances(self, lines: Ints, position: Position) -> Floats:
        """The metres from a position to each of the lines."""
        first, last = self.spans[lines].T
        starts, _ = runs(first, last - first)
        scale = metres_in_degrees(position[1])
        a, b = ((self.points[at] / DEGREE - position) * scale for at in (starts, starts + 1))
        along = b - a
        share = np.clip(-(a * along).sum(1) / np.maximum((along**2).sum(1), 1e-12), 0, 1)
        metres = np.hypot(*(a + share[:, None] * along).T)
        return np.minimum.reduceat(metres, np.cumsum(last - first) - (last - first))

    @cached_property
    def _groups(self) -> Points:
        starts = np.arange(0, len(self.boxes), _LINES_IN_GROUP)
        low, high = self.boxes[:, :2], self.boxes[:, 2:]
        return np.hstack([np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)])
