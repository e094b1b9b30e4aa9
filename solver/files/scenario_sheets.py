"""Find a scenario's tables in sheets as people keep them: titles, other headings, blank rows."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import zip_longest
from pathlib import PurePosixPath
from typing import Any

from solver.files.cells import CellError, Verbatim, as_text, plain_value, quoted
from solver.files.grids import HEAD_ROWS, Grid, column_letter
from solver.files.headings import fold, meaning, priority_remark
from solver.files.numbers import read_number
from solver.files.scenario_remarks import rule_advice
from solver.files.table_reader import Origin, tables_to_scenario
from solver.files.tables import ABOUT, COLUMNS, SETTINGS, own_columns, tables_of
from solver.model.entities import FORMAT_2_TABLES, ROAD_TABLES
from solver.model.errors import Fault, InputError, Warn, refusal
from solver.model.references import SITE_TABLES, suggest
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_ROWS, OPTIONAL_IN_FORMAT_2, capped
from solver.model.wording import some_names

NOTES_SHEET = "notes"
_NAMES = {
    "settings": "settings, setting, parameters, ajustes, configuración, paramètres, einstellungen",
    "hospitals": "hospitals, hospital, hospitales, hôpitaux, hospitais, krankenhäuser, 病院",
    "dcs": "dcs, dc, distribution centres, distribution centers, depots, warehouses",
    "batches": "batches, batch, lotes, lots",
    "teams": "teams, team, medical teams, equipos, équipes, チーム",
    "travel_times": "travel times, travel time, travel, road times",
    "shifts": "shifts, shift, working hours",
    "skills": "skills, skill",
    "orders": "orders, order",
    "contents": "contents, content, batch contents",
    "closures": "closures, closure",
    "roads": "roads",
    "blocks": "blocks",
}
_TABLES = {fold(name): table for table, names in _NAMES.items() for name in names.split(",")}
_REQUIRED = {
    "hospitals": ("name", "demand", "service_time", "due"),
    "dcs": ("name",),
    "batches": ("name", "dc", "arrival", "quantity"),
    "teams": ("name",),
    "travel_times": ("from", "to", "hours"),
    **{table: COLUMNS[table] for table in FORMAT_2_TABLES},
    "shifts": ("from", "to"),
    "roads": ("extract",),
    "blocks": ("name",),
}
# Headings that mean a column only in a table of rules.
_RULE_HEADINGS = {
    "shifts": {
        "from": "start, starts, start time",
        "to": "end, ends, end time, until",
        "team": "team name, name",
    },
    "skills": {
        "site": "site, site name, name, team or hospital, team, hospital",
        "skill": "skill, skills",
    },
    "orders": {"hospital": "hospital, hospital name, site", "item": "item, item name, product"},
    "contents": {"batch": "batch, batch name", "item": "item, item name, product"},
    "closures": {
        "site": "site, site name, name, hospital, dc",
        "until": "until, until h, until hours, closed until, closed until h, reopens",
    },
}
_OWN_NAME = {"hospitals": "hospital", "dcs": "dc", "batches": "batch", "teams": "team"}
_MOST_SETTINGS = 1_000
_NO_COLUMN = "There is no such column."

Rows = list[dict[str, Any]]


def table_named(sheet: str, format: int = 1) -> str | None:
    """The table in a sheet or file of this name, such as "Travel times" or "Coast - teams"."""
    stem = re.sub(r"(?i).*[/\\]|\.(csv|tsv|txt)$", "", sheet)
    table = _TABLES.get(fold(stem.rpartition(" - ")[2]))
    return table if table in tables_of(format) else None


def sheets_to_scenario(sheets: Mapping[str, Callable[[int], Grid]], warn: Warn) -> Scenario:
    """`sheets` gives, for each name, a function that reads the sheet up to a number of rows."""
    faults: list[Fault] = []
    sheets = {name: cache(read) for name, read in sheets.items()}
    format = _stated_format(sheets)
    chosen = _choose(sheets, format, faults, warn)
    if not chosen:
        raise refusal(
            f"No table of a scenario was found. They are named {', '.join(tables_of(1))}.",
            "Start from the blank workbook. To bring in a list of sites, import it as a list.",
        )
    tables, origins = {}, {}
    unread = set()
    for table, name in chosen.items():
        try:
            grid = sheets[name](MAX_ROWS.get(table, _MOST_SETTINGS))
            read = _settings if table == "settings" else partial(read_table, format=format)
            tables[table], origins[table] = read(table, grid, faults)
        except InputError as error:
            faults += [replace(fault, table=table) for fault in error.faults]
            unread.add(table)
    # References into a table that could not be read would all be reported as broken.
    if unread - {"settings", "travel_times", *FORMAT_2_TABLES}:
        raise InputError(capped(faults))
    try:
        scenario = tables_to_scenario(tables, origins, warn)
    except InputError as error:
        told = {(f.table, f.column) for f in faults if f.problem == _NO_COLUMN}
        faults += [
            f for f in error.faults if f.table not in unread and (f.table, f.column) not in told
        ]
    if faults:
        raise InputError(capped(faults))
    for table, origin in origins.items():
        _remark_on_columns(table, origin, warn)
    return scenario


def _stated_format(sheets: Mapping[str, Callable[[int], Grid]]) -> int:
    """It decides which sheets are tables. A fault in it is reported with the other settings."""
    for name in (name for name in sheets if table_named(name) == "settings"):
        with suppress(InputError, CellError):
            for row in _settings("settings", sheets[name](_MOST_SETTINGS), [])[0]:
                if row["setting"] == "format" and row["value"] is not None:
                    return 2 if read_number(row["value"], None) == 2 else 1
    return 1


def _remark_on_columns(table: str, origin: Origin, warn: Warn) -> None:
    """A column of the planner's own may have been meant as one that was left at its default."""
    headings = origin.headings
    if table == "hospitals" and (remark := priority_remark(headings.get("weight", ""))):
        warn(f"{table}: {remark}")
    extras = [key for key in headings if key not in own_columns(table)]
    # Those that look like rules get a warning each, with advice.
    extras = [
        quoted(key) for key in extras if table in FORMAT_2_TABLES or not rule_advice(table, key)
    ]
    known = SETTINGS if table == "settings" else COLUMNS[table]
    absent = [key for key in known if key not in headings and key not in ABOUT]
    if extras:
        missing = f" Not given: {', '.join(absent)}." if absent else ""
        warn(f"{table}: Kept, but with no effect on plans: {some_names(extras)}.{missing}")
    if table == "hospitals" and headings and "due" in absent and not extras:
        warn(f"{table}: There is no due column, so no hospital is ever late.")


def _choose(names: Iterable[str], format: int, faults: list[Fault], warn: Warn) -> dict[str, str]:
    chosen: dict[str, str] = {}
    others = []
    for name in names:
        table = table_named(name, 2)
        if table is None or (format == 1 and table in ROAD_TABLES):
            others.append(name)
        elif table not in tables_of(format):
            warn(
                f'"{name}" was not read, as the file is in format 1. To switch it on, set format '
                "to 2 in the settings table."
            )
        elif chosen.setdefault(table, name) != name:
            problem = f'It is given twice, as "{chosen[table]}" and "{name}".'
            faults.append(Fault(problem, "Keep one.", table))
    absent = [table for table in tables_of(format) if table not in (*chosen, *ROAD_TABLES)]
    for name in others:
        stem = PurePosixPath(name).stem
        inside = [table for table in absent if fold(table) in fold(stem)]
        if hint := suggest(inside[0] if inside else stem, absent, 0.75):
            faults.append(Fault(f'"{name}" is not a table of a scenario.', f"{hint} Rename it."))
        elif fold(name) != NOTES_SHEET:
            warn(f'"{name}" is not a table of a scenario, and was not read.')
    if not chosen and faults:
        raise InputError(faults)
    return chosen


def read_table(table: str, grid: Grid, faults: list[Fault], format: int = 1) -> tuple[Rows, Origin]:
    """The rows under the headings, by column. Problems of layout are added to `faults`."""
    if not grid.rows:
        return [], Origin()
    own = own_columns(table)
    known = [len(own & {*_keys(table, row)}) for _, row in grid.rows[:HEAD_ROWS]]
    if max(known) == 0:
        mend = f"Put a row above the data with: {', '.join(_REQUIRED[table])}."
        raise refusal("It has no headings that are known.", mend, table)
    at = known.index(max(known))
    (top, headings), body = grid.rows[at], grid.rows[at + 1 :]
    body = [(number, row) for number, row in body if row != headings and not is_tag_row(row)]
    keys = _keys(table, headings)

    used = {index for _, row in body for index, cell in enumerate(row) if cell is not None}
    for index, key in enumerate(keys):
        if key and index in used and keys.index(key) != index:
            problem = f"Columns {column_letter(keys.index(key))} and {column_letter(index)} are"
            faults.append(Fault(f'{problem} both "{key}".', "Keep one.", table, top))
    optional = OPTIONAL_IN_FORMAT_2.get(table, {}) if format > 1 else {}
    faults += [
        Fault(_NO_COLUMN, f"Add it to the headings in row {top}.", table, column=key)
        for key in _REQUIRED[table]
        if body and key not in keys and key not in optional
    ]

    rows = []
    for number, cells in body:
        row: dict[str, Any] = {}
        for index, cell in enumerate(cells):
            if cell is None:
                continue
            if index < len(keys) and (key := keys[index]):
                row.setdefault(key, cell if key in own else _extra(cell, grid))
            else:
                problem = f"{quoted(cell)} is in column {column_letter(index)}, with no heading."
                mend = "Add a heading, or remove it."
                if grid.delimiter:
                    mend += f' A cell that holds "{grid.delimiter}" must be in quotes.'
                faults.append(Fault(problem, mend, table, number, as_text(row.get("name"))))
                break
        rows.append(row)
    named = {key: as_text(headings[index]) for index, key in enumerate(keys) if index in used}
    blank = {key: key for key in keys if key in own}
    return rows, Origin([number for number, _ in body], grid.delimiter, blank | named)


def is_tag_row(row: list[Any]) -> bool:
    """Whether these are HXL tags, such as `#geo +lat`, which humanitarian data puts on top."""
    cells = [as_text(cell) for cell in row if cell is not None]
    return len(cells) > 1 and all(cell[:1] == "#" and cell[1:2].isalpha() for cell in cells)


def _keys(table: str, headings: list[Any]) -> list[str]:
    """Each heading's column. Exact names win, so that our own extra columns stay extra."""
    texts = [as_text(cell) for cell in headings]
    taken = set(texts)
    free = own_columns(table) - taken
    meant = [meaning(text)[0] for text in texts]
    if table in SITE_TABLES:
        if {"x", "y"} <= taken and not {"lat", "lon"} & taken:
            free -= {"lat", "lon"}
        elif {"lat", "lon"} <= set(meant):
            free -= {"x", "y"}
    if table in _RULE_HEADINGS:
        local = {
            fold(word): key
            for key, words in _RULE_HEADINGS[table].items()
            for word in words.split(",")
        }
        meant = [local.get(fold(text), key) for text, key in zip(texts, meant, strict=True)]
    own_name = _OWN_NAME.get(table, "")
    if own_name and "name" not in meant:
        titles = own_name, f"{own_name}name", "site", "sitename", "facility", "facilityname"
        meant = ["name" if fold(t) in titles else key for t, key in zip(texts, meant, strict=True)]
    return [key if key and key in free else text for text, key in zip(texts, meant, strict=True)]


def _extra(cell: Any, grid: Grid) -> Any:
    untyped = grid.delimiter and isinstance(cell, str) and not isinstance(cell, Verbatim)
    return plain_value(cell) if untyped else cell


def _setting_lines(grid: Grid) -> list[tuple[int, list[Any]]]:
    """Each setting as a row that starts with its key and its value.

    They run down two columns, with or without headings, or else across two rows.
    """
    meant = [[meaning(as_text(cell))[0] for cell in row] for _, row in grid.rows]
    for at, keys in enumerate(meant):
        body = grid.rows[at + 1 :]
        if "value" in keys and len(keys) > 1 and ("setting" in keys or "speed" not in keys):
            value = keys.index("value")
            key = keys.index("setting") if "setting" in keys else abs(value - 1)
            if "setting" in keys or any("speed" in later for later in meant[at:]):
                # Other columns that have a heading are remarks.
                padded = [(number, row + [None] * len(keys)) for number, row in body]
                return [(n, [row[key], row[value], *row[len(keys) :]]) for n, row in padded]
        if (
            "speed" in keys
            and len(body) == 1
            and all(map(_is_word, filter(None, grid.rows[at][1])))
        ):
            return [(body[0][0], list(pair)) for pair in zip_longest(grid.rows[at][1], body[0][1])]
    first = next((at for at, keys in enumerate(meant) if {*keys} & {*SETTINGS}), 0)
    lines = grid.rows[first:]
    margin = min((next(i for i, c in enumerate(r) if c is not None) for _, r in lines), default=0)
    return [(number, row[margin:]) for number, row in lines]


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and cell[0].isalpha()


def _settings(table: str, grid: Grid, faults: list[Fault]) -> tuple[Rows, Origin]:
    lines = _setting_lines(grid)
    exact = {as_text(row[0]) for _, row in lines}
    rows = []
    for number, cells in lines:
        name, value, *rest = *cells, None, None
        key = as_text(name)
        if (known := meaning(key)[0]) in SETTINGS and known not in exact:
            key = str(known)
        if rest[0] is not None:
            problem = f"{quoted(rest[0])} follows the value, in a cell of its own."
            mend = "Remove it, or put the whole value in quotes."
            faults.append(Fault(problem, mend, table, number, column=key))
        rows.append({"setting": key, "value": value if key in SETTINGS else _extra(value, grid)})
    keys = {as_text(row["setting"]): as_text(row["setting"]) for row in rows}
    return rows, Origin([number for number, _ in lines], grid.delimiter, keys)
