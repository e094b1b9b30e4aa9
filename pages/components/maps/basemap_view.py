"""What part of the world a map shows, in Web Mercator."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.model.arrays import Floats

MAX_LATITUDE = 85.05
# West, south, east, north. A box across the antimeridian runs on past 180.
Bounds = tuple[float, float, float, float]
WORLD: Bounds = (-180, -MAX_LATITUDE, 180, MAX_LATITUDE)


def mercator(lat: ArrayLike) -> Floats:
    """Northing, on the scale of degrees of longitude."""
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -MAX_LATITUDE, MAX_LATITUDE)))))


def latitude(northing: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(min(180, max(-180, northing))))))


def bounds_of(positions: Iterable[tuple[float, float]]) -> Bounds:
    """The narrowest box round (lon, lat) positions, or the world if there are none."""
    points = np.array(list(positions)).reshape(-1, 2)
    if not len(points):
        return WORLD
    lons = np.sort(points[:, 0])
    gaps = np.diff(lons, prepend=lons[-1] - 360)
    first = int(gaps.argmax())
    west, east = lons[first], lons[first - 1] + (360 if first else 0)
    return float(west), float(points[:, 1].min()), float(east), float(points[:, 1].max())


def world_shifts(bounds: Bounds) -> Iterator[int]:
    """The multiples of 360° at which the world shows inside the box."""
    west, _, east, _ = bounds
    for turn in range(math.floor((west + 180) / 360), math.ceil((east + 180) / 360)):
        yield 360 * turn


@dataclass(frozen=True)
class View:
    """A window of `width` by `height` pixels. At zoom 0 the world is 256 pixels wide."""

    lon: float
    lat: float
    zoom: float
    width: float
    height: float

    @property
    def pixel(self) -> float:
        """Degrees of longitude in a pixel."""
        return 360 / 256 / 2**self.zoom

    def bounds(self, times: float = 1) -> Bounds:
        """The window, widened `times` over, but never to more than two worlds across."""
        across = min(360, self.width * self.pixel * times / 2)
        up, middle = self.height * self.pixel * times / 2, float(mercator(self.lat))
        return self.lon - across, latitude(middle - up), self.lon + across, latitude(middle + up)

    def pixels(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
        """Pixels east and north of the centre."""
        east, north = np.asarray(lon, float) - self.lon, mercator(lat) - mercator(self.lat)
        return east / self.pixel, north / self.pixel
