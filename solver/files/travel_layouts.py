"""Where a sheet keeps its trips: in a matrix named on one or both sides, or one trip a row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from solver.files.cells import CellError, as_text
from solver.files.grids import HEAD_ROWS, Grid
from solver.files.headings import MEANINGS, fold, hours_in, words
from solver.files.numbers import read_decimal
from solver.files.times import read_duration
from solver.model.errors import Fault, Warn, refusal
from solver.model.references import MAX_SUGGESTIONS, suggest
from solver.model.scenario import Scenario
from solver.model.wording import some_names

# A row's number, the origin, the destination, and the cell with the time.
Entry = tuple[int, str, str, Any]
Row = list[Any]
_ENDS = {
    **dict.fromkeys(("source", "src", "start", "orig", "origins", "input", "origine"), "from"),
    **dict.fromkeys(("departure", "depart", "origem", "dari", "откуда", "出発地"), "from"),
    **dict.fromkeys(("dest", "dst", "end", "target", "destinations", "vers", "ziel"), "to"),
    **dict.fromkeys(("arrival", "arrivee", "destinazione", "ke", "куда", "到着地"), "to"),
}
_TIMES = {"time", "times", "duration", "durations", "traveltime", "tt", "eta", "tiempo", "tempo"}
_TIMES |= {"temps", "duree", "duracion", "dauer", "zeit", "fahrzeit", "время", "所要時間"}
_DISTANCES = {"km", "kms", "kilometres", "kilometers", "miles", "metres", "meters"}
_DISTANCES |= {"distance", "distances", "dist", "length", "distancia", "entfernung"}
_MILLISECONDS = {"ms", "millis", "milliseconds"}


@dataclass(frozen=True)
class Layout:
    """`unit` is the hours in one of its numbers, if its headings say."""

    entries: list[Entry]
    unit: float | None


class Names:
    """Matches labels to sites, forgiving case, accents and punctuation where that is no guess."""

    def __init__(self, scenario: Scenario) -> None:
        self.sites = scenario.sites
        counts = Counter(map(fold, self.sites))
        self.folded = {key: name for name in self.sites if counts[key := fold(name)] == 1 and key}
        self.found: dict[str, str | None] = {}
        self.rows: dict[str, int] = {}

    def find(self, label: str) -> str | None:
        return label if label in self.sites else self.folded.get(fold(label))

    def take(self, label: str, row: int) -> str | None:
        if label not in self.found:
            self.found[label], self.rows[label] = self.find(label), row
        return self.found[label]

    def columns(self, row: Row) -> list[int]:
        return [i for i, cell in enumerate(row) if cell is not None and self.find(as_text(cell))]

    def count_in(self, grid: Grid) -> int:
        return len(
            {self.find(as_text(c)) for _, row in grid.rows[:HEAD_ROWS] for c in row} - {None}
        )

    def report(self, table: str, faults: list[Fault], warn: Warn) -> None:
        """A label near the name of a missing site is a slip. Others are sites that we lack."""
        present = set(self.found.values())
        missing = [name for name in self.sites if name not in present]
        unknown = [label for label, name in self.found.items() if name is None and label]
        for label in unknown[:MAX_SUGGESTIONS]:
            if hint := suggest(label, missing, 0.85):
                faults.append(
                    Fault(f'There is no site named "{label}".', hint, table, self.rows[label])
                )
        for names, remark in (
            (unknown, "Not in the scenario, and passed over"),
            (missing, "Not in the file, so their times stay as they are"),
        ):
            if names:
                warn(f"{remark}: {some_names(names, 10)}.")


def read_layout(grid: Grid, names: Names, faults: list[Fault], warn: Warn) -> Layout:
    top = [row for _, row in grid.rows[:HEAD_ROWS]]
    if layout := _trip_list(grid, top, names, faults, warn):
        return layout
    # Destinations run along the first row with the most names, and origins down such a column.
    named = [names.columns(row) for row in top]
    at = max(range(len(top)), key=lambda index: len(named[index]))
    below = Counter(column for columns in named[at + 1 :] for column in columns)
    side = below.most_common(1)[0][0] if below else None
    if side is None or (named[at] == [side] and any(map(_is_time, top[at][side + 1 :]))):
        return _square(grid, at, side, warn)
    return _matrix(grid, names, at, side, faults)


def _trip_list(
    grid: Grid, top: list[Row], names: Names, faults: list[Fault], warn: Warn
) -> Layout | None:
    """Headings tell a list of trips, or else two columns of names do."""
    at = next((i for i, row in enumerate(top) if {"from", "to"} <= {*map(_end, row)}), None)
    if at is not None:
        headings, rows = [as_text(cell) for cell in top[at]], grid.rows[at + 1 :]
        # Of "origin_id" and "origin_name", it is the one that holds our names.
        hits = Counter(column for _, row in rows[:500] for column in names.columns(row))
        ends = [
            max((i for i, h in enumerate(headings) if _end(h) == end), key=lambda i: hits[i])
            for end in ("from", "to")
        ]
    else:
        named = [tuple(i for i in names.columns(row) if not _is_time(row[i])) for row in top]
        pairs = Counter(columns for columns in named if len(columns) == 2).most_common(1)
        if not pairs or pairs[0][1] < max(2, sum(map(bool, named)) / 2):
            return None
        ends = list(pairs[0][0])
        at = next(i for i, row in enumerate(top) if named[i] or _is_trip(row, ends)) - 1
        headings, rows = [as_text(cell) for cell in top[at]] if at >= 0 else [], grid.rows[at + 1 :]
        if [_end(_cell(headings, end)) for end in ends] in (["to", None], [None, "from"]):
            ends.reverse()
        else:
            warn("No headings say from and to. Each trip was read as starting at its first name.")
    rows = [(n, row) for n, row in rows if (at < 0 or row != top[at]) and not _is_tags(row)]
    column = _time_column(headings, ends, [row for _, row in rows[:HEAD_ROWS]], grid.name, warn)
    for number, row in rows:
        if len(row) > max(len(headings), column + 1, max(ends) + 1):
            problem = "It has more cells than there are headings."
            faults.append(Fault(problem, "Check its separators.", grid.name, number))
    a, b = ends
    entries = [(n, as_text(_cell(r, a)), as_text(_cell(r, b)), _cell(r, column)) for n, r in rows]
    unit = _unit([_cell(headings, column)], grid) or _unit(_titles(top[: max(at, 0)], grid), grid)
    return Layout(entries, unit)


def _end(heading: object) -> str | None:
    """Which end of a trip a heading such as "from_site" names."""
    said = words(as_text(heading))
    if len(said) > 3 or _rank_as_time(as_text(heading)):
        return None
    glued = [word.removesuffix("id").removesuffix("name").removesuffix("site") for word in said]
    found = {_ENDS.get(word) or MEANINGS.get(word) for word in glued} & {"from", "to"}
    return found.pop() if len(found) == 1 else None


def _rank_as_time(heading: str) -> int:
    """2 for a heading with a unit of time, 1 for one that only speaks of time, else 0."""
    said = words(heading)
    timely = any(word in _TIMES or MEANINGS.get(word) == "hours" for word in said)
    if {"km", "mph", "kmh", "speed", "start", "departure", "arrival"} & {*said}:
        return 0
    units = [word for word in said if hours_in(word) and word not in ("day", "d")]
    return 2 if any(timely or len(word) > 1 or len(said) == 1 for word in units) else int(timely)


def _time_column(
    headings: list[str], ends: list[int], rows: list[Row], table: str, warn: Warn
) -> int:
    width = max(map(len, [headings, *rows]))
    others = [
        i for i in range(width) if i not in ends and any(_cell(r, i) is not None for r in rows)
    ]
    ranks = {i: _rank_as_time(_cell(headings, i) or "") for i in others}
    if best := [i for i in others if ranks[i] == max(1, *ranks.values())]:
        if sum(map(bool, ranks.values())) > 1:
            warn(f'Several columns hold times. "{headings[best[0]]}" was read.')
        return best[0]
    if any(_DISTANCES & {*words(_cell(headings, i) or "")} for i in others):
        raise refusal("The trips have distances, and no times.", "Give travel times.", table)
    if len(others) != 1:
        raise refusal("No column is headed as the time.", "Head it hours or minutes.", table)
    return others[0]


def _matrix(grid: Grid, names: Names, at: int, side: int, faults: list[Fault]) -> Layout:
    (first, labels), body = grid.rows[at], grid.rows[at + 1 :]
    body = [(number, row) for number, row in body if row != labels]
    # R can leave out the corner cell.
    if side == 0 and names.columns(labels[:1]) and any(len(row) > len(labels) for _, row in body):
        labels = [None, *labels]
    ends = [as_text(label) for label in labels]

    def entries() -> Iterator[Entry]:
        for end in filter(None, ends[:side] + ends[side + 1 :]):
            names.take(end, first)
        for number, row in body:
            origin = as_text(_cell(row, side))
            if len(row) > len(ends):
                problem = "It has more cells than there are destinations."
                faults.append(Fault(problem, "Check its separators.", grid.name, number, origin))
            for index, (end, cell) in enumerate(zip(ends, row, strict=False)):
                if index != side and cell is not None:
                    yield number, origin, end, cell

    above = [*(row for _, row in grid.rows[:at]), labels[side : side + 1]]
    return Layout(list(entries()), _unit(_titles(above, grid), grid))


def _square(grid: Grid, at: int, side: int | None, warn: Warn) -> Layout:
    """A matrix that is named only down the `side`, or else only along the row `at`."""
    if side is None:
        start = next(i for i, cell in enumerate(grid.rows[at][1]) if cell is not None)
        labels, first = grid.rows[at][1][start:], at + 1
        body = [(number, row[start:]) for number, row in grid.rows[first:]]
    else:
        # A row above the first of our names may be a site that we lack, or headings.
        size = max(len(row) for _, row in grid.rows[at:]) - side - 1
        first = max(0, min(at, len(grid.rows) - size))
        labels = [_cell(row, side) for _, row in grid.rows[first:]]
        body = [(number, row[side + 1 :]) for number, row in grid.rows[first:]]
    widest = max((len(row) for _, row in body), default=0)
    square = len(body) == len(labels) > 1 and len(labels) - widest in (0, 1)
    if not square or not all(_is_nothing(_cell(row, i)) for i, (_, row) in enumerate(body)):
        raise refusal(
            "Only one side names sites, and it is not a square with zeros on its diagonal.",
            "Put destinations along the first row, and origins down the first column.",
            grid.name,
        )
    warn("Only one side names the sites. The other was read as being in the same order.")
    entries = [
        (number, as_text(origin), as_text(end), cell)
        for origin, (number, row) in zip(labels, body, strict=True)
        for end, cell in zip(labels, row, strict=False)
    ]
    above = [row for _, row in grid.rows[: at if side is None else first]]
    return Layout(entries, _unit(_titles(above, grid), grid))


def _titles(rows: list[Row], grid: Grid) -> list[str]:
    """What stands above the times, and then the name of the sheet or file."""
    return [" ".join(as_text(cell) for row in rows for cell in row), grid.name]


def _unit(titles: Sequence[str | None], grid: Grid) -> float | None:
    """The unit in the first of these that names one. Refuses a table of distances."""
    for title in filter(None, titles):
        said = [word for part in title.split() for word in words(part)]
        if _MILLISECONDS & {*said}:
            return 1 / 3_600_000
        # A lone letter may be a label, as in "Sheet D", and "day" or "second" may be no unit.
        letter = len(said) == 1 or _TIMES & {*said} or title.rstrip().endswith((")", "]"))
        plain = [w for w in said if w not in ("day", "second", "d") and (len(w) > 1 or letter)]
        if units := {unit for word in plain if (unit := hours_in(word))}:
            return 1.0 if 1 in units else min(units)
        # Routers call a table of times a distance matrix, so only a unit of length counts.
        if (_DISTANCES - {"distance", "distances", "dist"}) & {*said} and not _TIMES & {*said}:
            raise refusal("The matrix is headed as distances.", "Give travel times.", grid.name)
    return None


def _cell(row: Row, index: int) -> Any:
    return row[index] if index < len(row) else None


def _is_time(cell: object) -> bool:
    with suppress(CellError):
        return read_duration(cell, ".") is not None
    return False


def _is_trip(row: Row, ends: list[int]) -> bool:
    return len(row) > max(ends) and any(map(_is_time, row))


def _is_nothing(cell: object) -> bool:
    return not _is_time(cell) or not read_decimal(as_text(cell).replace(":", ""))


def _is_tags(row: Row) -> bool:
    return all(as_text(cell).startswith("#") for cell in row if cell is not None)
