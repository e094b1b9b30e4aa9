"""Travel times from a matrix labelled by name, or from a list of trips."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from solver.files.archives import is_archive
from solver.files.cells import CellError, as_text, csv_text
from solver.files.decoding import decode
from solver.files.grids import HEAD_ROWS, Grid, split_text
from solver.files.headings import fold, hours_in, meaning, unit_of, words
from solver.files.numbers import decimal_mark, decimal_marks
from solver.files.scenario_sheets import read_table
from solver.files.storage import check_size
from solver.files.times import read_duration
from solver.model.entities import MAX_HOURS, TravelTime
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.references import MAX_SUGGESTIONS, suggest
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_FAULTS, MAX_ROWS, capped
from solver.model.travel import Travel
from solver.model.wording import some_names

Trips = dict[tuple[str, str], float]
_Entry = tuple[int, str, str, Any]
MAX_TRIPS = MAX_ROWS["travel_times"]
_NO_TIME = frozenset(("", "na", "x", "none", "null", "nan"))
_UNIT_NAMES = {1 / 60: "minutes", 1 / 3600: "seconds", 24.0: "days"}
_UNLIKELY_RATIO = 15


def read_matrix(
    data: bytes, filename: str, scenario: Scenario, unit: float | None = None, warn: Warn = ignore
) -> Trips:
    """Hours by (origin, destination). Rows are origins, and columns are destinations.

    `unit` is the hours in one of the file's numbers. If None, the file's headings tell, or else
    it is 1. Raises `InputError` with every problem.
    """
    names = _Names(scenario)
    grid = max(_grids(data, filename, warn), key=names.count_in, default=None)
    if grid is None or not names.count_in(grid):
        raise refusal(
            "None of the scenario's sites is named in the file.",
            "Put site names along the first row and down the first column.",
        )
    faults: list[Fault] = []
    listed = any(
        {"from", "to"} <= {meaning(as_text(c))[0] for c in r} for _, r in grid.rows[:HEAD_ROWS]
    )
    entries, stated = _trip_list(grid, faults) if listed else _matrix(grid, names, faults)
    if len(entries) > MAX_TRIPS + len(scenario.sites):
        raise refusal(f"It has more than the limit of {MAX_TRIPS:,} trips.", "Keep fewer sites.")
    if unit is None and stated != 1:
        warn(f"As the file says, its numbers were read as {_UNIT_NAMES[stated]}.")
    trips = _trips(entries, grid, names, unit or stated, faults, warn)
    names.report(grid.name, faults, warn)
    if faults:
        raise InputError(capped(faults))
    if not trips:
        raise refusal("The file has no time between two of the scenario's sites.", "Fill some in.")
    _check_scale(scenario, trips, warn)
    return trips


def with_trips(
    scenario: Scenario, trips: Mapping[tuple[str, str], float], *, keep: bool = True
) -> Scenario:
    """The scenario with these travel times, and with `keep` those it has for other pairs."""
    # An old time for the way back would override a new one that is meant to hold both ways.
    kept = [
        row
        for row in (scenario.travel_times if keep else ())
        if (row.origin, row.destination) not in trips and (row.destination, row.origin) not in trips
    ]
    added = [TravelTime(*pair, hours) for pair, hours in trips.items()]
    return scenario.replace(travel_times=(*kept, *added))


def matrix_template(scenario: Scenario) -> bytes:
    """An empty CSV matrix with the scenario's names. Trips end only at hospitals."""
    headings = ["hours", *(hospital.name for hospital in scenario.hospitals)]
    return csv_text([headings, *([name] for name in scenario.sites)]).encode("utf-8-sig")


def _grids(data: bytes, filename: str, warn: Warn) -> list[Grid]:
    check_size(len(data))
    if not is_archive(data):
        return [split_text(decode(data, warn), filename, MAX_TRIPS)]
    from solver.files.xlsx_reader import Workbook

    book = Workbook(data)
    grids = [grid for name in book.names if (grid := book.grid(name, MAX_TRIPS)).rows]
    if len(grids) > 1:
        warn("The workbook has several sheets. The first that names the most sites was read.")
    return grids


class _Names:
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

    def count(self, row: list[Any]) -> int:
        return sum(self.find(as_text(cell)) is not None for cell in row if cell is not None)

    def count_in(self, grid: Grid) -> int:
        return len(
            {self.find(as_text(c)) for _, row in grid.rows[:HEAD_ROWS] for c in row} - {None}
        )

    def report(self, table: str, faults: list[Fault], warn: Warn) -> None:
        """A label near the name of a missing site is a slip. Others are sites that we lack."""
        present = set(self.found.values())
        missing = [name for name in self.sites if name not in present]
        unknown = [label for label, name in self.found.items() if name is None]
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


def _trip_list(grid: Grid, faults: list[Fault]) -> tuple[list[_Entry], float]:
    rows, origin = read_table("travel_times", grid, faults)
    if faults:
        raise InputError(capped(faults))
    entries = [
        (number, as_text(row.get("from")), as_text(row.get("to")), row.get("hours"))
        for number, row in zip(origin.rows, rows, strict=True)
    ]
    return entries, origin.unit("hours")


def _matrix(grid: Grid, names: _Names, faults: list[Fault]) -> tuple[list[_Entry], float]:
    top = [row for _, row in grid.rows[:HEAD_ROWS]]
    # Destinations run along the first row with the most names, and origins down such a column.
    counts = [names.count(row) for row in top]
    at = counts.index(max(counts))
    (first, labels), body = grid.rows[at], grid.rows[at + 1 :]
    named = Counter(i for row in top[at + 1 :] for i, c in enumerate(row) if names.find(as_text(c)))
    if not named:
        mend = "Put destinations along the first row, and origins down the first column."
        raise refusal("No row starts from a site of the scenario.", mend, grid.name)
    ((side, _),) = named.most_common(1)
    # R can leave out the corner cell.
    if side == 0 and names.count(labels[:1]) and any(len(row) > len(labels) for _, row in body):
        labels = [None, *labels]
    ends = [as_text(label) for label in labels]

    def entries() -> Iterator[_Entry]:
        for end in filter(None, ends[:side] + ends[side + 1 :]):
            names.take(end, first)
        for number, row in body:
            origin = as_text(row[side]) if side < len(row) else ""
            if len(row) > len(ends):
                problem = "It has more cells than there are destinations."
                faults.append(Fault(problem, "Check its separators.", grid.name, number, origin))
            for index, (end, cell) in enumerate(zip(ends, row, strict=False)):
                if index != side and cell is not None:
                    yield number, origin, end, cell

    titles = [as_text(cell) for row in (*top[:at], labels[side : side + 1]) for cell in row]
    said = {word for title in (*titles, grid.name) for word in words(title)}
    if said & {"km", "kilometres", "kilometers", "miles", "metres", "meters"} and not any(
        map(hours_in, said)
    ):
        raise refusal("The matrix is headed as distances.", "Give travel times.", grid.name)
    units = {unit_of(word) for word in said if word not in ("day", "second")}
    return list(entries()), min(units - {1.0}, default=1.0) if not {"hours", "h"} & said else 1.0


def _trips(
    entries: list[_Entry], grid: Grid, names: _Names, unit: float, faults: list[Fault], warn: Warn
) -> Trips:
    mark = decimal_mark(decimal_marks(entry[3] for entry in entries), grid.delimiter)
    trips: Trips = {}
    gaps = 0
    for number, first, second, cell in entries:
        origin, end = names.take(first, number), names.take(second, number)
        try:
            if not (first and second):
                raise CellError("A time has no site's name beside it or above it.", "Add it.")
            if origin is None or end is None or origin == end or cell is None:
                continue
            if isinstance(cell, str) and not cell[0].isdigit() and fold(cell) in _NO_TIME:
                gaps += 1
                continue
            if (origin, end) in trips:
                raise CellError("This trip is given twice.", "Keep one.")
            trips[origin, end] = hours = read_duration(cell, mark, unit)
            if not 0 <= hours <= MAX_HOURS:
                raise CellError(
                    f"{hours:g} hours is not possible.", "Correct it, or empty the cell."
                )
        except CellError as error:
            faults.append(
                Fault(error.problem, error.mend, grid.name, number, f"{first} to {second}")
            )
            if len(faults) > MAX_FAULTS:
                break
    if gaps:
        warn(f"Cells marked as having no time, and treated as empty: {gaps:,}.")
    return trips


def _check_scale(scenario: Scenario, trips: Trips, warn: Warn) -> None:
    estimates = np.array(Travel(scenario.replace(travel_times=())).trips(list(trips)))
    given = np.fromiter(trips.values(), float)[estimates > 0]
    if zeros := int((given == 0).sum()):
        warn(
            f"Trips between different places that take no time: {zeros:,}. Empty a cell to skip it."
        )
    if given.size and (ratio := np.median(given / estimates[estimates > 0])) > _UNLIKELY_RATIO:
        warn(f"The times are about {ratio:,.0f} times what distance suggests. Are they minutes?")
