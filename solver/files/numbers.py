"""Numbers as people type them: 2.5, 2,5, 1 200 and 1.200,5."""

import math
import re
import unicodedata
from collections.abc import Iterable

from solver.files.cells import CellError, quoted, usable

_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])(?:\d{2,3}\1)*\d{3}(?:(?!\1)[.,]\d+)?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "٫": ".", "\u200e": None, "\u200f": None})
_LONGEST = 60


def normal(text: str) -> str:
    """Full-width digits, typographic minus signs and odd spaces as their plain forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SIGNS)


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove. `1,200` proves nothing, and `1,25` a comma."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and len(cell) <= _LONGEST:
            text = normal(cell)
            if _EITHER.fullmatch(text):
                continue
            if _PLAIN.fullmatch(text):
                marks.update(mark for mark in ".," if mark in text)
            elif (grouped := _GROUPED.fullmatch(text)) and grouped[1] in ".,":
                marks.add("." if grouped[1] == "," else ",")
    return marks


def decimal_mark(marks: set[str], delimiter: str) -> str | None:
    """The mark to read `1,200` and `1.200` by: ".", ",", "" to trust only a point, or None."""
    if len(marks) == 1:
        return next(iter(marks))
    return None if marks or delimiter == ";" else ""


def read_number(cell: object, mark: str | None = "") -> float:
    """The cell's number, or `CellError`. `mark` comes from `decimal_mark`."""
    cell, number = usable(cell), math.nan
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        number = float(cell) if abs(cell) < 1e300 else math.nan
    elif isinstance(cell, str) and len(cell) <= _LONGEST:
        number = _from_text(normal(cell).strip(), mark)
    if not math.isfinite(number):
        raise CellError(f"{quoted(cell)} is not a number.", "Enter a plain number, such as 2.5.")
    return number


def read_decimal(text: str) -> float | None:
    """A number that cannot have thousands, such as degrees, so that either mark is decimal."""
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def _from_text(text: str, mark: str | None) -> float:
    if either := _EITHER.fullmatch(text):
        whole, fraction = text.replace(either[1], ""), text.replace(",", ".")
        if mark is None or (not mark and either[1] == ","):
            raise CellError(
                f'"{text}" could mean {whole} or {float(fraction):g}.',
                f"Write {whole}, or {text}0 for the fraction.",
            )
        return float(fraction if either[1] == (mark or ".") else whole)
    if (number := read_decimal(text)) is not None:
        return number
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    return math.nan
