"""Tidy workbooks in which text stays text and numbers keep every digit."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from solver.files.cells import as_text, is_fragile, quoted
from solver.model.errors import refusal

LONGEST_TEXT = 32_767
_WIDEST = 60
_HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": "#0f6b78"}
_CLOCK = "ddd d mmm yyyy hh:mm"


@dataclass(frozen=True)
class Sheet:
    """`formats`, `notes` and `choices` are by heading. `marked` rows (from 0) are tinted."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, Sequence[str] | str] = field(default_factory=dict)
    marked: frozenset[int] = frozenset()
    prose: bool = False


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a float needs up to 17."""

    def __init__(self, number: float) -> None:
        self.digits = repr(number)

    def __format__(self, spec: str) -> str:
        return self.digits


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        style = cache(lambda **options: book.add_format({"valign": "top", **options}))
        for sheet in sheets:
            _write_sheet(book.add_worksheet(sheet.name), sheet, style)
    return output.getvalue()


def _write_sheet(page: Any, sheet: Sheet, style: Any) -> None:
    looks: list[dict[str, Any]] = []
    for index, heading in enumerate(sheet.headings):
        look: dict[str, Any] = {"text_wrap": True, "align": "left"} if sheet.prose else {}
        if heading in sheet.formats:
            look["num_format"] = sheet.formats[heading]
        looks.append(look)
        widest = max((_width(row[index]) for row in sheet.rows[:500]), default=14)
        page.set_column(
            index, index, min(_WIDEST, max(widest, len(heading) + 2) + 2), style(**look)
        )
        _write_cell(page, 0, index, heading, _HEADING, style)
        if note := sheet.notes.get(heading):
            page.write_comment(0, index, note, {"x_scale": 2, "y_scale": 1.3})
        if choices := sheet.choices.get(heading):
            source = choices if isinstance(choices, str) else list(choices)
            page.data_validation(1, index, 10_000, index, {"validate": "list", "source": source})

    for number, row in enumerate(sheet.rows):
        tint = {"bg_color": "#fde9dc"} if number in sheet.marked else {}
        for index, cell in enumerate(row):
            if cell is not None:
                _write_cell(page, number + 1, index, cell, looks[index] | tint, style)
    page.freeze_panes(1, 0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    if sheet.rows and not sheet.prose:
        page.autofilter(0, 0, len(sheet.rows), len(sheet.headings) - 1)


def _width(cell: object) -> int:
    if isinstance(cell, datetime):
        return len(_CLOCK) + 1
    return 9 if isinstance(cell, float) else sum(1 + (c > "\u2e7f") for c in as_text(cell)[:80])


def _write_cell(page: Any, row: int, column: int, cell: Any, look: Any, style: Any) -> None:
    if isinstance(cell, bool):
        page.write_boolean(row, column, cell, style(**look))
    elif isinstance(cell, int | float):
        page.write_number(row, column, _Exact(cell), style(**look))
    elif isinstance(cell, datetime):
        clock = style(**look | {"num_format": _CLOCK})
        page.write_datetime(row, column, cell.replace(tzinfo=None), clock)
    elif len(cell) > LONGEST_TEXT:
        problem = f"{quoted(cell)} is longer than the {LONGEST_TEXT:,} characters a cell can hold."
        raise refusal(problem, "Shorten it, or save as JSON.", page.name)
    elif cell.startswith("<r>") and cell.endswith("</r>"):
        # XlsxWriter would take this for ready-made XML.
        page.write_rich_string(row, column, cell[0], cell[1], cell[2:], style(**look))
    else:
        # The quote prefix keeps it text even when the cell is edited.
        marked = look | {"quote_prefix": True} if is_fragile(cell) else look
        page.write_string(row, column, cell, style(**marked))
