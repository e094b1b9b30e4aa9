"""Bring listed sites into a scenario."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Literal

from solver.files.cells import CellError, as_text, tidy, usable
from solver.files.headings import unit_of
from solver.files.lists.listing import Listing
from solver.files.lists.sites import ListedSite
from solver.files.numbers import decimal_mark, decimal_marks, read_number
from solver.files.times import clock_mender, read_duration, read_hour
from solver.model.edits import APPROXIMATE, TOWN_CENTRE, Changes, edit_table
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.rule_cells import ITEM, SKILLS
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_ROWS, capped

_LONGEST_NAME = 200
_NO_SKILL = ("", "-", "–", "—", "none", "no", "n/a", "na", "any")


@dataclass(frozen=True)
class Fill:
    """A value from `column`, or `default` where there is no column or its cell is empty."""

    default: float
    column: str | None = None


def add_sites(
    scenario: Scenario,
    listing: Listing,
    sites: Sequence[ListedSite],
    table: Literal["hospitals", "dcs"],
    fills: Mapping[str, Fill],
    *,
    items: Sequence[str] = (),
    skills: str | None = None,
    replacing: bool = False,
    forgiving: bool = False,
    warn: Warn = ignore,
) -> Scenario:
    """The scenario with these sites, or `InputError` with the list's own row numbers.

    Each column in `items` holds the units that hospitals need of the item that heads it, and the
    column `skills` what their teams must have.
    `replacing` removes the table's other sites; one that is listed again keeps its route, batches
    and other values. With `forgiving`, an unusable cell takes the default.
    """
    present = {site.name: site for site in getattr(scenario, table)}
    if not scenario.geographic and (not replacing or len(present) < len(scenario.sites)):
        raise refusal(
            "This scenario is on a plane (x and y), and the list has latitudes and longitudes.",
            "Start from an empty map, and import the list there.",
        )
    if (total := len(sites) + (0 if replacing else len(present))) > MAX_ROWS[table]:
        problem = f"That would make {total:,}, and the limit is {MAX_ROWS[table]:,}."
        raise refusal(problem, "Keep fewer rows, by a filter or an area.", table)

    taken = scenario.sites.keys() - (present.keys() if replacing else set())
    names = _unique_names(listing, sites, taken, "Hospital" if table == "hospitals" else "DC")
    rows: list[dict[str, Any]] = [
        site_row(name, site) for name, site in zip(names, sites, strict=True)
    ]
    if renamed := sum(name != site.name for name, site in zip(names, sites, strict=True)):
        warn(f"Names made or numbered, as they were blank or already used: {renamed:,}.")
    faults: list[Fault] = []
    noted, item = None if forgiving else faults, _one_spelling(filter(None, scenario.items))
    fills = {**fills, **{ITEM + item(column): Fill(0, column) for column in items}}
    cells: dict[str, Sequence[Any]] = {
        key: _values(scenario, listing, sites, key, fill, noted, warn)
        for key, fill in fills.items()
    }
    if skills:
        cells[SKILLS] = _skills(scenario, listing, sites, skills, faults)
    for key, values in cells.items():
        for row, value in zip(rows, values, strict=True):
            row[key] = value
    if faults:
        raise InputError(capped(sorted(faults, key=lambda fault: fault.row or 0)))

    changed = {row["name"]: row for row in rows if row["name"] in present}
    added = [row for row in rows if row["name"] not in present]
    gone = [name for name in present if name not in changed] if replacing else []
    try:
        return edit_table(scenario, table, Changes(changed, added, gone))
    except InputError as error:
        places = {name: listing.locate(site.row) for name, site in zip(names, sites, strict=True)}
        found = (
            (fault, places.get(fault.name or "", (listing.name, None))) for fault in error.faults
        )
        heads = {key: fill.column for key, fill in fills.items()} | {SKILLS: skills}
        raise InputError(
            replace(f, table=at[0], row=at[1], column=heads.get(f.column or "") or f.column)
            for f, at in found
        ) from None


def site_row(name: str, site: ListedSite) -> dict[str, Any]:
    """A site that was placed by its town says so in a column of its own."""
    mark = TOWN_CENTRE + site.town if site.town else None
    return {"name": name, "lat": site.lat, "lon": site.lon, "x": None, "y": None, APPROXIMATE: mark}


def _unique_names(
    listing: Listing, sites: Sequence[ListedSite], taken: Iterable[str], kind: str
) -> list[str]:
    """The first of a name keeps it, and no made name takes one that the list has further down."""
    used, names = set(taken), []
    listed = {site.name for site in sites}
    numbers: dict[str, count[int]] = {}
    for site in sites:
        name = stem = (
            site.name[:_LONGEST_NAME].strip() or f"{kind} in row {listing.locate(site.row)[1]}"
        )
        while name in used or (name != site.name and name in listed):
            name = f"{stem} ({next(numbers.setdefault(stem, count(2)))})"
        used.add(name)
        names.append(name)
    return names


def _values(
    scenario: Scenario,
    listing: Listing,
    sites: Sequence[ListedSite],
    key: str,
    fill: Fill,
    faults: list[Fault] | None,
    warn: Warn,
) -> list[float]:
    if fill.column is None:
        return [fill.default] * len(sites)
    notes: list[str] = []
    read = column_reader(scenario, listing, key, fill.column, notes.append)
    values, defaulted = [], 0
    for site in sites:
        cell, value = listing.cell(site.cells, fill.column), None
        try:
            value = None if cell is None else read(cell)
            # Registers write -999 for "unknown". A due time may be a little in the past.
            if value is not None and (value <= -999 if key == "due" else value < 0):
                raise CellError(f"{value:g} is negative.", "Correct it, or use the default for it.")
        except CellError as error:
            value = None
            if faults is not None:
                place = *listing.locate(site.row), site.name, fill.column
                faults.append(Fault(error.problem, error.mend, *place))
        # An item's column is empty for every hospital that needs none.
        defaulted += value is None and not (cell is None and key.startswith(ITEM))
        values.append(fill.default if value is None else value)
    if defaulted:
        warn(f'Rows with no usable "{fill.column}", which get {fill.default:g}: {defaulted:,}.')
    for note in list(dict.fromkeys(notes))[:3]:
        warn(note)
    return values


def _skills(
    scenario: Scenario,
    listing: Listing,
    sites: Sequence[ListedSite],
    column: str,
    faults: list[Fault],
) -> list[list[str]]:
    skill, found = _one_spelling(row.skill for row in scenario.skills), []
    for site in sites:
        try:
            parts = re.split(r"[,;|\n]", as_text(usable(listing.cell(site.cells, column))))
        except CellError as error:
            parts = []
            faults.append(
                Fault(error.problem, error.mend, *listing.locate(site.row), site.name, column)
            )
        found.append([skill(part) for part in parts if tidy(part).casefold() not in _NO_SKILL])
    return found


def _one_spelling(known: Iterable[str]) -> Callable[[str], str]:
    """Names that differ only in case or spaces are spelt like the first of them."""
    first = {tidy(name).casefold(): name for name in known}
    return lambda name: first.setdefault(tidy(name).casefold(), tidy(name))


def column_reader(
    scenario: Scenario, listing: Listing, key: str, column: str, warn: Warn
) -> Callable[[object], float]:
    """How to read the column's cells as a `due` time, a `service_time` or any other number."""
    # Coordinates show the file's decimal mark where the column itself does not.
    others = (cell for row in listing.sample_rows for cell in row)
    marks = decimal_marks(listing.column(column)) or decimal_marks(others)
    mark, unit = decimal_mark(marks, listing.delimiter), unit_of(column)
    if key == "due":
        clock = clock_mender(listing.column(column))
        return lambda cell: read_hour(clock(cell), scenario.settings.start, mark, unit, warn)
    if key == "service_time":
        return lambda cell: read_duration(cell, mark, unit)
    return lambda cell: read_number(cell, mark)
