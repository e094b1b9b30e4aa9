"""Several tables as one list: the sheets of a workbook, the layers of a file, or stacked tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solver.files.cells import CellError, Unreadable
from solver.files.headings import fold
from solver.files.lists.guess import Columns, guess_columns, position_share
from solver.files.lists.listing import GEOMETRY, MAX_LIST_ROWS, SHEET, Listing
from solver.files.positions import Pair
from solver.model.errors import Warn, ignore, refusal
from solver.model.wording import some_names

ALL_SHEETS = "All sheets"


def stacked(name: str, tables: list[Listing], warn: Warn) -> Listing:
    """The tables of one sheet."""
    filled = [table for table in tables if table.rows] or tables[:1]
    if len(filled) == 1:
        return filled[0]
    warn(f'"{name}" holds {len(filled)} tables, which were read as one list.')
    return _union(name, filled, list(map(guess_columns, filled)), by_sheet=False)


def best_listing(listings: list[Listing], warn: Warn = ignore) -> Listing:
    """All the visible sheets that hold sites, as one. `warn` is told which those are."""
    if len(listings) == 1:
        return listings[0]
    guesses = list(map(guess_columns, listings))
    ranks = [_rank(*pair) for pair in zip(listings, guesses, strict=True)]
    best = max(range(len(listings)), key=lambda at: (ranks[at], len(listings[at].rows)))
    headings = {*map(fold, listings[best].headings)}
    chosen = [
        at
        for at, listing in enumerate(listings)
        if listing.hidden == listings[best].hidden
        and (
            (ranks[at] == ranks[best] and any(ranks[at][:2]))
            or (ranks[at][0] and not listing.headed)
            or (GEOMETRY not in listing.headings and {*map(fold, listing.headings)} == headings)
            or at == best
        )
    ]
    read = [f'"{listings[at].name}"' for at in chosen]
    others = [f'"{x.name}"' for at, x in enumerate(listings) if at not in chosen]
    warn(
        f"{'These sheets were read as one list' if read[1:] else 'This sheet was read'}: "
        f"{some_names(read)}.{f' Not read: {some_names(others)}.' if others else ''}"
    )
    if len(chosen) == 1:
        return listings[best]
    tables = [listings[at] for at in chosen]
    return _union(ALL_SHEETS, tables, [guesses[at] for at in chosen], by_sheet=True)


def _rank(listing: Listing, guess: Columns) -> tuple[bool, bool, bool, bool]:
    """Whether it has positions, has headings over them or towns, is visible, and has names."""
    share = max((position_share(listing, place) for place in guess.places), default=0)
    labelled = guess.places[0].labelled if share else bool(guess.town and guess.name != guess.town)
    return share > 0, labelled, not listing.hidden, bool(share or guess.name_known)


def _union(
    name: str, tables: Sequence[Listing], guesses: Sequence[Columns], *, by_sheet: bool
) -> Listing:
    """Columns are matched by heading, and the names and positions by what each table calls them."""
    if sum(len(table.rows) for table in tables) > MAX_LIST_ROWS:
        raise refusal(
            f"Together, the tables pass the limit of {MAX_LIST_ROWS:,} rows.", "Keep fewer."
        )
    pairs = list(zip(tables, guesses, strict=True))
    lead, model = next((p for p in pairs if p[0].headed and p[1].places), pairs[0])
    forms = {
        (table.system, *((*map(fold, place.columns), place.labelled) for place in guess.places))
        for table, guess in pairs
    }
    alike = len(forms) == 1
    headings = {fold(heading) or heading: heading for heading in lead.headings}
    headings = {h: h for h in lead.headings} if len(headings) < len(lead.headings) else headings
    names = []
    for table, guess in pairs:
        renamed = {h: headings.setdefault(_key(h, headings), h) for h in table.headings}
        for own, theirs in ((guess.name, model.name), (guess.town, model.town)):
            if own and theirs and renamed[own] != theirs and theirs not in (*renamed.values(),):
                renamed[own] = theirs
            elif own and theirs and own == guess.name and renamed[own] != theirs:
                renamed = {h: renamed[own] if to == theirs else to for h, to in renamed.items()}
                renamed[own] = theirs
        names.append(renamed)
    used = [to for renamed in names for to in renamed.values()]
    added = [SHEET] * by_sheet + [GEOMETRY] * (not alike)
    columns = {heading: at for at, heading in enumerate(dict.fromkeys([*used, *added]))}

    rows: list[tuple[int, list[Any]]] = []
    parts, offset = [], 0
    for (table, guess), renamed in zip(pairs, names, strict=True):
        targets = [columns[renamed[heading]] for heading in table.headings]
        # Tables that stand side by side share their row numbers.
        if by_sheet or (rows and table.rows[0][0] + offset <= rows[-1][0]):
            offset = rows[-1][0] if rows else 0
        parts += [(offset + at, part, offset + base) for at, part, base in table.parts]
        if not table.parts:
            parts.append((offset + table.rows[0][0], table.name, offset))
        for number, row in table.rows:
            cells: list[Any] = [None] * len(columns)
            for target, cell in zip(targets, row, strict=False):
                cells[target] = cell
            if by_sheet:
                cells[columns[SHEET]] = table.name
            if not alike:
                cells[columns[GEOMETRY]] = _position(table, guess, row)
            spilled = table.width is not None and len(row) > table.width
            rows.append((offset + number, [*cells, row[-1]] if spilled else cells))
    return replace(
        lead,
        name=name,
        headings=list(columns),
        rows=rows,
        width=len(columns),
        system=lead.system if alike else None,
        joined=lead.joined if alike else (GEOMETRY,),
        parts=tuple(parts),
    )


def _key(heading: str, known: dict[str, str]) -> str:
    return heading if heading in known else fold(heading) or heading


def _position(table: Listing, guess: Columns, row: list[Any]) -> Pair | Unreadable | None:
    """The row's position by its own table's columns and system."""
    trouble = None if guess.places else Unreadable("No column of its table holds positions.", "")
    for place in guess.places:
        try:
            pair = place.read(table, row)
        except CellError as error:
            trouble = trouble or Unreadable(error.problem, error.mend)
            continue
        if pair is not None:
            return replace(pair, system=place.system(table, row, pair))
    return trouble
