"""Checks between a scenario's rows: names, references and the kind of coordinates."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from solver.model.errors import Fault

SITE_TABLES = ("hospitals", "dcs", "teams")
# For each table of rules: the column that says whose rule it is, and the tables that it may name.
OWNERS = {
    "shifts": ("team", ("teams",)),
    "skills": ("site", ("hospitals", "teams")),
    "orders": ("hospital", ("hospitals",)),
    "contents": ("batch", ("batches",)),
    "closures": ("site", ("hospitals", "dcs")),
}
NOUNS = {"hospitals": "hospital", "dcs": "DC", "batches": "batch", "teams": "team"}
# A suggestion compares with every name, so only the first faults get one.
MAX_SUGGESTIONS = 20

Row = Mapping[str, Any]
Tables = Mapping[str, Sequence[Row]]


def suggest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str:
    """A question that offers the nearest choice, or "" if none is near."""
    folded = {_folded(choice): choice for choice in choices}
    close = get_close_matches(_folded(word[:500].strip()), folded, 1, cutoff)
    return f'Did you mean "{folded[close[0]]}"?' if close else ""


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _text(value: object) -> str | None:
    return str(value) if isinstance(value, str | int | float) else None


def row_label(row: Row, table: str = "") -> str | None:
    if table in OWNERS:
        return _text(row.get(OWNERS[table][0]))
    if "from" in row and "to" in row:
        return f"{row['from']} to {row['to']}"
    return _text(row.get("name"))


class References:
    """It takes raw rows too, and passes over their unreadable cells."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.names = {
            table: dict.fromkeys(name for row in tables[table] if (name := _text(row.get("name"))))
            for table in NOUNS
        }
        self.suggestions = 0

    def faults(self) -> Iterator[Fault]:
        yield from self._repeated_names(SITE_TABLES)
        yield from self._repeated_names(("batches",))
        yield from self._mixed_coordinates()
        yield from self._unknown_dcs()
        yield from self._routes()
        yield from self._travel_times()
        yield from self._unknown_owners()
        yield from self._repeated_shifts()

    def _rows(self, *tables: str) -> Iterator[tuple[Row, tuple[str, int, str | None]]]:
        for table in tables:
            for number, row in enumerate(self.tables.get(table, ()), 1):
                yield row, (table, number, row_label(row, table))

    def _mend(self, name: str, choices: Iterable[str], otherwise: str) -> str:
        self.suggestions += 1
        return (self.suggestions <= MAX_SUGGESTIONS and suggest(name, choices)) or otherwise

    def _repeated_names(self, tables: tuple[str, ...]) -> Iterator[Fault]:
        first: dict[str, str] = {}
        for _, (table, number, name) in self._rows(*tables):
            if name in first:
                problem = f"The name is already used in {first[name]}."
                yield Fault(problem, "Give each its own name.", table, number, name, "name")
            elif name:
                first[name] = table

    def _mixed_coordinates(self) -> Iterator[Fault]:
        rows = list(self._rows(*SITE_TABLES))
        globe = [place for row, place in rows if "lat" in row and "x" not in row]
        plane = [place for row, place in rows if "x" in row and "lat" not in row]
        kinds = sorted([(globe, "lat and lon"), (plane, "x and y")], key=lambda kind: len(kind[0]))
        (fewer, odd), (_, usual) = kinds
        for place in fewer:
            yield Fault(f"It uses {odd}, and other sites use {usual}.", f"Give {usual}.", *place)

    def _unknown_dcs(self) -> Iterator[Fault]:
        for row, place in self._rows("hospitals", "batches"):
            if (dc := _text(row.get("dc"))) and dc not in self.names["dcs"]:
                mend = self._mend(dc, self.names["dcs"], "Add that DC, or name another.")
                yield Fault(f'There is no DC named "{dc}".', mend, *place, "dc")

    def _routes(self) -> Iterator[Fault]:
        visited_by: dict[str, str | None] = {}
        for row, place in self._rows("teams"):
            route = row.get("route")
            for stop in filter(None, map(_text, route if isinstance(route, list | tuple) else ())):
                if stop not in self.names["hospitals"]:
                    mend = self._mend(stop, self.names["hospitals"], "Add it, or take it off.")
                    yield Fault(f'There is no hospital named "{stop}".', mend, *place, "route")
                elif stop in visited_by:
                    problem = f'"{stop}" is already on the route of "{visited_by[stop]}".'
                    yield Fault(problem, "Keep one visit.", *place, "route")
                else:
                    visited_by[stop] = place[2]

    def _travel_times(self) -> Iterator[Fault]:
        sites = {name: None for table in SITE_TABLES for name in self.names[table]}
        seen = set()
        for row, place in self._rows("travel_times"):
            pair = _text(row.get("from")), _text(row.get("to"))
            for column, site in zip(("from", "to"), pair, strict=True):
                if site and site not in sites:
                    mend = self._mend(site, sites, "Add that site, or remove the row.")
                    yield Fault(f'There is no site named "{site}".', mend, *place, column)
            if pair in seen and all(pair):
                yield Fault("This trip is listed twice.", "Keep one of the rows.", *place)
            seen.add(pair)

    def _unknown_owners(self) -> Iterator[Fault]:
        for table, (column, owners) in OWNERS.items():
            names = {name: None for owner in owners for name in self.names[owner]}
            wanted = " or ".join(NOUNS[owner] for owner in owners)
            for row, place in self._rows(table):
                if not (name := _text(row.get(column))) or name in names:
                    continue
                if other := next((t for t in NOUNS if name in self.names[t]), None):
                    problem, mend = f'"{name}" is a {NOUNS[other]}.', f"Name a {wanted}."
                    if (table, other) == ("closures", "teams"):
                        mend += " To hold a team back, set its release."
                else:
                    problem = f'There is no {wanted} named "{name}".'
                    mend = self._mend(name, names, "Add it, or remove the row.")
                yield Fault(problem, mend, *place, column)

    def _repeated_shifts(self) -> Iterator[Fault]:
        seen = set()
        for _, place in self._rows("shifts"):
            if (team := place[2]) in seen:
                problem = "This team has a shift already." if team else "Two rows name no team."
                yield Fault(problem, "A team has one shift a day: keep one row.", *place, "team")
            seen.add(team)
