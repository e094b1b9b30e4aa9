"""The town names on a base map."""

import numpy as np

from pages.components.maps.basemap_view import View, world_shifts
from solver.files.gazetteer import Town, gazetteer

_CELL_PIXELS = (120, 70)
_PEOPLE_A_DEGREE = 300_000


def towns_in(view: View, times: float = 1) -> list[Town]:
    """The largest town of each patch of the widened view, largest first."""
    known, bounds = gazetteer(), view.bounds(times)
    found = []
    for shift in world_shifts(bounds):
        positions = known.positions + np.array([shift, 0])
        inside = np.flatnonzero(((positions > bounds[:2]) & (positions < bounds[2:])).all(1))
        east, north = view.pixels(*positions[inside].T)
        # Patches are fixed to the earth, so that names stay while the map is panned.
        origin = view.pixels(0, 0)
        across = np.floor((east - origin[0]) / _CELL_PIXELS[0])
        cells = across + 1j * np.floor((north - origin[1]) / _CELL_PIXELS[1])
        largest = [Town(*known.towns[i]) for i in inside[np.unique(cells, return_index=True)[1]]]
        found += [town._replace(lon=town.lon + shift) for town in largest]
    # From far out, a village on a lone island is noise.
    found = [town for town in found if town.population >= _PEOPLE_A_DEGREE * view.pixel]
    return sorted(found, key=lambda town: -town.population)
