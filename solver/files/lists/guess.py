"""Guess which columns of a list hold what, from their headings and their content."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, product
from typing import Any

from solver.files.cells import CellError, as_text
from solver.files.headings import meaning
from solver.files.lists.listing import GEOMETRY, Listing
from solver.files.lists.vocabulary import axis_of, name_score, names_position, stated_order
from solver.files.positions import Pair, read_degrees, read_pair
from solver.model.errors import Warn, ignore

_MOST_PLACES = 3
_MOST_RIVALS = 4


@dataclass(frozen=True)
class Place:
    """Where positions are: latitude and longitude columns, or one column with both.

    `labelled` is false when no heading says that these columns are a position.
    """

    columns: tuple[str, ...]
    labelled: bool = True

    def __str__(self) -> str:
        return " and ".join(f'"{column}"' for column in self.columns)

    def read(self, listing: Listing, row: list[Any]) -> Pair | None:
        """The row's position as written, None if it has none, or `CellError`."""
        first, *rest = (listing.cell(row, column) for column in self.columns)
        if not rest:
            if first is None:
                return None
            pair = read_pair(first)
            if pair.certain or not (order := stated_order(self.columns[0])):
                return pair
            return Pair(pair.lon, pair.lat) if order == "lon" else Pair(pair.lat, pair.lon)
        if first is None and rest[0] is None:
            return None
        if first is None or rest[0] is None:
            raise CellError(f"It has no {'latitude' if first is None else 'longitude'}.", "")
        return Pair(read_degrees(first, "lat"), read_degrees(rest[0], "lon"), self.labelled)


@dataclass(frozen=True)
class Columns:
    """A row takes its position from the first of `places` that gives one."""

    name: str | None
    places: tuple[Place, ...]
    name_known: bool = True
    swapped: bool = False


def guess_columns(listing: Listing) -> Columns:
    ranked = sorted(_candidates(listing), key=lambda candidate: -candidate[0])
    places: list[Place] = []
    for score, place in ranked:
        unused = not any({*place.columns} & {*other.columns} for other in places)
        # A doubtful pair of columns is better than none, but is no stand-in for a good one.
        if unused and (not places or (score >= 10.9 and not listing.joined)):
            places.append(place)
    used = {column for place in places for column in place.columns}
    name, known = _name_column(listing, [h for h in listing.headings if h not in used])
    return Columns(name, tuple(places[:_MOST_PLACES]), known)


def guess_column(listing: Listing, key: str) -> str | None:
    """The column whose heading means `key`, such as `demand`."""
    return next((h for h in listing.headings if meaning(h)[0] == key), None)


def best_listing(listings: list[Listing], warn: Warn = ignore) -> Listing:
    """The visible sheet with the most positions. Others that have some are named to `warn`."""
    if len(listings) == 1:
        return listings[0]
    counts = []
    for listing in listings:
        places = guess_columns(listing).places
        share = max((_shares(listing, place)[1] for place in places), default=0)
        counts.append((share > 0, not listing.hidden, share * len(listing.rows), bool(places)))
    best = listings[counts.index(max(counts))]
    others = [
        f'"{x.name}"' for x, n in zip(listings, counts, strict=True) if n[0] and x is not best
    ]
    if others:
        warn(f'Only the sheet "{best.name}" was read. There are also sites in {", ".join(others)}.')
    return best


def is_degrees(pair: Pair) -> bool:
    """Whether it could be degrees, in either order, with longitudes up to 360."""
    small, large = sorted((abs(pair.lat), abs(pair.lon)))
    return small <= 90 and large <= 360


def _candidates(listing: Listing) -> Iterator[tuple[float, Place]]:
    """Scores are above 10 for columns in degrees, so that these beat projected ones."""
    for sureness, place in (*_named_pairs(listing), *_single_columns(listing)):
        readable, degrees = _shares(listing, place)
        if degrees > readable / 2 and (place.labelled or readable > 0.5):
            yield 10 + sureness + degrees / 10, place
        elif place.labelled and (readable or len(place.columns) == 2):
            yield (sureness + 5 * bool(readable)) / 2 - 10 * (not readable and sureness < 2), place
    precise = [h for h in listing.headings if _is_precise(listing.sample(h))]
    for pair in pairwise(precise):
        place = Place(pair, labelled=False)
        if _shares(listing, place)[1] > 0.5:
            yield 0.1, place


def _named_pairs(listing: Listing) -> Iterator[tuple[float, Place]]:
    axes: dict[str, list[tuple[float, str]]] = {"lat": [], "lon": [], "x": [], "y": []}
    for heading in listing.headings:
        found = filter(None, map(axis_of, (heading, listing.tags.get(heading, ""))))
        if axis := max(found, key=lambda axis: axis[1], default=None):
            axes[axis[0]].append((axis[1] + 5 * (heading in listing.joined), heading))
    best = {key: sorted(found, key=lambda f: -f[0])[:_MOST_RIVALS] for key, found in axes.items()}
    for north, east in (("lat", "lon"), ("y", "x")):
        for (first, lat), (second, lon) in product(best[north], best[east]):
            apart = abs(listing.headings.index(lat) - listing.headings.index(lon))
            yield (first + second) / 2 + 0.01 / apart, Place((lat, lon))


def _single_columns(listing: Listing) -> Iterator[tuple[float, Place]]:
    for heading in listing.headings:
        named = names_position(heading) or names_position(listing.tags.get(heading, ""))
        if named or any(isinstance(cell, str | Pair) for cell in listing.sample(heading)):
            sureness = 9 if heading == GEOMETRY else 1.5 if named else 0.85
            yield sureness, Place((heading,), labelled=named)


def _shares(listing: Listing, place: Place) -> tuple[float, float]:
    """The shares of sampled rows that give two numbers, and that give degrees."""
    rows = listing.sample_rows
    if place.labelled and not any(listing.cell(row, place.columns[0]) for row in rows):
        filled = (row for _, row in listing.rows if listing.cell(row, place.columns[0]))
        rows = list(islice(filled, len(rows))) or rows
    pairs = []
    for row in rows:
        try:
            pair = place.read(listing, row)
        except CellError:
            continue
        if pair and not is_placeholder(pair):
            pairs.append(pair)
    return len(pairs) / len(rows), sum(map(is_degrees, pairs)) / len(rows)


def is_placeholder(pair: Pair) -> bool:
    """Whether these are numbers that lists use for "unknown"."""
    unknown = (999, 9999, 99999, 999999)
    same = pair.lat == pair.lon and abs(pair.lat) in (0, 1, 99)
    return same or abs(pair.lat) in unknown or abs(pair.lon) in unknown


def _is_precise(cells: list[Any]) -> bool:
    texts = [as_text(cell) for cell in cells if cell is not None]
    return (
        sum(bool(re.fullmatch(r"-?\d{1,3}[.,]\d{2,}|.*\d°.*", t[:40])) for t in texts)
        > len(texts) / 2
    )


def _name_column(listing: Listing, headings: list[str]) -> tuple[str | None, bool]:
    scored = []
    for heading in headings:
        cells = listing.sample(heading)
        texts = [as_text(cell) for cell in cells if cell is not None and not isinstance(cell, Pair)]
        hint = max(name_score(heading), name_score(listing.tags.get(heading, "")))
        if not texts:
            continue
        wordy = sum(_is_wordy(text) for text in texts) / len(texts)
        content = (len(texts) / len(cells)) ** 0.25 * (len(set(texts)) / len(texts)) ** 0.25
        if hint >= 0.4:
            scored.append(((hint + 0.3) * content * (0.5 + wordy / 2), heading, True))
        elif wordy > 0.5:
            earliness = 1 - 0.02 * min(10, len(scored))
            scored.append((0.35 * content**2 * wordy * earliness, heading, False))
    return max(scored, key=lambda entry: entry[0], default=(0, None, True))[1:]


def _is_wordy(text: str) -> bool:
    """Whether it reads like a name, and not like a code, a link or a paragraph."""
    letters = sum(map(str.isalpha, text[:200]))
    return len(text) < 200 and letters > len(text) / 2 and not re.search(r"://|_\d", text)
