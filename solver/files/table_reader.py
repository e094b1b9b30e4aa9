"""Flat tables, with cells as people type them, into a scenario."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from solver.files.cells import CellError, as_text, is_total, quoted, speller, usable
from solver.files.headings import fold, meaning
from solver.files.numbers import decimal_mark, decimal_marks, read_number
from solver.files.positions import read_degrees
from solver.files.tables import ABOUT, COLUMNS, TEXTS, own_columns
from solver.files.times import (
    clock_mender,
    read_duration,
    read_hour,
    read_moment,
    read_time_of_day,
    read_trip,
)
from solver.model.errors import Fault, InputError, Warn, ignore
from solver.model.references import MAX_SUGGESTIONS, SITE_TABLES, Tables, row_label, suggest
from solver.model.row_checks import filled
from solver.model.scenario import Scenario
from solver.model.scenario_checks import TABLES, capped, size_faults
from solver.model.spelling import misspellings

_NUMBERS = (
    *("x", "y", "demand", "weight", "stop", "quantity"),
    *("speed", "detour", "format", "slowdown"),
)
_MOMENTS = ("due", "arrival", "release", "until")
_NUMERIC = frozenset(("lat", "lon", "service_time", "hours", *_NUMBERS, *_MOMENTS))
_YES = "true yes y x 1 locked si sim oui ja wahr vrai verdadero verdadeiro vero waar истина"
_NO = "false no n 0 nao non nein nee falsch faux falso onwaar ложь"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


@dataclass(frozen=True)
class Origin:
    """Where a table came from: its rows' numbers, its separator, and each column's heading."""

    rows: Sequence[int] = ()
    delimiter: str = ""
    headings: Mapping[str, str] = field(default_factory=dict)

    def unit(self, key: str) -> float:
        """The hours in a column's unit."""
        return meaning(self.headings.get(key, ""))[1]


def tables_to_scenario(
    tables: Tables, origins: Mapping[str, Origin] | None = None, warn: Warn = ignore
) -> Scenario:
    """Build the scenario, or raise `InputError` with every problem.

    Cells may be text as people type it, or clock times. Blank rows are passed over.
    Faults count rows from 1, unless `origins` numbers them.
    """
    return _Reader(tables, origins or {}, warn).scenario()


class _Reader:
    def __init__(self, tables: Tables, origins: Mapping[str, Origin], warn: Warn) -> None:
        self.warn = warn
        self.faults: list[Fault] = []
        self.origins = defaultdict(Origin, origins)
        self.rows: dict[str, list[dict[str, Any]]] = {}
        self.numbers: dict[str, list[int]] = {}
        for table in COLUMNS:
            given = tables.get(table, ())
            numbers = self.origins[table].rows or range(1, len(given) + 1)
            kept = [pair for pair in zip(numbers, map(filled, given), strict=True) if pair[1]]
            self.numbers[table] = [number for number, _ in kept]
            self.rows[table] = [row for _, row in kept]
        self.setting_rows: dict[str | None, int] = {}
        self.rows["settings"] = [self._settings()]
        self.start: datetime | None = None

    def scenario(self) -> Scenario:
        if too_large := list(size_faults({table: self.rows[table] for table in TABLES})):
            raise InputError(too_large)
        with suppress(CellError):
            self.start = read_moment(self.rows["settings"][0].get("start"))
        for table, mark in self._marks().items():
            self._read_cells(table, mark)
        self._respell()
        self._routes()
        if "due" in self.origins["hospitals"].headings or not self.origins["hospitals"].headings:
            # The column is there, so an empty cell is no sign that another column was meant.
            self.rows["hospitals"] = [{"due": None} | row for row in self.rows["hospitals"]]

        (settings,) = self.rows["settings"]
        about = {key: settings.pop(key) for key in ABOUT if key in settings}
        try:
            scenario = Scenario.from_dict({**self.rows, **about, "settings": settings})
        except InputError as error:
            told = {(fault.table, fault.row, fault.column) for fault in self.faults}
            found = map(self._renumbered, error.faults)
            self.faults += [f for f in found if (f.table, f.row, f.column) not in told]
        if self.faults:
            order: dict[str | None, int] = {table: rank for rank, table in enumerate(COLUMNS)}
            self.faults.sort(key=lambda fault: (order.get(fault.table, 9), fault.row or 0))
            raise InputError(capped(self.faults))
        for slip in misspellings(scenario):
            self.warn(str(self._renumbered(slip)))
        return scenario

    def _settings(self) -> dict[str, Any]:
        settings = {}
        for number, row in zip(self.numbers["settings"], self.rows["settings"], strict=True):
            key = as_text(row.get("setting"))
            if not key or key in self.setting_rows:
                problem = "It is set twice." if key else "This value has no setting."
                mend = "Name it, or remove the row." if not key else "Keep one row."
                self.faults.append(Fault(problem, mend, "settings", number, column=key or None))
            else:
                self.setting_rows[key] = number
                settings[key] = row.get("value")
        return filled(settings)

    def _marks(self) -> dict[str, str | None]:
        """A table that does not show its decimal mark follows those that were saved like it."""
        proven = {
            table: decimal_marks(row[key] for row in rows for key in row.keys() & _NUMERIC)
            for table, rows in self.rows.items()
        }
        pooled: defaultdict[str, set[str]] = defaultdict(set)
        for table, marks in proven.items():
            pooled[self.origins[table].delimiter] |= marks
        delimiters = {table: self.origins[table].delimiter for table in proven}
        return {t: decimal_mark(proven[t] or pooled[d], d) for t, d in delimiters.items()}

    def _read_cells(self, table: str, mark: str | None) -> None:
        own, origin = own_columns(table), self.origins[table]
        units = {key: origin.unit(key) for key in own}
        kinds = {key: key for key in own}
        if table == "shifts":
            kinds |= dict.fromkeys(("from", "to"), "time of day")
        notes: list[str] = []
        for key in own.intersection(_MOMENTS):
            timed = [row for row in self.rows[table] if key in row]
            clock = clock_mender(row[key] for row in timed)
            for row in timed:
                row[key] = clock(row[key])
        for index, row in enumerate(self.rows[table]):
            for key, cell in list(row.items()):
                try:
                    kind = kinds.get(key)
                    row[key] = self._cell(kind, usable(cell), mark, units.get(key, 1), notes.append)
                except CellError as error:
                    self._fault(table, index, key, error.problem, error.mend)
                    # A stand-in, so that the cell is not also reported as missing.
                    row[key] = 0
                if key == "name" and is_total(as_text(cell)):
                    notes.append("It looks like a row of totals, and was read like any other.")
                while notes:
                    self.warn(str(self._placed(table, index, key, notes.pop(0), "")))

    def _cell(self, key: str | None, cell: Any, mark: str | None, unit: float, warn: Warn) -> Any:
        if key in TEXTS:
            return as_text(cell)
        if key in ("lat", "lon"):
            return read_degrees(cell, key)
        if key in _NUMBERS:
            number = read_number(cell, mark)
            return int(number) if key == "format" and number.is_integer() else number
        if key == "time of day":
            return read_time_of_day(cell)
        if key == "service_time":
            return read_duration(cell, mark, unit)
        if key == "hours":
            return read_trip(cell, mark, unit)
        if key in _MOMENTS:
            return read_hour(cell, self.start, mark, unit, warn)
        if key == "start":
            return read_moment(cell)
        if key == "locked":
            return read_flag(cell)
        return cell if isinstance(cell, int | float) else as_text(cell)

    def _respell(self) -> None:
        """Sheets from different programs can store the same name differently."""
        names = {t: {row["name"] for row in self.rows[t] if row.get("name")} for t in SITE_TABLES}
        site = speller(set().union(*names.values()))
        spell = {"dc": speller(names["dcs"]), "team": speller(names["teams"])}
        spell |= dict.fromkeys(("from", "to", "site", "hospital"), site)
        for key, table, column in (("batch", "batches", "name"), ("item", "contents", "item")):
            spell[key] = speller({row[column] for row in self.rows[table] if row.get(column)})
        skills = [row for row in self.rows["skills"] if row.get("site") in names["teams"]]
        spell["skill"] = speller({row["skill"] for row in skills if row.get("skill")})
        for table in TABLES:
            for key in spell.keys() & (("team",) if table == "shifts" else COLUMNS[table]):
                for row in self.rows[table]:
                    if row.get(key):
                        row[key] = spell[key](row[key])

    def _routes(self) -> None:
        """Hospitals without a stop number follow the numbered ones, in row order."""
        teams = {row["name"]: row for row in self.rows["teams"] if row.get("name")}
        for index, row in enumerate(self.rows["teams"]):
            if row.pop("route", None) is not None:
                mend = "Remove this column, and fill in the hospitals' team and stop."
                self._fault("teams", index, "route", "Routes are not read from here.", mend)
        stops: dict[str, dict[tuple[bool, float], str]] = defaultdict(dict)
        for index, row in enumerate(self.rows["hospitals"]):
            team, stop = row.pop("team", None), row.pop("stop", None)
            place = stop is None, index if stop is None else stop
            if team is None and stop is not None:
                mend = "Name its team, or clear the stop."
                self._fault("hospitals", index, "team", "It has a stop but no team.", mend)
            elif team and team not in teams:
                hint = suggest(team, teams) if len(self.faults) < MAX_SUGGESTIONS else ""
                mend = hint or "Add that team, or name another."
                self._fault("hospitals", index, "team", f'There is no team named "{team}".', mend)
            elif team and place in stops[team]:
                problem = f'Stop {stop:g} of "{team}" is already "{stops[team][place]}".'
                self._fault("hospitals", index, "stop", problem, "Give each stop its own number.")
            elif team and row.get("name"):
                stops[team][place] = row["name"]
        # A repeated name is reported where it stands, and not again for the route.
        placed: set[str] = set()
        for team, route in stops.items():
            names = dict.fromkeys(route[place] for place in sorted(route))
            teams[team]["route"] = [name for name in names if name not in placed]
            placed.update(names)

    def _fault(self, table: str, index: int, key: str, problem: str, mend: str) -> None:
        self.faults.append(self._placed(table, index, key, problem, mend))

    def _placed(self, table: str, index: int, key: str, problem: str, mend: str) -> Fault:
        name = None if table == "settings" else row_label(self.rows[table][index], table)
        return self._renumbered(Fault(problem, mend, table, index + 1, name, key))

    def _renumbered(self, fault: Fault) -> Fault:
        if fault.table == "settings":
            return replace(fault, row=self.setting_rows.get(fault.column))
        if fault.table and fault.row:
            return replace(fault, row=self.numbers[fault.table][fault.row - 1])
        return fault


def read_flag(cell: object) -> bool:
    if (flag := _FLAGS.get(fold(as_text(cell)))) is None:
        raise CellError(f"{quoted(cell)} is not a yes or no.", "Enter true or false.")
    return flag
