"""One position for a GeoJSON or ArcGIS geometry, or for the corners that other formats give."""

import math
from typing import Any

from solver.files.cells import Unreadable
from solver.files.positions import Pair, area_position, group_position, read_degrees

NO_GEOMETRY = Unreadable("It has no position.", "")
NOT_A_PLACE = Unreadable("Its geometry is not a point or an area.", "")
BROKEN = Unreadable("Its coordinates are not two numbers.", "")
KINDS = ("point", "multipoint", "polygon", "multipolygon")


def place_of(geometry: Any) -> Pair | Unreadable:
    # Nearly all are plain points, and there may be very many.
    if type(geometry) is dict and geometry.get("type") == "Point":
        match geometry.get("coordinates"):
            case [float(east), float(north), *_] if math.isfinite(east + north):
                return Pair(north, east)
    try:
        points, rings = _parts(geometry)
    except (TypeError, LookupError, RecursionError):
        return NO_GEOMETRY
    if points or rings:
        return corners_place(points, rings)
    match geometry:
        case {"paths": _} | {"geometries": [_, *_]}:
            return NOT_A_PLACE
        case {"type": str(), "coordinates": line} if line:
            return NOT_A_PLACE
    return NO_GEOMETRY


def corners_place(points: Any, rings: Any) -> Pair | Unreadable:
    """Points come before areas. Each corner is (east, north, ...)."""
    try:
        if points:
            return group_position(_numbers(points))
        return area_position([_numbers(ring) for ring in rings])
    except (TypeError, ValueError, OverflowError):
        return BROKEN


def _parts(geometry: Any) -> tuple[list[Any], list[Any]]:
    """Its points, and the outlines of its areas."""
    match geometry:
        case {"type": str(kind), "coordinates": given} if given and kind.lower() in KINDS:
            match kind.lower():
                case "point":
                    return [given], []
                case "multipoint":
                    return list(given), []
                case "polygon":
                    return [], [given[0]]
            return [], [polygon[0] for polygon in given if polygon]
        case {"geometries": [*members]}:
            parts = list(map(_parts, members))
            return [p for part in parts for p in part[0]], [r for part in parts for r in part[1]]
        case {"x": x, "y": y}:
            return [[x, y]], []
        case {"rings": [*rings]}:
            return [], rings
        case {"points": [*points]}:
            return points, []
    return [], []


def _numbers(corners: Any) -> list[tuple[float, float]]:
    if not all(isinstance(corner, list | tuple) for corner in corners):
        raise TypeError
    return [(read_degrees(x, "lon"), read_degrees(y, "lat")) for x, y, *_ in corners]
