"""Edits of a scenario. Each returns a new one, or raises `InputError` and changes nothing.

A new name or a deletion carries through to routes, batches, fixed DCs and travel times.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.errors import Fault, InputError
from solver.scenario import Scenario
from solver.scenario_checks import SITE_TABLES

Row = dict[str, Any]
Tables = dict[str, Any]


@dataclass(frozen=True)
class Changes:
    """Changes to one table, made together, so that two rows can swap names.

    Rows are known by `row_key`, as they were before. None in a changed row empties that cell.
    """

    changed: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    added: Sequence[Mapping[str, Any]] = ()
    deleted: Sequence[str] = ()


def row_key(table: str, row: Mapping[str, Any]) -> str:
    """What tells a row from the others in its table."""
    return repr((row["from"], row["to"])) if table == "travel_times" else row["name"]


def edit_table(scenario: Scenario, table: str, changes: Changes) -> Scenario:
    """Kept rows stay in order, and added rows follow. Faults count rows in that order."""
    tables = scenario.to_dict()
    rows = {row_key(table, row): row for row in tables[table]}
    _require(rows, [*changes.changed, *changes.deleted], table)
    deleted = set(changes.deleted)
    kept = {
        key: row | dict(changes.changed.get(key, {}))
        for key, row in rows.items()
        if key not in deleted
    }
    tables[table] = [*kept.values(), *map(dict, changes.added)]
    if table in SITE_TABLES:
        # A blank name is a fault of its own row, and is not passed on to others.
        names = {key: kept[key].get("name") or None for key in changes.changed if key in kept}
        names = {old: new for old, new in names.items() if new != old}
        _carry_through(tables, names | dict.fromkeys(deleted))
    return Scenario.from_dict(tables)


def add(scenario: Scenario, table: str, row: Mapping[str, Any]) -> Scenario:
    return edit_table(scenario, table, Changes(added=[row]))


def change(scenario: Scenario, table: str, name: str, fields: Mapping[str, Any]) -> Scenario:
    """Set some cells of a row. A new position moves the site, and a new name renames it."""
    return edit_table(scenario, table, Changes(changed={name: fields}))


def delete(scenario: Scenario, table: str, name: str) -> Scenario:
    """A DC takes its batches with it, and the hospitals fixed to it are open to any DC again."""
    return edit_table(scenario, table, Changes(deleted=[name]))


def set_routes(scenario: Scenario, routes: Mapping[str, Sequence[str]]) -> Scenario:
    """Give teams these routes, and take their hospitals off the other teams' routes.

    Locks bind the solver, not the planner. A hospital that is left on no route loses its lock.
    """
    tables = scenario.to_dict()
    _require({team.name: team for team in scenario.teams}, routes, "teams")
    taken = {stop for route in routes.values() for stop in route}
    for team in tables["teams"]:
        rest = [stop for stop in team["route"] if stop not in taken]
        team["route"] = list(routes.get(team["name"], rest))
    _unlock_dropped(tables, scenario.unrouted)
    return Scenario.from_dict(tables)


def change_settings(scenario: Scenario, fields: Mapping[str, Any]) -> Scenario:
    """Set settings, and the scenario's `name` and `description`."""
    tables = scenario.to_dict()
    for key, value in fields.items():
        (tables if key in ("name", "description") else tables["settings"])[key] = value
    return Scenario.from_dict(tables)


def _require(rows: Mapping[str, object], keys: Iterable[str], table: str) -> None:
    problem, mend = "It is no longer there.", "It may have been renamed or deleted."
    if faults := [Fault(problem, mend, table, name=key) for key in keys if key not in rows]:
        raise InputError(faults)


def _carry_through(tables: Tables, names: Mapping[str, str | None]) -> None:
    """`names` maps a site's old name to its new one, or to None if it is gone."""
    if not names:
        return

    def follow(rows: list[Row], *columns: str) -> list[Row]:
        moved = (row | {c: names.get(row[c], row[c]) for c in columns} for row in rows)
        return [row for row in moved if all(row[column] for column in columns)]

    tables["batches"] = follow(tables["batches"], "dc")
    tables["travel_times"] = follow(tables["travel_times"], "from", "to")
    for hospital in tables["hospitals"]:
        if hospital.get("dc") in names:
            hospital["dc"] = names[hospital["dc"]]
    for team in tables["teams"]:
        team["route"] = [new for stop in team.get("route", ()) if (new := names.get(stop, stop))]


def _unlock_dropped(tables: Tables, unrouted_before: Iterable[str]) -> None:
    unchanged = {*unrouted_before, *(stop for team in tables["teams"] for stop in team["route"])}
    for hospital in tables["hospitals"]:
        if hospital["name"] not in unchanged:
            hospital.pop("locked", None)
