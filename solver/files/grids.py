"""The one place where text is split into rows and cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from heapq import nlargest
from itertools import islice
from typing import Any

from solver.files.cells import from_csv
from solver.files.headings import heading_count
from solver.files.storage import MAX_FILE_BYTES
from solver.model.errors import Fault, InputError, refusal

MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000
# Titles, headings and tags come on top of a table's own rows.
HEAD_ROWS = 50
DELIMITERS = ("\t", ";", "|", ",")
# Any other sign is tried as a separator too, but for those that belong to values.
_ODD_DELIMITER = re.compile(r"""[^\w\t\r\n;|,.'"()\[\]{}<>/+°’′″-]""")
_LONG_DELIMITER = re.compile(r"[|~^¬:#@$*]{2,5}| {2,}")
_MOST_STRAY_ROWS = 3
_STRAY_COLUMNS = 100
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_LAST_SHEET_ROW = 1_048_576

# A building's outline in one cell can pass the default of 128 kB.
csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))


@dataclass
class Grid:
    """A sheet's rows that hold anything, each with the number that a spreadsheet shows for it.

    Empty cells are None, and rows end at their last filled cell. `widths` has the full lengths
    of the first rows, which show how many columns the headings leave room for. `remarks` say
    what was left out.
    """

    name: str
    rows: list[tuple[int, list[Any]]] = field(default_factory=list)
    delimiter: str = ""
    hidden: bool = False
    widths: dict[int, int] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def fill(self, rows: Iterable[list[Any]], max_rows: int) -> None:
        """Take rows until they end, or refuse as soon as they pass a limit."""
        cells = wide = 0
        for number, row in enumerate(rows, 1):
            cells += len(row)
            if len(self.rows) < HEAD_ROWS and any(row):
                self.widths[number] = len(row)
            while row and row[-1] is None:
                row.pop()
            if row:
                self.rows.append((number, row))
            if len(self.rows) > max_rows + HEAD_ROWS or number > 2 * _LAST_SHEET_ROW:
                raise self._too_many(f"{max_rows:,} rows")
            wide += len(row) > MAX_COLUMNS
            if wide > _MOST_STRAY_ROWS:
                raise self._too_many(f"{MAX_COLUMNS:,} columns")
            if cells > MAX_CELLS:
                raise self._too_many(f"{MAX_CELLS:,} cells")
        self._cut_stray_rows()

    def _cut_stray_rows(self) -> None:
        """A cell that was dragged far to the right is no reason to refuse a workbook."""
        longest = nlargest(_MOST_STRAY_ROWS + 1, self.rows, key=lambda entry: len(entry[1]))
        strays = [entry for entry in longest if len(entry[1]) > MAX_COLUMNS]
        if not strays and len(longest) > 1:
            tail = longest[0][1][len(longest[1][1]) :]
            if len(tail) > _STRAY_COLUMNS and len(set(map(str, tail)) - {"None"}) == 1:
                strays = longest[:1]
        width = max((len(row) for _, row in longest[len(strays) :]), default=_STRAY_COLUMNS)
        for number, row in strays:
            self.remarks.append(
                f'Row {number} of "{self.name}" runs on for {len(row):,} columns. '
                f"It was read up to column {column_letter(width - 1)}."
            )
            del row[width:]
            while row and row[-1] is None:
                row.pop()
            if number in self.widths:
                self.widths[number] = width
        if strays:
            self.rows = [entry for entry in self.rows if entry[1]]

    def _too_many(self, limit: str) -> InputError:
        return refusal(f"It has more than the limit of {limit}.", "Keep fewer.", self.name)


def split_text(text: str, name: str, max_rows: int, delimiter: str | None = None) -> Grid:
    """Split CSV or TSV text, whatever its separator."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    if not delimiter and (long := _long_delimiter(text[:50_000])):
        text, delimiter = long.sub("\x1f", text), "\x1f"
    delimiter = delimiter or _delimiter(text[:50_000])
    grid = Grid(name, delimiter=delimiter)
    grid.fill((list(map(from_csv, row)) for row in _records(text, delimiter, name)), max_rows)
    return grid


def column_letter(index: int) -> str:
    """The letter over a column in a spreadsheet, from an index that starts at 0."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@contextmanager
def reading_workbook(suffix: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # The libraries let almost any error escape from a damaged file.
    except Exception as error:
        problem = f"The file is not an {suffix} workbook, or it is damaged or has a password."
        mend = "Open it in a spreadsheet program, and save it as .xlsx without a password."
        raise refusal(problem, mend) from error


def _long_delimiter(sample: str) -> re.Pattern[str] | None:
    """Several signs, such as ~|~, or the spaces between aligned columns, as often in each line."""
    lines = [line.strip() for line in re.split(r"[\r\n]+", sample)[:HEAD_ROWS] if line.strip()]
    if len(lines) < 2 or not (found := _LONG_DELIMITER.search(lines[0])):
        return None
    spaces = found[0].isspace()
    # Two bars may stand round an empty cell, and spaces may follow a usual separator.
    if any(sign in lines[0] for sign in DELIMITERS) if spaces else not found[0].strip("|"):
        return None
    pattern = re.compile(" {2,}" if spaces else re.escape(found[0]))
    headings = pattern.split(lines[0])
    even = all(len(pattern.split(line)) == len(headings) for line in lines[: HEAD_ROWS - 1])
    return pattern if even and heading_count(headings) > 1 else None


def _delimiter(sample: str) -> str:
    """An unusual one must show more headings than any usual one, and split the rows evenly."""
    (known, _), usual = max(((_fit(sample, d), d) for d in DELIMITERS), key=lambda fit: fit[0])
    lines = [line for line in re.split(r"[\r\n]+", sample)[: 2 * HEAD_ROWS] if line]
    signs = Counter(sign for line in lines for sign in sorted({*_ODD_DELIMITER.findall(line)}))
    # A heading of several words must not be taken apart at its spaces.
    for sign, count in sorted(signs.most_common(6), key=lambda entry: entry[0] == " "):
        if count > len(lines) / 2 and _fit(sample, sign)[0] > known:
            even = Counter(line.count(sign) for line in lines).most_common(1)[0][1]
            rival = max(sum(d in line for line in lines) for d in DELIMITERS)
            if sign == " " and (known or rival > len(lines) / 2 or even < len(lines)):
                continue
            if even > len(lines) / 2 and (not known or rival < count):
                return sign
    return usual


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """Known headings decide, as decimal commas can split rows as evenly as the separator does."""
    rows: list[list[str]] = []
    with suppress(InputError):
        rows.extend(islice(filter(None, _records(sample, delimiter, "")), 2 * HEAD_ROWS))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    known = max((heading_count(row) for row in rows[:HEAD_ROWS] if len(row) > 1), default=0)
    return known if known > 1 else 0, widths.total() + max(widths.values(), default=0)


def _records(text: str, delimiter: str, name: str) -> Iterator[list[str]]:
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in _LINE.finditer(text):
            taken.append(line[0])
            yield taken[-1]

    options: dict[str, Any] = {"delimiter": delimiter, "skipinitialspace": delimiter != " "}
    reader, number = csv.reader(lines(), strict=True, **options), 0
    while True:
        number += 1
        taken.clear()
        try:
            yield next(reader)
        except StopIteration:
            return
        except csv.Error:
            # Text after a closing quote is harmless. A quote left open swallows the next rows.
            if len(taken) > 1 or taken[0].count('"') % 2:
                mend = 'Close it, and write a quote inside a quoted cell twice ("").'
                fault = Fault('A quote (") opens here and is not closed.', mend, name, number)
                raise InputError([fault]) from None
            yield next(csv.reader(taken, **options))
