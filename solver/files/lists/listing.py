"""A facility list as one plain table, whatever its format."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from solver.files.grids import Grid

MAX_LIST_ROWS = 250_000
# Columns that a reader adds: a shape, a JSON record's key and list, and the sheet of a row.
GEOMETRY, KEY, GROUP, SHEET = "(geometry)", "(key)", "(group)", "(sheet)"
_SAMPLE = 300


@dataclass(frozen=True)
class Listing:
    """Headings are unique. `tags` are other names for them, from an HXL row.

    `system` is the coordinate system that the file declares. Rows longer than `width` had more
    separators than the headings. `joined` columns were put together from several others.
    In a list made of several tables, `parts` has each one's first row number, its name, and what
    was added to its own row numbers to keep them apart.
    """

    name: str
    headings: list[str]
    rows: list[tuple[int, list[Any]]]
    row_word: str = "row"
    delimiter: str = ""
    tags: Mapping[str, str] = field(default_factory=dict)
    system: str | None = None
    width: int | None = None
    hidden: bool = False
    joined: tuple[str, ...] = ()
    headed: bool = True
    parts: tuple[tuple[int, str, int], ...] = ()

    def locate(self, number: int) -> tuple[str, int]:
        """The table that a row came from, and its number there."""
        at = bisect_right(self.parts, number, key=lambda part: part[0]) - 1
        return (self.parts[at][1], number - self.parts[at][2]) if at >= 0 else (self.name, number)

    def label(self, number: int) -> str:
        """As in "row 3", with the sheet if there are several."""
        table, row = self.locate(number)
        return f"{self.row_word} {row}" + (f' of "{table}"' if table != self.name else "")

    @cached_property
    def _indexes(self) -> dict[str, int]:
        return {heading: index for index, heading in enumerate(self.headings)}

    def cell(self, row: list[Any], heading: str) -> Any:
        index = self._indexes[heading]
        return row[index] if index < len(row) else None

    def column(self, heading: str) -> list[Any]:
        return [self.cell(row, heading) for _, row in self.rows]

    @cached_property
    def sample_rows(self) -> list[list[Any]]:
        """A few hundred rows, spread evenly over the list."""
        return [row for _, row in self.rows[:: max(1, len(self.rows) // _SAMPLE)]]

    def sample(self, heading: str) -> list[Any]:
        return [self.cell(row, heading) for row in self.sample_rows]


def from_records(name: str, records: Iterable[Mapping[str, Any]], **about: Any) -> Listing:
    """A listing of records that each name their own fields."""
    indexes: dict[str, int] = {}

    def rows() -> Iterator[list[Any]]:
        for record in records:
            cells = {indexes.setdefault(key, len(indexes)): cell for key, cell in record.items()}
            yield [cells.get(index) for index in range(max(cells, default=-1) + 1)]

    grid = Grid(name)
    grid.fill(rows(), MAX_LIST_ROWS)
    return Listing(name, list(indexes), grid.rows, **about)
