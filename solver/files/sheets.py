"""The one way to open a file of tables: CSV or TSV text, or an .xlsx, .xls or .ods workbook."""

import re
from collections.abc import Callable
from functools import partial

from solver.files.archives import Archive, is_archive
from solver.files.decoding import decode
from solver.files.grids import Grid, split_text
from solver.files.storage import check_size
from solver.model.errors import Warn, ignore, refusal

WORKBOOK_SUFFIXES = ("xlsx", "xlsm", "xls", "ods")
TABLE_SUFFIXES = ("csv", "tsv", "txt", *WORKBOOK_SUFFIXES)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*(<\?xml|<!--|<!doctype|<(html|table|meta|head|style|div)\b)", re.I)

# For each sheet's name, a function that reads it, and refuses more than a number of rows.
Sheets = dict[str, Callable[[int], Grid]]


def is_workbook(data: bytes) -> bool:
    if not is_archive(data):
        return data.startswith(_OLD_OFFICE)
    return not {"[Content_Types].xml", "content.xml"}.isdisjoint(Archive(data).names)


def open_sheets(
    data: bytes, filename: str, *, encoding: str | None = None, warn: Warn = ignore
) -> Sheets:
    """The content decides the format. Text is one sheet, named `filename`."""
    check_size(len(data))
    if is_archive(data) or is_workbook(data):
        sheets = _workbook(data)
    else:
        text = decode(data, warn, encoding)
        refuse_markup(text)
        sheets = {filename: partial(split_text, text, filename)}

    def read(name: str, max_rows: int) -> Grid:
        grid = sheets[name](max_rows)
        for remark in grid.remarks:
            warn(remark)
        return grid

    return {name: partial(read, name) for name in sheets}


def refuse_markup(text: str) -> None:
    """Many portals export a web page, or Excel's old XML, under the name of a workbook."""
    if _MARKUP.match(text):
        raise refusal(
            "The file is a web page or XML, whatever its name says.",
            "Open it in a spreadsheet program, and save it as .xlsx or CSV.",
        )


def _workbook(data: bytes) -> Sheets:
    # Each library is slow to load, so only the one that is needed is imported.
    if not is_archive(data):
        from solver.files.xls_reader import xls_sheets

        return xls_sheets(data)
    if "content.xml" in (archive := Archive(data)).names:
        from solver.files.ods_reader import ods_sheets

        return ods_sheets(archive)
    from solver.files.xlsx_reader import Workbook

    book = Workbook(data)
    return {name: partial(book.grid, name) for name in book.names}
