"""What a planner's file is, whatever its name."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any, Literal

from solver.files.archives import Archive, is_archive
from solver.files.cells import as_text
from solver.files.decoding import decode
from solver.files.event_lists import has_injects
from solver.files.grids import HEAD_ROWS, Grid
from solver.files.headings import fold, hours_in, words
from solver.files.json_text import parse_json
from solver.files.lists.combine import best_listing
from solver.files.lists.guess import guess_columns, position_share
from solver.files.lists.listing import MAX_LIST_ROWS
from solver.files.lists.reading import open_list
from solver.files.lists.stock import is_stock_sheet
from solver.files.scenario_sheets import table_named
from solver.files.sheets import is_workbook, open_sheets
from solver.files.storage import check_size
from solver.model.errors import InputError, ignore, refusal
from solver.roads.pieces import is_extract

Kind = Literal["scenario", "exercise", "sites", "stock", "times", "events", "roads"]

_ORIGINS = {"from", "origin", "source", "desde", "origen", "von"}
_DESTINATIONS = {"to", "destination", "dest", "target", "hasta", "destino", "nach"}
# An events list also has a time, a sender and a recipient.
_STORIES = {"message", "event", "inject", "script", "synopsis", "expected", "subject"}
_STORIES |= {"description", "summary", "title", "action", "type"}
_TIME_CELL = re.compile(r"(?i)[\d.,: ]+[a-z ]{0,8}|closed|inf|n/?a|-|x")


def recognise(data: bytes, filename: str, names: Collection[str] = ()) -> Kind:
    """`names` of known sites help to tell travel times. Any other table counts as sites.

    Raises `InputError` if the file cannot be read at all.
    """
    if is_extract(data):
        return "roads"
    check_size(len(data))
    if kind := _whole_file(data, filename):
        return kind
    grids: list[Grid] = []
    # A map file has no sheets, and is read as a list below.
    with suppress(InputError):
        if not _is_json(data):
            grids = [read(MAX_LIST_ROWS) for read in open_sheets(data, filename).values()]
    heads = [_words(row) for grid in grids for _, row in grid.rows[:HEAD_ROWS]]
    listing = best_listing(open_list(data, filename))
    if is_stock_sheet(listing):
        return "stock"
    # A list of trips may give the position of each end.
    places = [p for p in guess_columns(listing).places if p.labelled and position_share(listing, p)]
    columns = [column for p in places[:1] for column in p.columns if column not in listing.joined]
    if places and not any({*words(column)} & (_ORIGINS | _DESTINATIONS) for column in columns):
        return "sites"
    if any(map(_heads_trips, heads)):
        return "times"
    if any(map(has_injects, grids)):
        return "events"
    known = set(map(fold, names))
    return "times" if any(_is_matrix(grid, known) for grid in grids) else "sites"


def _whole_file(data: bytes, filename: str) -> Kind | None:
    """The kinds that show in the names of a file's parts."""
    if is_archive(data) or is_workbook(data):
        parts = list(open_sheets(data, filename)) if is_workbook(data) else Archive(data).names
        tables = set(filter(None, map(table_named, parts)))
        return "scenario" if len(tables) > 1 and tables - {"hospitals", "dcs"} else None
    if not _is_json(data):
        return None
    try:
        content = parse_json(decode(data, ignore), [])
    except InputError:
        # It may have a record on each line. If it is broken, the reader of lists says where.
        return None
    keys = set(content) if isinstance(content, dict) else set()
    if "visits" in keys:
        raise refusal("This is a plan, which cannot be opened by itself.", "Open its scenario.")
    if "schema" in keys and keys <= {"schema", "rows", "roads"}:
        problem = "This is one part of a workspace that has been unpacked."
        raise refusal(problem, "Compress its whole folder into a zip, and open that.")
    if "injects" in keys:
        return "exercise" if "scenario" in keys else "events"
    if keys & {"settings", "batches", "teams"} and "features" not in keys:
        return "scenario"
    first = content[0] if isinstance(content, list) and content else None
    is_news = (
        isinstance(first, dict) and "lat" not in first and has_injects(Grid("", [(1, [*first])]))
    )
    return "events" if is_news else None


def _is_json(data: bytes) -> bool:
    return data[:200].translate(None, b"\0\xef\xbb\xbf\xff\xfe\x1e").lstrip()[:1] in (b"{", b"[")


def _words(row: list[Any]) -> list[set[str]]:
    """The words of each cell, or nothing if the row holds numbers or sentences."""
    cells = [cell for cell in row if cell is not None]
    found = [{*words(cell)} for cell in cells if isinstance(cell, str) and not cell[0].isdigit()]
    return [cell for cell in found if len(cell) < 7] if len(found) == len(cells) else []


def _heads_trips(cells: list[set[str]]) -> bool:
    ends = [any(cell & known for cell in cells) for known in (_ORIGINS, _DESTINATIONS)]
    timed = any(cell & {"time", "duration", "travel"} or any(map(hours_in, cell)) for cell in cells)
    told = any(cell & _STORIES for cell in cells)
    return all(ends) and len(cells) > 2 and timed and not told


def _is_matrix(grid: Grid, known: set[str]) -> bool:
    """Times between names that stand both along the top and down the side, or that are known."""
    rows = [[as_text(cell) for cell in row] for _, row in grid.rows[: 4 * HEAD_ROWS]]
    cells = [cell for row in rows[1:] for cell in row[1:] if cell]
    timed = sum(bool(_TIME_CELL.fullmatch(cell)) for cell in cells)
    if len(rows) < 2 or timed <= len(cells) / 2:
        return False
    side = {fold(row[0]) for row in rows[1:]}
    for row in rows[:5]:
        top = set(map(fold, row)) - {""}
        own = {fold(row[0])}
        if len(top & known) > 1 or (top - own) & (side | known) or (row[0] and hours_in(row[0])):
            return True
    # A square that is named on one side only.
    widths = {len(row) for row in rows}
    return (
        len(widths) == 1
        and len(rows) > 2
        and abs(widths.pop() - len(rows)) == 1
        and timed == len(cells)
    )
