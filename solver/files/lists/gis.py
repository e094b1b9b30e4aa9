"""Shapefiles and GeoPackages."""

import codecs
import io
import logging
import re
import sqlite3
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from itertools import pairwise, repeat
from typing import Any

from solver.files.cells import Unreadable, trimmed
from solver.files.decoding import decode, legacy_encoding
from solver.files.lists.geometry import BROKEN, NO_GEOMETRY, NOT_A_PLACE, corners_place, place_of
from solver.files.lists.listing import GEOMETRY, MAX_LIST_ROWS, Listing, from_records
from solver.files.positions import Pair
from solver.model.errors import InputError, Warn, ignore, refusal

# The bytes of the bounding box that stands before a GeoPackage's geometry, by its flag.
_BOX_BYTES = (0, 32, 48, 48, 64)


def from_shapefile(
    parts: Mapping[str, bytes], name: str, encoding: str | None, warn: Warn
) -> Listing:
    """`parts` has the files by their suffix: `shp`, and any of `shx`, `dbf`, `prj` and `cpg`."""
    import shapefile  # type: ignore[import-untyped]

    logging.getLogger("shapefile").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", module="shapefile")
    if "dbf" not in parts:
        warn(f'"{name}" has no .dbf file beside it, so its sites have no names.')
    files = {
        suffix: io.BytesIO(parts[suffix]) for suffix in ("shp", "shx", "dbf") if suffix in parts
    }
    try:
        if "dbf" in parts:
            encoding = encoding or _code_page(parts.get("cpg", b"")) or _guessed(parts["dbf"], warn)
        with shapefile.Reader(**files, encoding=encoding or "utf-8", encodingErrors="replace") as r:
            # A row that was deleted keeps its shape, and must not lend it to the next row.
            records = r.iterRecords(deleted_as_None=True) if "dbf" in parts else repeat(())
            rows = (
                _cells(record.as_dict() if record else {}) | {GEOMETRY: _shape_place(shape)}
                for shape, record in zip(r.iterShapes(), records, strict="dbf" in parts)
                if record is not None
            )
            return from_records(name, rows, row_word="feature", system=prj_system(parts))
    except InputError:
        raise
    # The library lets almost any error escape from a damaged file.
    except Exception as error:
        problem = f'The shapefile "{name}" is damaged, or its parts do not belong together.'
        raise refusal(problem, "Export it again, and zip all of its files.") from error


def prj_system(parts: Mapping[str, bytes]) -> str | None:
    return decode(parts.get("prj", b""), ignore).strip() or None


def _code_page(declared: bytes) -> str | None:
    """ArcGIS writes "1252", "ANSI 1252" or "88591"."""
    text = declared.decode("ascii", "ignore").strip().upper().removeprefix("ANSI ")
    text = re.sub(r"^8859-?", "iso8859_", text).replace("65001", "utf-8")
    with suppress(LookupError, ValueError):
        return codecs.lookup(f"cp{text}" if text.isdigit() else text).name
    return None


def _guessed(dbf: bytes, warn: Warn) -> str:
    # Text is cut to the width of its field, even in the middle of a character.
    body = dbf[int.from_bytes(dbf[8:10], "little") :].replace(b"\0", b" ")
    text = re.sub(rb" {2,}", b"\n", body)
    loose = text.decode("utf-8", "replace")
    broken = loose.count("\ufffd")
    if len(text) - len(loose) >= 4 * broken:
        return "utf-8"
    return legacy_encoding(text, warn)


def _shape_place(shape: Any) -> Pair | Unreadable:
    kind = shape.shapeTypeName
    if not shape.points:
        return NO_GEOMETRY
    if "POINT" in kind:
        return corners_place(shape.points, [])
    if "POLYGON" not in kind:
        return NOT_A_PLACE
    ends = [*shape.parts, len(shape.points)]
    return corners_place([], [shape.points[start:end] for start, end in pairwise(ends)])


def from_geopackage(data: bytes, name: str) -> list[Listing]:
    """A listing for each layer."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # These two bytes mark a write-ahead log, which a database in memory cannot have.
            database.deserialize(data[:18] + b"\1\1" + data[20:])
            database.text_factory = lambda text: text.decode("utf-8", "replace")
            # A view is a program, which could run for ever.
            layers = database.execute(
                "SELECT table_name, column_name, organization, organization_coordsys_id, definition"
                " FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)"
                " WHERE lower(table_name) IN"
                " (SELECT lower(name) FROM sqlite_master WHERE type = 'table')"
            ).fetchall()
            listings = [
                from_records(
                    table, _features(database, table, column), row_word="feature", system=_srs(*srs)
                )
                for table, column, *srs in layers
            ]
    except (sqlite3.Error, UnicodeError) as error:
        problem = f'"{name}" is a database but not a GeoPackage with layers, or it is damaged.'
        raise refusal(problem, "Export the layer again, as GeoPackage, GeoJSON or CSV.") from error
    return listings


def _srs(organization: str | None, code: int | None, definition: str | None) -> str | None:
    if str(organization).upper() in ("EPSG", "ESRI"):
        return f"{str(organization).upper()}:{code}"
    return (
        definition if definition and "[" in definition and "Undefined" not in definition else None
    )


def _features(database: sqlite3.Connection, table: str, column: str) -> Iterator[dict[str, Any]]:
    quoted = table.replace('"', '""')
    rows = database.execute(f'SELECT * FROM "{quoted}" LIMIT {2 * MAX_LIST_ROWS}')
    headings = [about[0] for about in rows.description]
    shape = next((heading for heading in headings if heading.lower() == column.lower()), column)
    for row in rows:
        record = dict(zip(headings, row, strict=True))
        place = _blob_place(record.pop(shape, None))
        yield _cells(record) | {GEOMETRY: place}


def _blob_place(blob: Any) -> Pair | Unreadable:
    import shapely

    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        return NO_GEOMETRY if blob is None else BROKEN
    try:
        shape = shapely.from_wkb(blob[8 + _BOX_BYTES[blob[3] >> 1 & 7] :])
    except (shapely.errors.ShapelyError, NotImplementedError, IndexError):
        return NOT_A_PLACE
    return NO_GEOMETRY if shape.is_empty else place_of(shape.__geo_interface__)


def _cells(record: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: (trimmed(cell) or None) if isinstance(cell, str) else cell
        for key, cell in record.items()
        if not isinstance(cell, bytes)
    }
