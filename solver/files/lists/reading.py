"""Open a facility list. Its content decides its format, as names often mislead."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from solver.files.archives import Archive, is_archive
from solver.files.decoding import decode
from solver.files.lists.geojson import from_json
from solver.files.lists.gis import from_geopackage, from_shapefile, prj_system
from solver.files.lists.kml_gpx import from_xml
from solver.files.lists.listing import MAX_LIST_ROWS, Listing, from_records
from solver.files.lists.tabular import from_grid, from_table_text
from solver.files.sheets import TABLE_SUFFIXES, is_workbook, open_sheets
from solver.files.storage import StrPath, check_size, explained, read_bytes
from solver.model.errors import Warn, ignore, refusal
from solver.roads.pieces import SUFFIXES as EXTRACT_SUFFIXES
from solver.roads.pieces import is_extract

_MEMBER_SUFFIXES = (*TABLE_SUFFIXES, "json", "geojson", "kml", "gpx", "gpkg")
LIST_SUFFIXES = (*_MEMBER_SUFFIXES, "kmz", "zip", *EXTRACT_SUFFIXES)
_MOST_FILES = 200


def open_list(
    data: bytes, filename: str, *, encoding: str | None = None, warn: Warn = ignore
) -> list[Listing]:
    """A listing for each sheet, layer or file in a zip. Raises `InputError` if none has rows."""
    if is_extract(data):
        return [_from_extract(data, filename)]
    check_size(len(data))
    read = _from_zip if is_archive(data) and not is_workbook(data) else _from_file
    if not (filled := [x for x in read(data, filename, encoding, warn) if x.rows]):
        raise refusal(f'"{filename}" has no rows of data.', "Choose a list of places.")
    return filled


def read_list(path: StrPath, *, encoding: str | None = None, warn: Warn = ignore) -> list[Listing]:
    """As `open_list`. A road extract is read from disk in pieces, and may be larger."""
    path = Path(path)
    with explained("read", path):
        if path.is_file():
            with path.open("rb") as file:
                if is_extract(file.read(2_000)):
                    return [_from_extract(path, path.name)]
    return open_list(read_bytes(path), path.name, encoding=encoding, warn=warn)


def _from_extract(source: bytes | Path, name: str) -> Listing:
    from solver.roads.extract import read_facilities

    if not (facilities := read_facilities(source)):
        raise refusal(f'"{name}" has no hospitals or clinics.', "Import a list, or use the map.")
    return from_records(name, facilities, row_word="place")


def _from_file(data: bytes, name: str, encoding: str | None, warn: Warn) -> list[Listing]:
    if is_workbook(data):
        sheets = open_sheets(data, name, warn=warn).values()
        return [from_grid(read(MAX_LIST_ROWS), warn) for read in sheets]
    if data.startswith(b"SQLite format"):
        return from_geopackage(data, name)
    if data.startswith(b"\x00\x00\x27\x0a") or name.lower().endswith(".dbf"):
        mend = "Put its .shp, .shx, .dbf and .prj files in one zip, and give that."
        raise refusal("This is only one part of a shapefile.", mend)
    return [_from_text(data, name, encoding, warn)]


def _from_zip(data: bytes, filename: str, encoding: str | None, warn: Warn) -> list[Listing]:
    archive = Archive(data)
    stems: dict[str, dict[str, str]] = {}
    for name in archive.names:
        stem, _, suffix = name.lower().rpartition(".")
        stems.setdefault(stem, {})[suffix] = name
    members = [
        (name, suffix, files)
        for files in stems.values()
        for suffix, name in files.items()
        if suffix in (*_MEMBER_SUFFIXES, "shp")
    ]
    # Beside other lists, a .txt file is a licence or a note.
    members = [member for member in members if member[1] != "txt"] or members
    if not 0 < len(members) <= _MOST_FILES:
        raise refusal(
            f'"{filename}" holds {len(members):,} lists, and from 1 to {_MOST_FILES} can be read.',
            "Unpack it, and give the list itself. A shapefile needs its .shp file in the zip.",
        )
    listings: list[Listing] = []
    for name, suffix, files in members:
        told = partial(_warn_of, warn, name) if len(members) > 1 else warn
        wanted = ("shp", "shx", "dbf", "prj", "cpg") if suffix == "shp" else ("prj",)
        parts = {part: archive.read(files[part]) for part in wanted if part in files}
        if suffix == "shp":
            listings.append(from_shapefile(parts, name, encoding, told))
            continue
        found = _from_file(archive.read(name), name, encoding, told)
        listings += [
            replace(
                listing,
                name=listing.name if listing.name == name else f"{name}: {listing.name}",
                system=listing.system or (prj_system(parts) if suffix in TABLE_SUFFIXES else None),
            )
            for listing in found
        ]
    return listings


def _warn_of(warn: Warn, name: str, warning: str) -> None:
    warn(f"{name}: {warning}")


def _from_text(data: bytes, name: str, encoding: str | None, warn: Warn) -> Listing:
    declared = re.match(rb"\s*<\?xml[^>]*?encoding=[\"']([\w.-]+)", data[:200])
    # A declaration that is legible here is not in UTF-16, and one of UTF-8 needs no help.
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = encoding or declared[1].decode()
    text = decode(data, warn, encoding)
    opening = text[:4096].lstrip()
    if re.match(r'\x1e?\{\s*["}]|\[\s*[\[{\]]', opening) or (
        name.lower().endswith("json") and "{" in opening
    ):
        return from_json(text, name, warn)
    if re.match(r"(?i)<[?!]|<(\w+:)?(kml|gpx|Document|html|table|meta|head|style|div)\b", opening):
        return from_xml(text, name, warn)
    return from_table_text(text, name, warn)
