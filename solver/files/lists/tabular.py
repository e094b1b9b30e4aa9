"""Find the list in a sheet: its headings under any titles, and its HXL tags."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from solver.files.cells import CellError, as_text
from solver.files.grids import HEAD_ROWS, Grid, column_letter
from solver.files.headings import LONGEST_HEADING, fold, heading_count, words
from solver.files.lists.listing import Listing
from solver.files.lists.vocabulary import axis_of
from solver.files.positions import read_degrees, read_pair
from solver.files.scenario_sheets import is_tag_row

_PIECES = (
    {"deg", "degree", "degrees", "d", "grados", "graus", "grad", "度"},
    {"min", "minute", "minutes", "m", "minutos", "minuten", "分"},
    {"sec", "second", "seconds", "s", "seg", "segundos", "sekunden", "秒"},
)
_SIDES = {"lat": "(?i)n|s|north|south", "lon": "(?i)e|w|o|east|west"}
_NEGATIVE = {"lat": {"s", "south", "sur", "sud", "sul"}, "lon": {"w", "west", "oeste", "ouest"}}


def from_grid(grid: Grid) -> Listing:
    top = grid.rows[:HEAD_ROWS]
    at = _heading_row([row for _, row in top])
    titles: list[Any] = []
    tags: list[Any] = []
    width, body = None, grid.rows
    if at is not None:
        (number, titles), body = top[at], grid.rows[at + 1 :]
        above = top[at - 1][1] if at else []
        repeated = titles
        if body and is_tag_row(body[0][1]):
            tags, body = body[0][1], body[1:]
        elif is_tag_row(above):
            tags = above
        elif sum(cell is not None for cell in above) > 1:
            # Headings in two rows, as when "Position" spans "Lat" and "Lon".
            titles = [own or upper for own, upper in zip_longest(titles, above)]
        body = [(number, row) for number, row in body if row != repeated]
        width = max(len(titles), grid.widths.get(number, 0)) if grid.delimiter else None

    count = max([len(titles), *(len(row) for _, row in body)])
    headings = _unique([as_text(cell) for cell in titles] + [""] * (count - len(titles)))
    tagged = {heading: str(tag) for heading, tag in zip(headings, tags, strict=False) if tag}
    listing = Listing(
        grid.name, headings, body, "row", grid.delimiter, tagged, width=width, hidden=grid.hidden
    )
    return _joined(_joined(listing, "lat"), "lon")


def _heading_row(rows: list[list[Any]]) -> int | None:
    """The first row that names both axes, or else the best one above the first position."""
    candidates, above_data = [], True
    for index, row in enumerate(rows):
        if _holds_position(row):
            above_data = False
            continue
        texts = [cell for cell in row if isinstance(cell, str) and len(cell) <= LONGEST_HEADING]
        axes = {axis[0] for text in texts if (axis := axis_of(text))}
        both = {"lat", "lon"} <= axes or {"x", "y"} <= axes
        known = min(2, heading_count(texts))
        if both or (above_data and (len(texts) > 1 or (len(row) == 1 and known))):
            candidates.append((both, not is_tag_row(row), above_data, known, len(texts), -index))
    return -max(candidates)[-1] if candidates else None


def _holds_position(row: list[Any]) -> bool:
    fractions = 0
    for cell in filter(None, row):
        with suppress(CellError):
            fractions += not read_degrees(cell, "lat").is_integer()
            continue
        with suppress(CellError):
            return bool(read_pair(cell))
    return fractions > 1


def _unique(titles: list[str]) -> list[str]:
    plain = [" ".join(title.split()) for title in titles]
    seen: Counter[str] = Counter()
    headings = []
    for index, title in enumerate(plain):
        letter = column_letter(index)
        heading = (
            f"Column {letter}" if not title else f"{title} ({letter})" if seen[title] else title
        )
        seen[heading] += 1
        headings.append(heading + "'" * (seen[heading] - 1))
    return headings


def _joined(listing: Listing, axis: str) -> Listing:
    """Add one column for an angle whose minutes, seconds or hemisphere are kept apart from it."""
    ours = [h for h in listing.headings if (axis_of(h) or ("",))[0] == axis]
    degrees, minutes, seconds = (
        next((h for h in ours if _last_words(h) & piece), None) for piece in _PIECES
    )
    sides = (h for h in listing.headings if h in ours or fold(h) in ("ns", "ew", "we"))
    side = next((h for h in sides if _mostly(listing, h, _SIDES[axis])), None)
    whole = degrees or next((h for h in ours if h not in (minutes, seconds, side)), seconds)
    if whole is None:
        return listing
    apart = minutes and _mostly(listing, whole, r"-?\d+°?")
    columns = [whole, minutes, seconds] if apart else [whole]
    # "Longitude (W)" makes its numbers west, unless they carry signs of their own.
    named = words(whole) or ("",)
    stated = named[-1] in _NEGATIVE[axis] and not {"n", "e", "north", "east"} & {*named}
    stated = stated and _mostly(listing, whole, r"\d[^A-Za-z]*")
    parts = [column for column in (*columns, side) if column]
    if len(parts) == 1 and not stated:
        return listing

    letter = {"lat": "S", "lon": "W"}[axis] if stated and not side else ""
    count, rows = len(listing.headings), []
    for number, row in listing.rows:
        text = " ".join(
            as_text(listing.cell(row, part)) or "0" * (part in columns) for part in parts
        )
        given = listing.cell(row, parts[0]) is not None
        cell = f"{text} {letter}".strip() if given else None
        rows.append((number, [*row, *[None] * (count - len(row)), cell]))
    heading = f"{axis} (from {', '.join(parts)})"
    headings = [*listing.headings, heading]
    return replace(
        listing, headings=headings, rows=rows, width=None, joined=(*listing.joined, heading)
    )


def _mostly(listing: Listing, heading: str, pattern: str) -> bool:
    """Whether most of a column's filled cells do: a few slips must not hide its nature."""
    texts = [as_text(cell)[:40] for cell in listing.sample(heading) if cell is not None]
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) > 0.6 * len(texts)


def _last_words(heading: str) -> set[str]:
    last = (words(heading) or ("",))[-1]
    return {last, last[-1]} if not last.isascii() else {last}
