"""A scenario as a workbook, with a note on every column."""

from collections.abc import Iterator

from solver.files.scenario_sheets import NOTES_SHEET
from solver.files.tables import TEXTS, flat_tables, own_columns, tables_of
from solver.files.xlsx_writer import Sheet, workbook_bytes
from solver.model.entities import ROAD_TABLES, Settings
from solver.model.scenario import Scenario

_WHEN = "Hours from time zero or, if settings has a start, a time such as 2026-03-11 18:30."
_SITE = {
    "name": "Required. No two hospitals, DCs or teams may share a name.",
    "lat": "Required. Latitude in degrees; south is negative. For a plane, use x and y instead.",
    "lon": "Required. Longitude in degrees; west is negative.",
}
_NOTES = {
    "settings": {
        "name": "The scenario's title.",
        "description": "Anything that its readers should know.",
        "speed": "Required. Km an hour, or plane units an hour.",
        "detour": "Road distance divided by straight distance. 1 if empty.",
        "sourcing": "split: a hospital may draw on several DCs. single: on only one.",
        "start": "The clock time of time zero, such as 2026-03-11 15:00. May be empty. "
        "A time zone may follow it, as in 2026-03-11 15:00 Asia/Tokyo.",
        "format": "1, or 2 to use the sheets shifts, skills, orders, contents and closures, to "
        "close a trip, or to leave a due time empty.",
    },
    "hospitals": {
        **_SITE,
        "demand": "Required. Units that must be there before work starts. 0 if it needs none.",
        "service_time": "Required. Hours that the team works there.",
        "due": f"Required. When work should be finished. {_WHEN}",
        "weight": "How much each late hour counts. 1 if empty.",
        "dc": "The only DC that may supply it. Empty if any may.",
        "team": "The team that visits it. Empty to let the solver choose.",
        "stop": "Its place on that team's route: 1, 2, 3 and so on.",
        "locked": "TRUE keeps it with its team when routes are optimised.",
    },
    "dcs": _SITE,
    "batches": {
        "name": "Required. No two batches may share a name.",
        "dc": "Required. The DC where it arrives.",
        "arrival": f"Required. When it can leave that DC. {_WHEN}",
        "quantity": "Required. Units in the batch.",
    },
    "teams": {
        **_SITE,
        "release": f"When it can leave its base; 0 if empty. {_WHEN}",
        "locked": "TRUE means that its route is never changed or added to.",
    },
    "travel_times": {
        "from": "A hospital, DC or team. List only trips that distance and speed get wrong.",
        "to": "Another site. A trip listed one way holds both ways.",
        "hours": "Hours that the trip takes.",
    },
    "shifts": {
        "team": "Empty for every team that has no row of its own.",
        "from": "Required. When its day begins, such as 07:00.",
        "to": "Required. When it stops to rest, such as 19:00.",
    },
    "skills": {
        "site": "Required. A team that has the skill, or a hospital that needs it.",
        "skill": "Required. One skill a row, such as surgery.",
    },
    "orders": {
        "hospital": "Required. The hospital that needs the item, besides its demand.",
        "item": "Required. Spelt as in contents.",
        "quantity": "Required. Units that must be there before work starts.",
    },
    "contents": {
        "batch": "Required. The batch that holds the item, besides its quantity.",
        "item": "Required. Spelt as in orders.",
        "quantity": "Required. Units of the item.",
    },
    "closures": {
        "site": "Required. A hospital where no work starts, or a DC that nothing leaves.",
        "until": f"Required. When it opens. {_WHEN}",
    },
}
_FORMAT_2_NOTES = {
    "hospitals": {
        "demand": "Units of the general supply. 0 if empty. Named items are in orders.",
        "due": f"When work should be finished. Empty if it is never late. {_WHEN}",
    },
    "batches": {
        "quantity": "Units of the general supply. 0 if empty. Named items are in contents."
    },
    "travel_times": {"hours": "Hours that the trip takes, or closed if it is never made."},
}
_CHOICES = {
    "dc": "=dcs!$A$2:$A$201",
    "team": "=teams!$A$2:$A$1001",
    "hospital": "=hospitals!$A$2:$A$5001",
    "batch": "=batches!$A$2:$A$10001",
}


def scenario_workbook(scenario: Scenario) -> bytes:
    return workbook_bytes(_sheets(scenario, scenario.format))


def guided_workbook(format: int) -> bytes:
    """Empty tables to fill in, after a sheet that explains each column."""
    rows = [
        [table if table in tables_of(format) else f"{table} (optional, format 2)", *note]
        for table in _NOTES
        for note in _notes(table, format).items()
    ]
    guide = Sheet(NOTES_SHEET, ["Sheet", "Column", "What to enter"], rows, prose=True)
    empty = Scenario(Settings(speed=40, detour=1.3), name="New scenario")
    return workbook_bytes([guide, *_sheets(empty, format)])


def _notes(table: str, format: int) -> dict[str, str]:
    return _NOTES.get(table, {}) | (_FORMAT_2_NOTES.get(table, {}) if format > 1 else {})


def _sheets(scenario: Scenario, format: int) -> Iterator[Sheet]:
    for table, headings, rows in flat_tables(scenario, format):
        if table in ROAD_TABLES and not rows:
            continue
        own = own_columns(table)
        # Text columns, so that a name typed as 007 or 3-11 is left alone.
        formats = dict.fromkeys(own.intersection(TEXTS), "@")
        choices = {key: source for key, source in _CHOICES.items() if key in own}
        notes = _notes(table, format)
        yield Sheet(table, headings, rows, formats, notes, choices, prose=table == "settings")
