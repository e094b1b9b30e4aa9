"""Travel times from a matrix labelled by name, or from a list of trips."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from solver.files.cells import CellError, Unreadable, as_text, csv_text
from solver.files.grids import Grid
from solver.files.headings import fold
from solver.files.numbers import decimal_mark, decimal_marks, read_number
from solver.files.sheets import open_sheets
from solver.files.times import read_duration
from solver.files.travel_layouts import Entry, Names, read_layout
from solver.model.entities import CLOSED, MAX_HOURS, TravelTime
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_FAULTS, MAX_ROWS, capped
from solver.model.travel import Travel

Trips = dict[tuple[str, str], float]
MAX_TRIPS = MAX_ROWS["travel_times"]
UNITS = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
_UNIT_NAMES = {1 / 3_600_000: "milliseconds", 24.0: "days"} | {h: n for n, h in UNITS.items()}
_TWICE = "This trip is given twice."
# How people and routers write that there is no way.
_NO_WAY = {CLOSED, "inf", "infinity", "infinite", "noroute", "noroad", "nopath", "unreachable"}
_NO_WAY |= {"impassable", "blocked", "zeroresults", "notfound", "routenotfound"}
_NO_VALUE = {"na", "nan", "null", "none", "x"}
# The largest whole numbers of a computer, as they look after a change of unit.
_LARGEST = [n / 10**k / unit for n in (2**31, 2**32) for k in range(4) for unit in (1, 60, 3600)]
# Times that are so many times what distance suggests are not hours, and then not minutes.
_NOT_HOURS, _NOT_MINUTES = 15, 600
# For each kilometre as the crow flies, seconds stay below the first and metres below the second.
_MOST_SECONDS, _MOST_METRES = 950, 10_000


def read_matrix(
    data: bytes,
    filename: str,
    scenario: Scenario,
    unit: float | None = None,
    warn: Warn = ignore,
    encoding: str | None = None,
) -> Trips:
    """Hours by (origin, destination), infinite if closed. A matrix has origins down its side.

    `unit` is the hours in one of the file's numbers. If None, the file's headings tell, or else
    it is 1 unless that is impossible. Raises `InputError` with every problem.
    """
    names, faults = Names(scenario), list[Fault]()
    grid = _best_sheet(data, filename, names, warn, encoding)
    layout = read_layout(grid, names, faults, warn)
    if len(layout.entries) > MAX_TRIPS + len(scenario.sites):
        raise refusal(f"It has more than the limit of {MAX_TRIPS:,} trips.", "Keep fewer sites.")
    mark = decimal_mark(decimal_marks(entry[3] for entry in layout.entries), grid.delimiter)
    entries = _ours(layout.entries, names, grid.name, faults)
    closed, entries = _closed_and_timed(entries, mark)
    if unit is None and layout.unit not in (None, 1):
        warn(f"As the file says, its numbers were read as {_UNIT_NAMES[layout.unit]}.")
    unit = unit or layout.unit or _unstated_unit(scenario, entries, mark, warn)
    trips = _trips(entries, mark, unit, grid.name, faults)
    for number, origin, end, _ in closed:
        if trips.setdefault((origin, end), math.inf) < math.inf:
            faults.append(Fault(_TWICE, "Keep one.", grid.name, number, f"{origin} to {end}"))
    names.report(grid.name, faults, warn)
    if faults:
        raise InputError(capped(sorted(faults, key=lambda fault: fault.row or 0)))
    if not trips:
        raise refusal("The file has no time between two of the scenario's sites.", "Fill some in.")
    _check_scale(scenario, trips, unit, warn)
    return trips


def with_trips(
    scenario: Scenario, trips: Mapping[tuple[str, str], float], *, keep: bool = True
) -> Scenario:
    """The scenario with these travel times, and with `keep` those it has for other pairs."""
    added = [TravelTime(*pair, hours) for pair, hours in trips.items()]
    if not keep:
        return scenario.replace(travel_times=added, roads=(), blocks=())
    # An old time for the way back would override a new one that is meant to hold both ways.
    back = {(end, origin): hours for (origin, end), hours in trips.items()}
    kept = [
        # Left out, the way back would be filled in from the roads again.
        row.replace(hours=back[pair]) if pair in back else row
        for row in scenario.travel_times
        if (pair := (row.origin, row.destination)) not in trips
        and (scenario.roads or pair not in back)
    ]
    return scenario.replace(travel_times=(*kept, *added))


def matrix_template(scenario: Scenario) -> bytes:
    """An empty CSV matrix with the scenario's names. Trips end only at hospitals."""
    headings = ["hours", *(hospital.name for hospital in scenario.hospitals)]
    return csv_text([headings, *([name] for name in scenario.sites)]).encode("utf-8-sig")


def _best_sheet(data: bytes, filename: str, names: Names, warn: Warn, encoding: str | None) -> Grid:
    sheets = open_sheets(data, filename, encoding=encoding, warn=warn)
    grids = [grid for read in sheets.values() if (grid := read(MAX_TRIPS)).rows]
    # Of a sheet of distances and one of times, or a list of sites, it is the one named for time.
    timely = ("time", "duration", "minutes", "hours", "seconds")
    best = max(
        grids,
        key=lambda grid: (
            bool(count := names.count_in(grid)) and any(word in fold(grid.name) for word in timely),
            count,
        ),
        default=None,
    )
    if best is None or not names.count_in(best):
        raise refusal(
            "None of the scenario's sites is named in the file.",
            "Put site names along the first row and down the first column.",
        )
    if len(grids) > 1:
        warn(f'The workbook has several sheets. "{best.name}" was read.')
    return best


def _ours(entries: list[Entry], names: Names, table: str, faults: list[Fault]) -> list[Entry]:
    """The filled entries between two of the scenario's sites, under those sites' own names."""
    ours = []
    for number, first, second, cell in entries:
        origin, end = names.take(first, number), names.take(second, number)
        if cell is not None and not (first and second) and len(faults) <= MAX_FAULTS:
            problem = "A time has no site's name beside it or above it."
            faults.append(Fault(problem, "Add it.", table, number, f"{first} to {second}"))
        elif origin and end and origin != end and cell is not None:
            ours.append((number, origin, end, cell))
    return ours


def _closed_and_timed(entries: list[Entry], mark: str | None) -> tuple[list[Entry], list[Entry]]:
    """The entries that say that there is no way, and those that give a time. A dash is neither."""
    closed, blank, timed = list[Entry](), list[Entry](), list[Entry]()
    for entry in entries:
        word = _word(entry[3])
        if word in _NO_WAY or (word is None and _is_stand_in(_number(entry[3], mark))):
            closed.append(entry)
        elif word != "":
            (blank if word in _NO_VALUE else timed).append(entry)
    # Half of a matrix that holds both ways is often filled with NA.
    pairs = {(origin, end) for _, origin, end, _ in timed}
    half = all((end, origin) in pairs for _, origin, end, _ in blank) and not any(
        (end, origin) in pairs for origin, end in pairs
    )
    return closed if half else closed + blank, timed


def _word(cell: Any) -> str | None:
    """A cell's letters, or None if it may be a number."""
    if isinstance(cell, Unreadable):
        return "na" if "#N/A" in cell.problem else None
    text = as_text(cell)
    return None if any(map(str.isdigit, text)) else "inf" if "∞" in text else fold(text)


def _number(cell: Any, mark: str | None) -> float:
    """NaN unless the cell is a bare number."""
    with suppress(CellError):
        return read_number(cell, mark)
    with suppress(ValueError, TypeError):
        return math.inf if float(cell) >= 1e300 else math.nan
    return math.nan


def _is_stand_in(number: float) -> bool:
    """Whether it is one of the numbers that routers write for no way."""
    if not number > 50_000:
        return number in (-1, -999, -9999)
    nines = (99_999, 999_999, 9_999_999, 99_999_999)
    return number >= 1e9 or number in nines or any(abs(number / n - 1) < 1e-6 for n in _LARGEST)


def _unstated_unit(scenario: Scenario, entries: list[Entry], mark: str | None, warn: Warn) -> float:
    numbers = {(origin, end): _number(cell, mark) for _, origin, end, cell in entries}
    ratio = _times_the_estimate(scenario, numbers)
    if ratio < _NOT_MINUTES:
        return 1.0
    settings = scenario.settings
    for_each_km = ratio * settings.detour / settings.speed if scenario.geographic else 0
    if for_each_km > _MOST_SECONDS:
        kind = "distances in metres" if for_each_km < _MOST_METRES else "milliseconds"
        raise refusal(
            f"The file names no unit, and its numbers look like {kind}.",
            "Give travel times, and choose their unit or write it in the first cell.",
        )
    warn("The file names no unit. Its numbers are too large for hours, and were read as seconds.")
    return UNITS["seconds"]


def _trips(
    entries: list[Entry], mark: str | None, unit: float, table: str, faults: list[Fault]
) -> Trips:
    trips: Trips = {}
    for number, origin, end, cell in entries:
        try:
            hours = read_duration(cell, mark, unit)
            if not 0 <= hours <= MAX_HOURS:
                raise CellError(f"{hours:g} hours is not possible.", "Correct it, or write closed.")
            if trips.setdefault((origin, end), hours) != hours:
                raise CellError(_TWICE, "Keep one.")
        except CellError as error:
            faults.append(Fault(error.problem, error.mend, table, number, f"{origin} to {end}"))
            if len(faults) > MAX_FAULTS:
                break
    return trips


def _estimates(scenario: Scenario, trips: Trips) -> Any:
    return np.array(Travel(scenario.replace(travel_times=())).trips(list(trips)))


def _times_the_estimate(scenario: Scenario, trips: Trips) -> float:
    """The usual ratio of these numbers to the hours that distance suggests. 1 if none tells."""
    estimates, given = _estimates(scenario, trips), np.fromiter(trips.values(), float)
    telling = (estimates > 0) & (given > 0) & (given < math.inf)
    return float(np.median(given[telling] / estimates[telling])) if telling.any() else 1.0


def _check_scale(scenario: Scenario, trips: Trips, unit: float, warn: Warn) -> None:
    given = np.fromiter(trips.values(), float)
    if zeros := int(((given == 0) & (_estimates(scenario, trips) > 0)).sum()):
        warn(
            f"Trips between different places that take no time: {zeros:,}. "
            "Empty a cell to skip it, or write closed."
        )
    ratio = _times_the_estimate(scenario, trips)
    if ratio > _NOT_HOURS:
        likely = "minutes" if ratio / unit < _NOT_MINUTES else "seconds"
        warn(f"The times are about {ratio:,.0f} times what distance suggests. Are they {likely}?")
    elif unit < 1 and ratio < 1 / _NOT_HOURS:
        warn(f"The times are about {1 / ratio:,.0f} times too short. Check the unit.")
