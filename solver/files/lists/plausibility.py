"""Signs that positions are wrong although they are valid degrees."""

import numpy as np

from solver.files.gazetteer import CITIES, gazetteer
from solver.model.arrays import Floats
from solver.model.travel import great_circle_km

NEAR_TOWN_KM = 100
REMOTE_KM = 300
_FAR_OFF_KM = 150
_PROBES = 15


def far_off(points: Floats) -> tuple[Floats, list[int], list[int]]:
    """For (lon, lat) points: km from the middle, the strays, and those that fit when swapped."""
    if len(points) < 3:
        return np.zeros(len(points)), [], []
    # Measured from one of the points, so that the 180th meridian does not split a network.
    anchor = np.median(points[:, 0]) if np.ptp(points[:, 0]) < 180 else points[0, 0]
    east = np.median((points[:, 0] - anchor + 180) % 360 - 180) + anchor
    centre = np.array([east, np.median(points[:, 1])])
    km = great_circle_km(points, centre)
    usual = float(np.quantile(km, 0.75, method="lower"))
    strays = km > max(_FAR_OFF_KM, 6 * usual)
    # In a list that spans a continent, a lost sign or a swap is still plain to see.
    near = max(_FAR_OFF_KM, 2 * float(np.median(km)))
    remote = km > max(1000, 3 * near)
    swapped = (strays | remote) & (
        great_circle_km(points[:, ::-1], centre) < np.minimum(km / 3, 2 * near)
    )
    for signs in ((-1, 1), (1, -1)):
        strays |= remote & (great_circle_km(points * signs, centre) < near)
    return km, np.flatnonzero(strays & ~swapped).tolist(), np.flatnonzero(swapped).tolist()


def km_to_towns(points: Floats) -> float:
    """How far a typical one of these (lon, lat) points is from a town of 15,000 people."""
    probes = points[:: -(-len(points) // _PROBES)]
    if np.abs(probes[:, 1]).max() > 90:
        return np.inf
    towns = gazetteer(CITIES).positions
    return float(np.median([great_circle_km(towns, probe).min() for probe in probes]))
