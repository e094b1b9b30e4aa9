"""Open a facility list. Its content decides its format, as names often mislead."""

import re

from solver.files.archives import Archive, is_archive
from solver.files.decoding import decode
from solver.files.grids import split_text
from solver.files.lists.geojson import from_json
from solver.files.lists.kml import from_kml
from solver.files.lists.listing import MAX_LIST_ROWS, Listing
from solver.files.lists.tabular import from_grid
from solver.files.storage import check_size
from solver.model.errors import Warn, ignore, refusal

TEXT_SUFFIXES = ("csv", "tsv", "txt", "json", "geojson", "kml")
_MOST_FILES = 50


def open_list(
    data: bytes, filename: str, *, encoding: str | None = None, warn: Warn = ignore
) -> list[Listing]:
    """A listing for each sheet, or each file in a zip. Raises `InputError` if none has rows."""
    check_size(len(data))
    if not is_archive(data):
        listings = [_from_text(data, filename, encoding, warn)]
    elif (archive := Archive(data)).is_workbook:
        from solver.files.xlsx_reader import Workbook

        book = Workbook(data)
        listings = [from_grid(book.grid(name, MAX_LIST_ROWS)) for name in book.names]
    else:
        listings = [_from_text(archive.read(n), n, encoding, warn) for n in _members(archive)]
    if not (filled := [listing for listing in listings if listing.rows]):
        raise refusal(f'"{filename}" has no rows of data.', "Choose a list of places.")
    return filled


def _members(archive: Archive) -> list[str]:
    suffixes = {name: name.rpartition(".")[2].lower() for name in archive.names}
    names = [name for name, suffix in suffixes.items() if suffix in TEXT_SUFFIXES]
    if "shp" in suffixes.values() and all(suffixes[name] == "txt" for name in names):
        raise refusal("This is a shapefile, which cannot be read.", "Export it as GeoJSON or CSV.")
    if not 0 < len(names) <= _MOST_FILES:
        raise refusal(
            f"The archive holds {len(names):,} CSV, GeoJSON or KML files.",
            "Unpack it, and give the list as .xlsx, CSV, GeoJSON or KML.",
        )
    return names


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
    if re.match(r"<[?!]|<(\w+:)?(kml|Document|html|table)\b", opening):
        return from_kml(text, name, warn)
    return from_grid(split_text(text, name, MAX_LIST_ROWS))
