"""The sheets of an OpenDocument workbook as grids."""

import io
import re
import zipfile
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from solver.files.archives import Archive
from solver.files.cells import NEVER_CALCULATED, error_cell, trimmed
from solver.files.grids import MAX_COLUMNS, Grid, reading_workbook

# Calamine gives an empty cell for an error, or for a formula with no value. That would pass for
# "left blank", so such cells are first rewritten as text that begins with this private character.
_MARK = "\ue000"
_FORMULA = re.compile(
    r"<table:table-cell (?=[^>]*table:formula=)([^>]*?)(?:/>|>(.*?)</table:table-cell>)", re.S
)
_REPEATS = re.compile(r'table:number-columns-repeated="\d+"')
_ELAPSED = re.compile(r'<number:time-style (?=[^>]*overflow="false")[^>]*?style:name="([^"]*)"')
_STYLE = re.compile(r'<style:style (?=[^>]*?style:name="([^"]*)")[^>]*?data-style-name="([^"]*)"')
_TAG = re.compile(r"<table:(table|table-column|table-row|table-cell|covered-table-cell)[ />][^<]*")
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")


def ods_sheets(archive: Archive) -> dict[str, Callable[[int], Grid]]:
    with reading_workbook(".ods"):
        book = CalamineWorkbook.from_filelike(_prepared(archive))
    return {
        sheet.name: partial(_grid, book, sheet.name, sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
    }


def _prepared(archive: Archive) -> io.BytesIO:
    def marked(cell: re.Match[str]) -> str:
        shown = re.sub(r"<[^>]*>", "", cell[2] or "").strip()
        if 'value-type="error"' not in cell[1] and (shown or cell[2] or "value-type" in cell[1]):
            return cell[0]
        return (
            f'<table:table-cell {" ".join(_REPEATS.findall(cell[1]))} office:value-type="string">'
            f"<text:p>{_MARK}{shown}</text:p></table:table-cell>"
        )

    content = archive.read("content.xml").decode()
    styles = archive.read("styles.xml").decode() if "styles.xml" in archive.names else ""
    content = _with_spans_as_text(_FORMULA.sub(marked, content), styles)
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as output:
        for name in ("mimetype", "META-INF/manifest.xml"):
            output.writestr(name, archive.read(name))
        output.writestr("content.xml", content)
    copy.seek(0)
    return copy


def _with_spans_as_text(content: str, styles: str) -> str:
    """Calamine gives 2 hours in the format [h]:mm as two o'clock. As text, `_value` reads it."""
    formats = {*_ELAPSED.findall(content), *_ELAPSED.findall(styles)}
    if not formats:
        return content
    spans = {name for name, form in _STYLE.findall(styles + content) if form in formats}
    column_styles: list[str] = []
    column = 0

    def rewritten(tag: re.Match[str]) -> str:
        nonlocal column
        given = dict(re.findall(r'table:([\w-]+)="([^"]*)"', tag[0]))
        count = min(int(given.get("number-columns-repeated", 1)), MAX_COLUMNS)
        if tag[1] == "table":
            column_styles.clear()
        elif tag[1] == "table-column":
            column_styles.extend([given.get("default-cell-style-name", "")] * count)
            del column_styles[MAX_COLUMNS:]
        elif tag[1] == "table-row":
            column = 0
        else:
            style = given.get("style-name") or "".join(column_styles[column : column + 1])
            column += count
            if style in spans:
                return tag[0].replace('"time"', '"string"').replace(":time-value", ":string-value")
        return tag[0]

    return _TAG.sub(rewritten, content)


def _grid(book: CalamineWorkbook, name: str, hidden: bool, max_rows: int) -> Grid:
    grid = Grid(name, hidden=hidden)
    with reading_workbook(".ods"):
        sheet = book.get_sheet_by_name(name)
        if sheet.start is not None:
            margin = [None] * sheet.start[1]
            grid.fill((_row(margin, row) for row in sheet.iter_rows()), max_rows)
    return grid


def _row(margin: list[None], cells: list[Any]) -> list[Any]:
    # Every row comes padded to the width of the widest.
    while cells and cells[-1] == "":
        cells.pop()
    return [*margin, *map(_value, cells)]


def _value(cell: Any) -> Any:
    """The same value as the cell would have in an .xlsx workbook."""
    if isinstance(cell, str):
        if cell.startswith(_MARK):
            return error_cell(cell[1:]) if cell[1:] else NEVER_CALCULATED
        if span := _DURATION.fullmatch(cell):
            length = timedelta(hours=int(span[2]), minutes=int(span[3]), seconds=float(span[4]))
            return -length if span[1] else length
        return trimmed(cell) or None
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return datetime.combine(cell, time()) if type(cell) is date else cell
