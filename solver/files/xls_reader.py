"""The sheets of an Excel 97-2003 workbook as grids."""

import io
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd  # type: ignore[import-untyped]

from solver.files.cells import error_cell, trimmed
from solver.files.grids import Grid, reading_workbook

_SECONDS_A_DAY = 86_400


def xls_sheets(data: bytes) -> dict[str, Callable[[int], Grid]]:
    with reading_workbook(".xls"):
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            # Files from programs other than Excel often have harmless slips in their container.
            ignore_workbook_corruption=True,
        )
        return {name: partial(_grid, book, name) for name in book.sheet_names()}


def _grid(book: Any, name: str, max_rows: int) -> Grid:
    with reading_workbook(".xls"):
        sheet = book.sheet_by_name(name)
        grid = Grid(name, hidden=bool(sheet.visibility))
        grid.fill(([_value(book, cell) for cell in row] for row in sheet.get_rows()), max_rows)
    return grid


def _value(book: Any, cell: Any) -> Any:
    """The same value as the cell would have in an .xlsx workbook."""
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return trimmed(cell.value) or None
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_900_000:
            style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            if style.lower().startswith(("[h", "[m", "[s")):
                return timedelta(seconds=round(cell.value * _SECONDS_A_DAY))
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            return int(cell.value) if cell.value.is_integer() else cell.value
    return None
