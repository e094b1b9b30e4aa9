"""What a table's cell can hold, and how text stays text in a spreadsheet."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from typing import Any

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_PADDING = re.compile(r"[\s\u200b\u2060\ufeff\0\x1a]")
_INVISIBLE = "".join(_PADDING.findall("".join(map(chr, (*range(0x3001), 0xFEFF)))))
_FLAGS = {"true": True, "false": False}
_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "summe", "totale", "итого", "合計")
_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"))


class Verbatim(str):
    """Text that its file marks as text: it is never trimmed, nor read as a number."""


@dataclass(frozen=True)
class Unreadable:
    """A cell with no usable value. It is a fault only if its value is needed."""

    problem: str
    mend: str

    def __str__(self) -> str:
        return "(no value)"


NEVER_CALCULATED = Unreadable(
    "The cell holds a formula that was never calculated.",
    "Open the workbook in a spreadsheet program and save it, or type the value.",
)


class CellError(ValueError):
    """One cell cannot be read. The caller knows where it is."""

    def __init__(self, problem: str, mend: str) -> None:
        super().__init__(problem, mend)
        self.problem, self.mend = problem, mend


def usable(cell: Any) -> Any:
    if isinstance(cell, Unreadable):
        raise CellError(cell.problem, cell.mend)
    return cell


def quoted(cell: object) -> str:
    text = " ".join(as_text(cell)[:200].split())
    return f'"{text[:60]}{"…" * (len(text) > 60)}"'


def as_text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def tidy(text: str) -> str:
    """One line with plain spaces, and with accents stored the usual way."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def speller(names: Collection[str]) -> Callable[[str], str]:
    """A function from a reference to the one name that looks the same, or else to itself."""
    counts = Counter(map(tidy, names))
    by_look = {look: name for name in names if counts[look := tidy(name)] == 1}
    return lambda text: text if text in names else by_look.get(tidy(text), text)


def is_total(name: str) -> bool:
    return name.casefold().rstrip(": ") in _TOTALS


def is_fragile(text: str) -> bool:
    """Whether a spreadsheet would run this text, or our reader trim it."""
    return text.startswith(_FORMULA_STARTS) or text != trimmed(text) or text in _ERRORS


def plain_value(text: str) -> str | float | bool:
    """A number or flag if writing it gives the same text back, so that `007` stays text."""
    if text in _FLAGS:
        return _FLAGS[text]
    if len(text) <= 40 and text[-1:].isdigit():
        with suppress(ValueError):
            number = int(text) if text.lstrip("-").isdigit() else float(text)
            if repr(number) == text and math.isfinite(number):
                return number
    return text


def to_csv(cell: object, *, typed: bool) -> str:
    """A cell's CSV text. A leading apostrophe marks text that would be taken for something else.

    In a `typed` column, text that looks like a number needs no mark.
    """
    if not isinstance(cell, str):
        return "" if cell is None else str(cell).lower() if isinstance(cell, bool) else str(cell)
    disguised = not typed and not isinstance(plain_value(cell), str)
    return f"'{cell}" if disguised or is_fragile(cell) or _is_marked(cell) else cell


def csv_text(rows: Iterable[Iterable[object]], line_end: str = "\r\n") -> str:
    """A table whose columns are all typed."""
    text = io.StringIO()
    cells = ([to_csv(cell, typed=True) for cell in row] for row in rows)
    csv.writer(text, lineterminator=line_end).writerows(cells)
    return text.getvalue()


def from_csv(text: str) -> str | Unreadable | None:
    if text[:1].isalnum() and text[-1].isalnum():
        return text
    if _is_marked(text):
        return Verbatim(text[1:])
    text = trimmed(text)
    if text in _ERRORS:
        return error_cell(text)
    # Exporters write ="007" to keep Excel from making a number of it.
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return Verbatim(text[2:-1]) or None
    return text or None


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"The cell shows the error {code}.", "Mend its formula, or type the value.")


def _is_marked(text: str) -> bool:
    # The apostrophe of 's-Hertogenbosch is no mark, as the rest would not have needed one.
    if not text.startswith("'"):
        return False
    rest = text.lstrip("'")
    return is_fragile(rest) or not isinstance(plain_value(rest), str)
