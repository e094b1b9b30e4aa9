"""A scenario as a workbook, with a note on every column."""

from collections.abc import Iterator

from solver.files.scenario_sheets import NOTES_SHEET
from solver.files.tables import TEXTS, flat_tables
from solver.files.xlsx_writer import Sheet, workbook_bytes
from solver.model.entities import Settings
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
        "start": "The clock time of time zero, such as 2026-03-11 15:00. May be empty.",
        "format": "The version of this layout. Leave it at 1.",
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
}
_CHOICES = {"dc": "=dcs!$A$2:$A$201", "team": "=teams!$A$2:$A$1001"}


def scenario_workbook(scenario: Scenario) -> bytes:
    return workbook_bytes(_sheets(scenario))


def guided_workbook() -> bytes:
    """Empty tables to fill in, after a sheet that explains each column."""
    rows = [[table, *note] for table, notes in _NOTES.items() for note in notes.items()]
    guide = Sheet(NOTES_SHEET, ["Sheet", "Column", "What to enter"], rows, prose=True)
    empty = Scenario(Settings(speed=40, detour=1.3), name="New scenario")
    return workbook_bytes([guide, *_sheets(empty)])


def _sheets(scenario: Scenario) -> Iterator[Sheet]:
    for table, headings, rows in flat_tables(scenario):
        # Text columns, so that a name typed as 007 or 3-11 is left alone.
        formats = dict.fromkeys(TEXTS, "@")
        choices = _CHOICES if table in ("hospitals", "batches") else {}
        yield Sheet(
            table, headings, rows, formats, _NOTES[table], choices, prose=table == "settings"
        )
