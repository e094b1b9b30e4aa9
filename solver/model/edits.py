"""Edits of a scenario. Each returns a new one, or raises `InputError` and changes nothing.

A new name or a deletion carries through to routes, batches, fixed DCs, travel times and rules.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.model.errors import Fault, InputError
from solver.model.references import NOUNS, OWNERS
from solver.model.rule_cells import SHIFT, plain_cells, set_rules, with_common_shift
from solver.model.scenario import Scenario
from solver.model.scenario_checks import TABLES, parse_fields

Row = dict[str, Any]
Tables = dict[str, Any]
# The column that marks a site which was placed by its town, and how that mark begins.
APPROXIMATE, TOWN_CENTRE = "approximate", "centre of "


@dataclass(frozen=True)
class Changes:
    """Changes to one table, made together, so that two rows can swap names.

    Rows are known by `row_key`, as they were before. None in a changed row empties that cell.
    A hospital's row may name a `team`, and then moves to the end of that team's route.
    A row may also set its own rules, with the cells of `rule_cells`.
    """

    changed: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    added: Sequence[Mapping[str, Any]] = ()
    deleted: Sequence[str] = ()


def row_key(table: str, row: Mapping[str, Any]) -> str:
    """What tells a row from the others in its table."""
    return repr((row["from"], row["to"])) if table == "travel_times" else row["name"]


def is_at_town_centre(row: Mapping[str, Any]) -> bool:
    return str(row.get(APPROXIMATE)).startswith(TOWN_CENTRE)


def edit_table(scenario: Scenario, table: str, changes: Changes) -> Scenario:
    """Kept rows stay in order, and added rows follow. Faults count rows in that order."""
    tables = _open(scenario)
    rows = {row_key(table, row): row for row in tables[table]}
    _require(rows, [*changes.changed, *changes.deleted], table)
    deleted = set(changes.deleted)
    kept = {
        key: _changed(row, changes.changed[key]) if key in changes.changed else row
        for key, row in rows.items()
        if key not in deleted
    }
    tables[table] = [*kept.values(), *map(plain_cells, changes.added)]
    typed = [*(changes.changed.get(key, {}) for key in kept), *changes.added]
    if table in NOUNS:
        # A blank name is a fault of its own row, and is not passed on to others.
        names = {old: row.get("name") or "" for old, row in kept.items() if row.get("name") != old}
        names = {old: new if str(new).strip() else None for old, new in names.items()}
        carry = _carry_batches if table == "batches" else _carry_through
        carry(tables, names | dict.fromkeys(deleted))
    faults = set_rules(tables, table, typed)
    if table == "hospitals":
        _follow_team_column(tables)
    elif table == "teams":
        _unlock_dropped(tables, scenario.unrouted)
    try:
        edited = _close(tables)
    except InputError as error:
        # A repeated name also breaks what it was carried to, and that needs no mend of its own.
        causes = [f for f in error.faults if f.table == table or f.column == "name"]
        faults[:0] = causes or error.faults
    if faults:
        raise InputError(faults)
    return edited


def add(scenario: Scenario, table: str, row: Mapping[str, Any]) -> Scenario:
    return edit_table(scenario, table, Changes(added=[row]))


def change(scenario: Scenario, table: str, name: str, fields: Mapping[str, Any]) -> Scenario:
    """Set some cells of a row. A new position moves the site, and a new name renames it."""
    return edit_table(scenario, table, Changes(changed={name: fields}))


def delete(scenario: Scenario, table: str, name: str) -> Scenario:
    """A DC takes its batches with it, and the hospitals fixed to it are open to any DC again."""
    return edit_table(scenario, table, Changes(deleted=[name]))


def visit(scenario: Scenario, team: str, hospital: str, after: str | None = None) -> Scenario:
    """Put a hospital on a team's route, and take it off any other.

    It follows the stop named by `after`, or comes first if that is the team itself, or else last.
    Locks bind the solver, not the planner.
    """
    tables = _open(scenario)
    teams = {row["name"]: row for row in tables["teams"]}
    _require(teams, [team], "teams")
    for row in teams.values():
        row["route"] = [stop for stop in row["route"] if stop != hospital]
    route = teams[team]["route"]
    places = {name: place for place, name in enumerate([team, *route])}
    route.insert(places.get(after, len(route)), hospital)
    return _close(tables)


def assign(scenario: Scenario, teams: Mapping[str, str | None]) -> Scenario:
    """Move each hospital to the end of a team's route, or with None off its route."""
    changed = {hospital: {"team": team} for hospital, team in teams.items()}
    return edit_table(scenario, "hospitals", Changes(changed))


def change_settings(scenario: Scenario, fields: Mapping[str, Any]) -> Scenario:
    """Set settings, the scenario's `name` and `description`, and the `SHIFT` of every team."""
    tables = _open(scenario)
    for key, value in plain_cells(fields).items():
        (tables if key in ("name", "description") else tables["settings"])[key] = value
    if SHIFT in fields:
        tables["shifts"] = with_common_shift(tables["shifts"], fields[SHIFT])
    return _close(tables)


def with_tables(scenario: Scenario, **tables: Any) -> Scenario:
    """Like `Scenario.replace`, but the rules of the sites and batches that are gone go too."""
    for table, (column, owners) in OWNERS.items():
        names = {row.name for t in owners for row in tables.get(t, getattr(scenario, t))} | {None}
        rows = tables.get(table, getattr(scenario, table))
        tables[table] = [row for row in rows if getattr(row, column) in names]
    return scenario.replace(**tables)


class _Stored(dict[str, Any]):
    """A row as the scenario holds it. It is never changed: `row | cells` makes a plain row."""

    __slots__ = ("entity",)
    entity: object


def _changed(row: Row, cells: Mapping[str, Any]) -> Row:
    """A site that is moved is no longer at the centre of its town."""
    new = row | plain_cells(cells)
    moved = any(new.get(key) != row.get(key) for key in ("lat", "lon"))
    if moved and APPROXIMATE not in cells and is_at_town_centre(row):
        del new[APPROXIMATE]
    return new


def _open(scenario: Scenario) -> Tables:
    """The JSON form. Teams are plain rows, so that their routes can be changed in place."""
    tables: Tables = {table: [] for table in TABLES} | scenario.to_dict() | {"format": 2}
    for table in TABLES.keys() - {"teams"}:
        tables[table] = [_Stored(row) for row in tables[table]]
        for row, entity in zip(tables[table], getattr(scenario, table), strict=True):
            row.entity = entity
    return tables


def _close(tables: Tables) -> Scenario:
    """Parse only the rows that are new, as most of an edit's time would go on the others."""
    fresh = {t: [row for row in tables[t] if not isinstance(row, _Stored)] for t in TABLES}
    try:
        fields = parse_fields(tables | fresh)
    except InputError:
        # Only the whole scenario gives each fault its right row.
        return Scenario.from_dict(tables)
    for table in TABLES:
        parsed = iter(fields[table])
        fields[table] = [
            r.entity if isinstance(r, _Stored) else next(parsed) for r in tables[table]
        ]
    return Scenario(**fields)


def _require(rows: Mapping[str, object], keys: Iterable[str], table: str) -> None:
    problem, mend = "It is no longer there.", "It may have been renamed or deleted."
    if faults := [Fault(problem, mend, table, name=key) for key in keys if key not in rows]:
        raise InputError(faults)


def _carry_through(tables: Tables, names: Mapping[str, str | None]) -> None:
    """`names` maps a site's old name to its new one, or to None if it is gone."""
    if not names:
        return
    tables["hospitals"] = [
        row | {"dc": names[row["dc"]]} if row.get("dc") in names else row
        for row in tables["hospitals"]
    ]
    lost = [row["name"] for row in tables["batches"] if not names.get(row["dc"], row["dc"])]
    _carry_batches(tables, dict.fromkeys(lost))
    owners = [(table, column) for table, (column, _) in OWNERS.items() if table != "contents"]
    for table, column in [
        ("batches", "dc"),
        ("travel_times", "from"),
        ("travel_times", "to"),
        *owners,
    ]:
        tables[table] = _following(tables[table], column, names)
    for team in tables["teams"]:
        team["route"] = [new for stop in team.get("route") or () if (new := names.get(stop, stop))]


def _carry_batches(tables: Tables, names: Mapping[str, str | None]) -> None:
    tables["contents"] = _following(tables["contents"], "batch", names)


def _following(rows: list[Row], column: str, names: Mapping[str, str | None]) -> list[Row]:
    """The rows with new names in a column, less those whose name is gone."""
    return [
        row | {column: names[name]} if name in names else row
        for row in rows
        if (name := row.get(column, "")) not in names or names[name]
    ]


def _unlock_dropped(tables: Tables, unrouted_before: Iterable[str]) -> None:
    routed = (stop for team in tables["teams"] for stop in team.get("route") or ())
    unaffected = {*unrouted_before, *routed}
    tables["hospitals"] = [
        row if row["name"] in unaffected else row | {"locked": False} for row in tables["hospitals"]
    ]


def _follow_team_column(tables: Tables) -> None:
    """Turn `team` cells of hospitals into routes. A hospital taken off its route is unlocked."""
    routes = {team["name"]: team["route"] for team in tables["teams"]}
    current = {stop: team for team, route in routes.items() for stop in route}
    faults = []
    for number, hospital in enumerate(tables["hospitals"], 1):
        if "team" not in hospital:
            continue
        name, team = hospital.get("name"), hospital.pop("team") or None
        if team and team not in routes:
            problem, mend = f'There is no team named "{team}".', "Add that team, or name another."
            faults.append(Fault(problem, mend, "hospitals", number, name, "team"))
        elif name and team != current.get(name):
            if name in current:
                routes[current.pop(name)].remove(name)
            if team:
                routes[team].append(name)
            else:
                hospital.pop("locked", None)
    if faults:
        raise InputError(faults)
