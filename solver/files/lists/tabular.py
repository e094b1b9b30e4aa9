"""Find the tables in a sheet: their headings under any titles, and their HXL tags."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any

from solver.files.cells import CellError, as_text, quoted
from solver.files.grids import DELIMITERS, HEAD_ROWS, Grid, column_letter, split_text
from solver.files.headings import LONGEST_HEADING, heading_count, words
from solver.files.lists.angles import with_joined_angles
from solver.files.lists.combine import stacked
from solver.files.lists.listing import MAX_LIST_ROWS, Listing
from solver.files.lists.vocabulary import (
    axis_of,
    is_qualifier,
    may_head_positions,
    name_score,
    names_both_axes,
    names_link,
    names_position,
    topic_of,
)
from solver.files.positions import read_degrees, read_pair
from solver.files.projections import stated_system
from solver.files.scenario_sheets import is_tag_row
from solver.model.errors import Warn, refusal

Rows = list[tuple[int, list[Any]]]
_NUMBER_START = re.compile(r"[-+(]?\d")
_HEMISPHERE_NOTE = re.compile(
    r"(?i)(?=.*(longitud|latitud|coord|hemis)).*\b(west|south|oeste|ouest|sur|sud|sul)", re.S
)
_MOST_TABLES = 200


def from_table_text(text: str, name: str, warn: Warn) -> Listing:
    """Files that were pasted together may each have a separator of their own."""
    grid = split_text(text, name, MAX_LIST_ROWS)
    for remark in grid.remarks:
        warn(remark)
    starts = {0: grid.delimiter}
    for number, row in grid.rows:
        if len(row) == 1 and isinstance(row[0], str):
            fits = (d for d in DELIMITERS if d in row[0] and _heads_table(row[0].split(d)))
            if delimiter := next(fits, None):
                starts[number] = delimiter
        elif _heads_table(row):
            starts[number] = grid.delimiter
    if len(set(starts.values())) == 1:
        return from_grid(grid, warn)
    grids = {d: split_text(text, name, MAX_LIST_ROWS, d) for d in set(starts.values())}
    if len({other.rows[-1][0] for other in grids.values()}) > 1 or len(starts) > _MOST_TABLES:
        raise refusal("The file holds tables with different separators.", "Save each on its own.")
    tables: list[Listing] = []
    for first, end in pairwise([*starts, grid.rows[-1][0] + 1]):
        own = grids[starts[first]]
        rows = [entry for entry in own.rows if first <= entry[0] < end]
        if first or len(rows) > 1:
            tables += _tables(replace(own, rows=rows), warn)
    return stacked(name, tables, warn)


def from_grid(grid: Grid, warn: Warn) -> Listing:
    """All the tables of a sheet, one under or beside another, as one."""
    return stacked(grid.name, list(_tables(grid, warn)), warn)


def _tables(grid: Grid, warn: Warn) -> Iterator[Listing]:
    rows = grid.rows
    starts: list[int] = []
    last = None
    for index, (_, row) in enumerate(rows):
        if _heads_table(row) and row != last and not (starts and starts[-1] == index - 1):
            starts.append(index)
            last = row
    if len(starts) > _MOST_TABLES:
        raise refusal(f"It has more than {_MOST_TABLES} tables.", "Keep fewer.", grid.name)
    # What stands above the first headings is a table only if it holds several positions.
    if starts and sum(_holds_position(row) for _, row in rows[: starts[0]][:HEAD_ROWS]) < 2:
        first, *starts = starts
        _mention(grid.name, rows[:first], warn)
        begin = max(0, first - HEAD_ROWS // 2)
    else:
        begin = 0
    # The upper row of headings that take two rows belongs to the table under it.
    cuts = [at - (None in rows[at][1] and _is_words(rows[at - 1][1])) for at in starts]
    for start, end in pairwise([begin, *cuts, len(rows)]):
        yield from _side_by_side(replace(grid, rows=rows[start:end]))


def _mention(name: str, above: Rows, warn: Warn) -> None:
    placed = [number for number, row in above if _holds_position(row)]
    wide = [number for number, row in above if sum(cell is not None for cell in row) > 1]
    headed = any(
        _is_words(row) and "name" in map(topic_of, map(as_text, row)) for _, row in above[:5]
    )
    for _, row in above[-HEAD_ROWS:]:
        if len(row) == 1 and _HEMISPHERE_NOTE.match(note := as_text(row[0])[:300]):
            warn(f"Signs were read as they stand, but a note says {quoted(note)}. Check the map.")
    if numbers := wide if len(wide) > (1 if headed else 4) else placed:
        rows = f"Rows {numbers[0]} to {numbers[-1]}" if numbers[1:] else f"Row {numbers[0]}"
        warn(f'{rows} of "{name}", above the headings, may hold sites. Nothing there was read.')


def _side_by_side(grid: Grid) -> Iterator[Listing]:
    """A printed list is often folded into blocks of columns with the same headings."""
    at = _heading_row([row for _, row in grid.rows[:HEAD_ROWS]])
    titles = [] if at is None else grid.rows[at][1]
    first = next(filter(None, titles), None)
    cuts = [index for index, title in enumerate(titles) if title == first]
    blocks = [titles[start:end] for start, end in pairwise([*cuts, len(titles)])]
    if len(blocks) < 2 or not all(map(_heads_table, blocks)):
        yield from _table(grid, at)
        return
    for start, end in zip(cuts, [*cuts[1:], None], strict=True):
        block = Grid(grid.name)
        block.rows = [(n, row[start:end]) for n, row in grid.rows[at:] if any(row[start:end])]
        yield from _table(block, 0)


def _table(grid: Grid, at: int | None) -> Iterator[Listing]:
    """One listing, and another wherever a row such as "S, E" changes what the headings mean."""
    if at is None:
        yield _listing(grid, [], [], grid.rows, None)
        return
    titles, body = grid.rows[at][1], grid.rows[at + 1 :]
    above = grid.rows[at - 1][1] if at else []
    tags, repeated = [], [titles]
    if body and is_tag_row(body[0][1]):
        tags, body = body[0][1], body[1:]
    elif is_tag_row(above):
        tags = above
    elif sum(cell is not None for cell in above) > 1 or _qualifies(above, titles):
        titles = _with_upper_row(titles, above)
        repeated.append(above)
    qualified = titles
    rows: Rows = []
    for entry in body:
        row = entry[1]
        if row in repeated:
            continue
        if not (_is_words(row) and any(map(is_qualifier, row)) and _qualifies(row, titles)):
            rows.append(entry)
            continue
        if any(_holds_position(earlier) for _, earlier in rows):
            yield _listing(grid, qualified, tags, rows, at)
            qualified, rows = titles, []
        qualified = _with_lower_row(qualified, row)
    yield _listing(grid, qualified, tags, rows, at)


def _listing(grid: Grid, titles: list[Any], tags: list[Any], body: Rows, at: int | None) -> Listing:
    count = max([len(titles), *(len(row) for _, row in body)])
    headings = _unique([as_text(cell) for cell in titles] + [""] * (count - len(titles)))
    tagged = {heading: str(tag) for heading, tag in zip(headings, tags, strict=False) if tag}
    top = (cell for _, row in grid.rows[: 0 if at is None else at + 1] for cell in row)
    texts = (text[:300] for text in (*headings, *top) if isinstance(text, str))
    systems = set(filter(None, map(stated_system, texts))) - {"EPSG:4326"}
    width = None
    if at is not None and grid.delimiter:
        width = max(len(titles), grid.widths.get(grid.rows[at][0], 0))
    listing = Listing(
        grid.name,
        headings,
        body,
        delimiter=grid.delimiter,
        tags=tagged,
        system=systems.pop() if len(systems) == 1 else None,
        width=width,
        hidden=grid.hidden,
        headed=at is not None,
    )
    return with_joined_angles(listing)


def _with_upper_row(titles: list[Any], above: list[Any]) -> list[Any]:
    """Headings in two rows, as when "Position" spans "Lat" and "Lon", or "West" tops "Lon"."""
    merged = []
    for own, upper, spanning in zip_longest(titles, above, _spanning(above, titles)):
        if own and spanning and is_qualifier(own) and axis_of(as_text(spanning)):
            own = f"{spanning} ({own})"
        elif own and is_qualifier(upper) and axis_of(as_text(own)):
            own = f"{own} ({upper})"
        merged.append(own or upper)
    return merged


def _with_lower_row(titles: list[Any], below: list[Any]) -> list[Any]:
    return [
        f"{title} ({as_text(lower).strip('()[]')})"
        if is_qualifier(lower) and title
        else title or lower
        for title, lower in zip_longest(_spanning(titles, below), below)
    ]


def _spanning(titles: list[Any], below: list[Any]) -> list[Any]:
    """A merged cell has its text only in its first column."""
    spread: list[Any] = []
    for title, lower in zip_longest(titles, below):
        spread.append(title or (spread[-1] if spread and lower else None))
    return spread


def _qualifies(row: list[Any], titles: list[Any]) -> bool:
    """Whether the row only says more of the position columns, such as "N", "W" or "minutes"."""
    beside = [
        cell
        for cell, title in zip(row, _spanning(titles, row), strict=False)
        if cell is not None and isinstance(title, str) and (axis_of(title) or names_position(title))
    ]
    return bool(beside) and _is_words(row) and all(map(is_qualifier, beside))


def _is_words(row: list[Any]) -> bool:
    return all(
        cell is None or (isinstance(cell, str) and not _NUMBER_START.match(cell)) for cell in row
    )


def _heads_table(row: list[Any]) -> bool:
    """Whether it is surely a row of headings over positions, wherever it stands."""
    if len(row) < 2 or not _is_words(row):
        return False
    texts = [cell.strip('" ') for cell in row if cell and len(cell) <= LONGEST_HEADING]
    if not may_head_positions(texts) or is_tag_row(row) or _holds_position(row):
        return False
    if names_both_axes(text for text in texts if not is_qualifier(text)):
        return True
    named = [text for text in texts if name_score(text) >= 0.9]
    return bool(named) and any(_is_position(text) for text in texts if text not in named)


def _is_position(text: str) -> bool:
    return (names_position(text) or names_link(text)) and len(words(text)) < 3


def _heading_row(rows: list[list[Any]]) -> int | None:
    """The first row that names both axes, or else the best one above the first position."""
    candidates, above_data = [], True
    for index, row in enumerate(rows):
        if _holds_position(row):
            above_data = False
            continue
        texts = [cell for cell in row if isinstance(cell, str) and len(cell) <= LONGEST_HEADING]
        both = names_both_axes((text for text in texts if not is_qualifier(text)), 0)
        topics = len(set(filter(None, map(topic_of, texts))))
        known = max(heading_count(texts), topics)
        # Rows of data mostly hold numbers, and headings seldom do.
        plausible = len(texts) > 1 and (known > 1 or _is_words(row))
        if both or (above_data and (plausible or (len(row) == 1 and topics))):
            shape = known > 1, len(texts) > 1, _fills_table(row, rows)
            candidates.append((both, not is_tag_row(row), above_data, *shape, -index))
    return -max(candidates)[-1] if candidates else None


def _fills_table(row: list[Any], rows: list[list[Any]]) -> bool:
    """Whether it has about as many cells as most rows, as headings do and titles do not."""
    usual = sorted(sum(cell is not None for cell in other) for other in rows)[len(rows) // 2]
    return sum(cell is not None for cell in row) >= 0.7 * usual


def _holds_position(row: list[Any]) -> bool:
    fractions = 0
    for cell in filter(None, row):
        with suppress(CellError):
            fractions += not read_degrees(cell, "lat").is_integer()
            continue
        with suppress(CellError):
            fractions += not read_degrees(cell, "lon").is_integer()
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
