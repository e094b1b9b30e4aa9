"""GeoJSON, and the other JSON that lists come in: plain records, ArcGIS and Overpass."""

from collections.abc import Iterator
from typing import Any

from solver.files.cells import Unreadable, trimmed
from solver.files.json_text import parse_json
from solver.files.lists.listing import GEOMETRY, Listing, from_records
from solver.files.positions import Pair, middle, read_degrees
from solver.model.errors import Fault, Warn, refusal

NO_GEOMETRY = Unreadable("It has no position.", "")
NOT_A_PLACE = Unreadable("Its geometry is not a point or an area.", "")
_DEPTHS = {"point": 0, "multipoint": 1, "polygon": 2, "multipolygon": 3}
_DEEPEST = 3


def from_json(text: str, name: str, warn: Warn) -> Listing:
    lines = [line.strip("\x1e \r") for line in text.strip().split("\n")]
    if len(lines) > 1 and all(line[:1] + line[-1:] in ("{}", "") for line in lines):
        text = f"[{','.join(filter(None, lines))}]"
    repeats: list[Fault] = []
    data = parse_json(text, repeats)
    if repeats:
        warn(f"{repeats[0].problem} The last was read. Such cases: {len(repeats):,}.")
    records = _records(data)
    if records is None:
        raise refusal("The JSON holds no list of places.", "Give a GeoJSON FeatureCollection.")
    return from_records(name, map(_flat, records), row_word="feature", system=_system(data))


def _records(data: Any, depth: int = 0) -> list[Any] | None:
    if isinstance(data, list):
        return data if any(isinstance(item, dict) for item in data) else None
    if not isinstance(data, dict) or depth > 1:
        return None
    if data.get("type") == "Topology":
        raise refusal("This is TopoJSON, which cannot be read.", "Export it as GeoJSON.")
    if data.get("type") == "Feature" or "coordinates" in data:
        return [data]
    if isinstance(data.get("features"), list):
        return data["features"]
    found = (_records(value, depth + 1) for value in data.values())
    return max(filter(None, found), key=len, default=None)


def _system(data: Any) -> str | None:
    match data:
        case {"crs": {"properties": {"name": str(name)}}}:
            return name
        case {"crs": {"properties": {"code": code}}} | {"spatialReference": {"wkid": code}}:
            return f"EPSG:{code}"
    return None


def _flat(record: Any) -> dict[str, Any]:
    if not isinstance(record, dict):
        return {GEOMETRY: NO_GEOMETRY}
    if "type" in record and "coordinates" in record and str(record["type"]).lower() in _DEPTHS:
        return {GEOMETRY: _place(record)}
    fields = {key: value for key, value in record.items() if (key, value) != ("type", "Feature")}
    place = {}
    if not isinstance(fields.get("geometry"), str) and {"geometry", "properties"} & fields.keys():
        place = {GEOMETRY: _place(fields.pop("geometry", None))}
    for key in ("properties", "attributes", "tags", "fields"):
        if isinstance(fields.get(key) or {}, dict):
            fields = {**fields, **(fields.pop(key, None) or {})}
            fields.pop(key, None)
    return dict(_cells(fields, "", 0)) | place


def _cells(fields: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        if isinstance(value, dict) and "coordinates" in value:
            yield prefix + key, _place(value)
        elif isinstance(value, dict):
            if depth < _DEEPEST:
                yield from _cells(value, f"{prefix}{key}.", depth + 1)
        elif isinstance(value, list):
            yield prefix + key, ", ".join(map(str, value[:20])) or None
        else:
            yield prefix + key, (trimmed(value) or None) if isinstance(value, str) else value


def _place(geometry: Any) -> Pair | Unreadable:
    match geometry:
        case {"geometries": [*parts]} if parts:
            flat = [p for p in parts if isinstance(p, dict) and "geometries" not in p]
            return _place(min(flat, key=lambda part: part.get("type") != "Point", default=None))
        case {"x": x, "y": y}:
            points, depth = [x, y], 0
        case {"rings": points}:
            depth = 2
        case {"type": str(kind), "coordinates": points} if points:
            if kind.lower() not in _DEPTHS:
                return NOT_A_PLACE
            depth = _DEPTHS[kind.lower()]
        case _:
            return NO_GEOMETRY
    try:
        for _ in range(depth - 1):
            points = points[0]
        return outline_place(points if depth else [points])
    except (TypeError, LookupError):
        return NO_GEOMETRY


def outline_place(points: Any) -> Pair | Unreadable:
    """One position for a point, or for the corners of an area. Each is (east, north, ...)."""
    try:
        if not points or not all(isinstance(point, list) for point in points):
            return NO_GEOMETRY
        lon, lat = middle([(read_degrees(x, "lon"), read_degrees(y, "lat")) for x, y, *_ in points])
    except (ValueError, OverflowError):
        return Unreadable("Its coordinates are not two numbers.", "")
    return Pair(lat, lon, outline=len(points) > 1)
