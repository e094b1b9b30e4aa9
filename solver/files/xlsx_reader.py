"""A workbook's sheets as grids."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from solver.files.archives import Archive
from solver.files.cells import NEVER_CALCULATED, Verbatim, error_cell, trimmed
from solver.files.grids import Grid, reading_workbook
from solver.model.errors import refusal

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_CALCULATE_ON_OPENING = re.compile(rb'fullCalcOnLoad="(?:1|true)"')

# openpyxl warns of styles and extensions that it drops. We read only values.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")


class Workbook:
    """Reads a sheet only when it is asked for."""

    def __init__(self, data: bytes) -> None:
        archive = Archive(data)
        if not archive.is_workbook:
            raise refusal("This archive is not a workbook.", "Unpack it, and give the file inside.")
        self._formulas, self._placeholders = None, False
        has_formulas = False
        for name in archive.names:
            if name.endswith(".xml"):
                part = archive.read(name)
                has_formulas |= "sheet" in name and bool(_FORMULA.search(part))
                # Programs that cannot calculate store 0, and ask Excel to do it on opening.
                self._placeholders |= "workbook" in name and bool(
                    _CALCULATE_ON_OPENING.search(part)
                )
        with reading_workbook(".xlsx"):
            self._values = _load(data, values=True)
            if has_formulas:
                self._formulas = _load(data, values=False)
        self.names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def grid(self, name: str, max_rows: int) -> Grid:
        grid = Grid(name, hidden=self._values[name].sheet_state != "visible")
        with reading_workbook(".xlsx"):
            formulas = _rows(self._formulas[name]) if self._formulas else repeat(())
            pairs = zip(_rows(self._values[name]), formulas, strict=False)
            grid.fill((self._row(*pair) for pair in pairs), max_rows)
        return grid

    def _row(self, cells: tuple[Any, ...], formulas: tuple[Any, ...]) -> list[Any]:
        row = [None if cell.value is None else _value(cell) for cell in cells]
        for index, formula in enumerate(formulas):
            if formula.data_type == "f":
                cell = cells[index]
                blank = cell.value is None and cell.data_type != "str"
                if blank or (self._placeholders and cell.value == 0):
                    row[index] = NEVER_CALCULATED
        return row


def _load(data: bytes, *, values: bool) -> Any:
    source = io.BytesIO(data)
    return openpyxl.load_workbook(source, read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # The size that a sheet declares is often wrong, and would cut rows off or pad them.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _value(cell: Any) -> Any:
    if cell.data_type == "e":
        return error_cell(cell.value)
    if not isinstance(cell.value, str):
        return cell.value
    text = unescape(cell.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return (Verbatim(text) if cell.style_array.quotePrefix else trimmed(text)) or None
