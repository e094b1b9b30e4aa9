"""A scenario as flat tables, for workbooks and CSV files.

Routes are the hospitals' `team` and `stop` columns. Settings are `setting` and `value` rows.
"""

from collections.abc import Iterator
from typing import Any

from solver.model.entities import FORMAT_2_TABLES
from solver.model.references import SITE_TABLES
from solver.model.scenario import Scenario

# A site's position comes after its name.
COLUMNS = {
    "settings": ("setting", "value"),
    "hospitals": (
        *("name", "demand", "service_time", "due", "weight"),
        *("dc", "team", "stop", "locked"),
    ),
    "dcs": ("name",),
    "batches": ("name", "dc", "arrival", "quantity"),
    "teams": ("name", "release", "locked"),
    "travel_times": ("from", "to", "hours"),
    "shifts": ("team", "from", "to"),
    "skills": ("site", "skill"),
    "orders": ("hospital", "item", "quantity"),
    "contents": ("batch", "item", "quantity"),
    "closures": ("site", "until"),
    "roads": ("extract", "digest", "slowdown"),
    "blocks": ("name", "lat", "lon", "area"),
}
ABOUT = ("name", "description", "format")
SETTINGS = ("name", "description", "speed", "detour", "sourcing", "start", "format")
TEXTS = (
    *("name", "dc", "team", "from", "to", "description"),
    *("site", "skill", "hospital", "item", "batch", "extract", "digest", "area"),
)


def tables_of(format: int) -> list[str]:
    """The tables that a file of this format may have."""
    return [table for table in COLUMNS if format > 1 or table not in FORMAT_2_TABLES]


def columns(table: str, geographic: bool = True) -> tuple[str, ...]:
    """A table's own columns, in order."""
    first, *rest = COLUMNS[table]
    position = ("lat", "lon") if geographic else ("x", "y")
    return (first, *position, *rest) if table in SITE_TABLES else COLUMNS[table]


def own_columns(table: str) -> frozenset[str]:
    """The columns, or for `settings` the keys, that the model reads. Others are kept as extras."""
    return frozenset(SETTINGS if table == "settings" else columns(table) + columns(table, False))


def scenario_to_tables(scenario: Scenario, format: int = 1) -> dict[str, list[dict[str, Any]]]:
    """Every row of a table has the same keys in the same order. Empty cells are None.

    `format` is the least to write.
    """
    format = max(format, scenario.format)
    data, geographic = scenario.to_dict(), scenario.geographic
    data["format"] = format
    hospitals = {row["name"]: row for row in data["hospitals"]}
    for team in data["teams"]:
        for stop, name in enumerate(team.pop("route"), 1):
            hospitals[name].update(team=team["name"], stop=stop)
    for row in (*data["hospitals"], *data["teams"]):
        row.setdefault("locked", False)

    settings = {key: data.get(key) for key in SETTINGS} | data["settings"]
    tables = {"settings": [{"setting": key, "value": value} for key, value in settings.items()]}
    for table in tables_of(format)[1:]:
        data.setdefault(table, [])
        keys = [*columns(table, geographic), *(key for row in data[table] for key in row)]
        blank = dict.fromkeys(keys)
        tables[table] = [blank | row for row in data[table]]
    return tables


def flat_tables(
    scenario: Scenario, format: int = 1
) -> Iterator[tuple[str, list[str], list[list[Any]]]]:
    """Each table's name, headings and rows."""
    for table, rows in scenario_to_tables(scenario, format).items():
        headings = list(rows[0] if rows else columns(table, scenario.geographic))
        yield table, headings, [list(row.values()) for row in rows]
