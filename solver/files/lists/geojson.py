"""GeoJSON, and the other JSON that lists come in: records, columns, ArcGIS and Overpass."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from solver.files.cells import trimmed
from solver.files.grids import Grid
from solver.files.json_text import parse_json
from solver.files.lists.geometry import KINDS, NO_GEOMETRY, place_of
from solver.files.lists.listing import GEOMETRY, GROUP, KEY, MAX_LIST_ROWS, Listing, from_records
from solver.files.lists.tabular import from_grid
from solver.files.lists.vocabulary import names_both_axes, names_position
from solver.model.errors import Fault, Warn, refusal

_DEEPEST = 3
_DEEPEST_GROUP = 6
_PROBES = 50

Records = list[Any]


def from_json(text: str, name: str, warn: Warn) -> Listing:
    lines = [line.strip("\x1e \r") for line in text.strip().split("\n")]
    if len(lines) > 1 and all(line[:1] + line[-1:] in ("{}", "") for line in lines):
        text = f"[{','.join(filter(None, lines))}]"
    repeats: list[Fault] = []
    data = parse_json(text, repeats)
    if repeats:
        warn(f"{repeats[0].problem} The last was read. Such cases: {len(repeats):,}.")
    if (rows := _rows(data)) is not None:
        grid = Grid(name)
        grid.fill(([_cell(cell) for cell in row] for row in rows), MAX_LIST_ROWS)
        return from_grid(grid, warn)
    if not (groups := list(_groups(data, "", 0))):
        raise refusal("The JSON holds no list of places.", "Give a GeoJSON FeatureCollection.")
    placed = [group for group in groups if _has_places(group[1])]
    groups = placed or [max(groups, key=lambda group: len(group[1]))]
    records = (
        _flat(record) | ({GROUP: label or None} if len(groups) > 1 else {})
        for label, members in groups
        for record in members
    )
    return from_records(name, records, row_word="feature", system=_system(data))


def _rows(data: Any) -> list[list[Any]] | None:
    """A table as lists of cells, with its headings in the first or apart."""
    match data:
        case {"columns": [*headings], "data": [[*_], *_] as rows} | {
            "fields": [*headings],
            "records": [[*_], *_] as rows,
        }:
            titles = [h.get("name", h.get("id")) if isinstance(h, dict) else h for h in headings]
            return _rows([titles, *rows])
        case {"values": [[*_], *_] as rows} | ([[*_], *_] as rows):
            plain = all(isinstance(row, list) and dict not in map(type, row) for row in rows)
            return rows if plain else None
    return None


def _groups(data: Any, label: str, depth: int) -> Iterator[tuple[str, Records]]:
    """Every list of records, at any depth, with the key or name that it stands under."""
    if depth > _DEEPEST_GROUP:
        return
    if isinstance(data, list):
        records = data if any(isinstance(item, dict | list) for item in data) else []
        # The records may be districts that each hold a list, with or without a position of theirs.
        inner = [
            group
            for item in records
            if isinstance(item, list) or _holds_records(item)
            for group in _groups(item, _title(item) or label, depth + 1)
        ]
        if _has_places(records) and not _mostly_holders(records, inner):
            yield label, records
        else:
            yield from inner
            yield from [(label, records)] if dict in map(type, records) else []
    elif isinstance(data, dict):
        yield from _groups_in(data, label, depth)


def _groups_in(data: dict[str, Any], label: str, depth: int) -> Iterator[tuple[str, Records]]:
    if data.get("type") == "Topology":
        raise refusal("This is TopoJSON, which cannot be read.", "Export it as GeoJSON.")
    if isinstance(data.get("features"), list):
        yield label, data["features"]
    elif data.get("type") == "Feature" or ("type" in data and "coordinates" in data):
        yield label, [data]
    elif records := _by_key(data) or _by_column(data):
        yield label, records
    elif inner := [
        group
        for key, value in data.items()
        for group in _groups(value, f"{label} / {key}" if label else key, depth + 1)
    ]:
        yield from inner
    elif not depth and _has_places([data]):
        yield label, [data]
    elif len(data) > 1 and all(isinstance(value, dict) for value in data.values()):
        yield label, [{KEY: key} | value for key, value in data.items()]


def _by_column(data: dict[str, Any]) -> Records:
    """As pandas and R write a table: each column is a list, or has a cell for each row's key."""
    if not names_both_axes(islice(data, 200)):
        return []
    rows: dict[Any, dict[str, Any]] = {}
    for heading, cells in data.items():
        if isinstance(cells, list | dict):
            for key, cell in cells.items() if isinstance(cells, dict) else enumerate(cells):
                rows.setdefault(key, {KEY: key})[heading] = cell
    return list(rows.values()) if _has_places(list(rows.values())) else []


def _by_key(data: dict[str, Any]) -> Records:
    """Records under their ids or names. A record may be no more than its position."""

    def record(key: str, value: Any) -> dict[str, Any]:
        if isinstance(value, dict):
            return {KEY: key} | value
        is_pair = isinstance(value, list) and len(value) == 2 and float in map(type, value)
        return {KEY: key} | ({"position": value} if is_pair else {})

    probes = [record(*item) for item in islice(data.items(), _PROBES)]
    held = (value for probe in probes for value in probe.values())
    if any(type(v) is list and _has_places(v) for v in (*held, *islice(data.values(), _PROBES))):
        return []
    if not any(map(_is_placed, probes)):
        return []
    return [row for item in data.items() if len(row := record(*item)) > 1]


def _has_places(records: Records) -> bool:
    return any(map(_is_placed, records[:: len(records) // _PROBES + 1]))


def _is_placed(record: Any) -> bool:
    """Whether it has a position of its own, or in one part of it such as "location"."""
    if not isinstance(record, dict):
        return False
    if "geometry" in record or _has_axes(record):
        return True
    parts = [(key, value) for key, value in islice(record.items(), 200) if value and key != KEY]
    with_axes = [key for key, value in parts if isinstance(value, dict) and _has_axes(value)]
    # A record that is nothing but records with positions is a list of them.
    if len(with_axes) == 1 and len(parts) > 1:
        return True
    return any(names_position(key) and not _holds_records({key: v}) for key, v in parts)


def _has_axes(record: dict[str, Any]) -> bool:
    cells = islice(record.items(), 200)
    return names_both_axes(key for key, cell in cells if not isinstance(cell, dict | list))


def _holds_records(item: Any) -> bool:
    return isinstance(item, dict) and any(
        type(value) is list and bool(value) and type(value[0]) is dict for value in item.values()
    )


def _mostly_holders(records: Records, inner: list[tuple[str, Records]]) -> bool:
    return sum(_has_places(members) for _, members in inner) > len(records) / 2


def _title(item: Any) -> str:
    values = item.values() if isinstance(item, dict) else ()
    return next((value for value in values if isinstance(value, str)), "")


def _system(data: Any) -> str | None:
    match data:
        case {"crs": {"properties": {"name": str(name)}}} | {"crs": str(name)}:
            return name
        case (
            {"crs": {"properties": {"code": code}}}
            | {"spatialReference": {"latestWkid": code}}
            | {"spatialReference": {"wkid": code}}
        ):
            return f"EPSG:{code}"
        case {"spatialReference": {"wkt": str(text)}}:
            return text
    return None


def _flat(record: Any) -> dict[str, Any]:
    if not isinstance(record, dict):
        return {GEOMETRY: NO_GEOMETRY}
    if "type" in record and "coordinates" in record and str(record["type"]).lower() in KINDS:
        return {GEOMETRY: place_of(record)}
    fields = {key: value for key, value in record.items() if (key, value) != ("type", "Feature")}
    place = {}
    if not isinstance(fields.get("geometry"), str) and {"geometry", "properties"} & fields.keys():
        place = {GEOMETRY: place_of(fields.pop("geometry", None))}
    for key in ("properties", "attributes", "tags", "fields"):
        if isinstance(fields.get(key) or {}, dict):
            fields = {**fields, **(fields.pop(key, None) or {})}
            fields.pop(key, None)
    return dict(_cells(fields, "", 0)) | place


def _cells(fields: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        if not isinstance(value, dict):
            yield prefix + key, _cell(value)
        elif "coordinates" in value and "type" in value:
            yield prefix + key, place_of(value)
        elif depth < _DEEPEST:
            yield from _cells(value, f"{prefix}{key}.", depth + 1)


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(str, value[:20])) or None
    return (trimmed(value) or None) if isinstance(value, str) else value
