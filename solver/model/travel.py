"""Travel hours between a scenario's sites."""

import copy
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solver.model.arrays import Floats
from solver.model.scenario import Scenario

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(origin: Floats, destination: Floats) -> Floats:
    """Distance between (lon, lat) positions in degrees, held in the last axis."""
    a, b = np.radians(origin), np.radians(destination)
    half = np.sin((b - a) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))


class Travel:
    """Computes only the trips asked for: given routes need few of the pairs.

    Sites are numbered as in `Scenario.sites`: hospitals, then DCs, then team bases.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.index = {name: number for number, name in enumerate(scenario.sites)}
        self._positions = np.array([s.position for s in scenario.sites.values()]).reshape(-1, 2)
        self._sites = np.arange(len(self.index))
        self._geographic = scenario.geographic
        self._settings = scenario.settings

        rows, size = scenario.travel_times, len(self.index)
        origins = np.array([self.index[row.origin] for row in rows], dtype=np.int64)
        ends = np.array([self.index[row.destination] for row in rows], dtype=np.int64)
        # `unique` keeps the first of equal keys, so a listed trip beats a mirrored one.
        keys = np.concatenate([origins * size + ends, ends * size + origins])
        self._listed, first = np.unique(keys, return_index=True)
        self._listed_hours = np.tile([row.hours for row in rows], 2)[first]
        self.any_closed = bool(np.isinf(self._listed_hours).any())

    def hours(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Hours between site numbers. The two arrays broadcast against each other."""
        origins = self._sites[np.asarray(origins, np.int64)]
        destinations = self._sites[np.asarray(destinations, np.int64)]
        a, b = self._positions[origins], self._positions[destinations]
        if self._geographic:
            distance = great_circle_km(a, b)
        else:
            distance = np.hypot(a[..., 0] - b[..., 0], a[..., 1] - b[..., 1])
        hours = distance * self._settings.detour / self._settings.speed
        if not len(self._listed):
            return hours
        keys = origins * len(self._positions) + destinations
        found = np.minimum(np.searchsorted(self._listed, keys), len(self._listed) - 1)
        return np.where(self._listed[found] == keys, self._listed_hours[found], hours)

    def between(self, places: Mapping[str, str]) -> Self:
        """The same roads for other sites, in this order, each standing at one of these."""
        other = copy.copy(self)
        other.index = {name: number for number, name in enumerate(places)}
        other._sites = self._sites[[self.index[place] for place in places.values()]]
        return other

    def trips(self, pairs: Sequence[tuple[str, str]]) -> list[float]:
        """Hours for each (origin, destination) pair of names."""
        origins = [self.index[origin] for origin, _ in pairs]
        return self.hours(origins, [self.index[end] for _, end in pairs]).tolist()
