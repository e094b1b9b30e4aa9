"""Guess which columns of a list hold what, from their headings and their content."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise, product
from typing import Any

from solver.files.cells import CellError, as_text
from solver.files.headings import fold, meaning
from solver.files.lists.listing import GEOMETRY, GROUP, KEY, SHEET, Listing
from solver.files.lists.vocabulary import (
    axis_of,
    name_score,
    names_link,
    names_position,
    names_something_else,
    stated_order,
    stated_sides,
    topic_of,
)
from solver.files.numbers import read_number
from solver.files.positions import Pair, read_degrees, read_pair
from solver.files.projections import is_wgs84, utm_system

_SYSTEM_HEADINGS = re.compile(r"epsg(code)?|srid|crs|srs|(utm)?(zon[ea]|huso|fuso)(utm)?")
_THOUSANDS = re.compile(r"-?\d{1,3}([.,'’\s])\d{3}(\1\d{3})*([.,]\d+)?")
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
            if pair.certain:
                return pair
            if order := stated_order(self.columns[0]):
                pair = Pair(pair.lon, pair.lat) if order == "lon" else Pair(pair.lat, pair.lon)
            if sides := stated_sides(self.columns[0]):
                lat = -abs(pair.lat) if "S" in sides else pair.lat
                return Pair(lat, -abs(pair.lon) if "W" in sides else pair.lon)
            return pair
        if first is None and rest[0] is None:
            return None
        if first is None or rest[0] is None:
            raise CellError(f"It has no {'latitude' if first is None else 'longitude'}.", "")
        try:
            pair = Pair(read_degrees(first, "lat"), read_degrees(rest[0], "lon"), self.labelled)
        except CellError:
            if not any(_THOUSANDS.fullmatch(as_text(cell)) for cell in (first, rest[0])):
                raise
        else:
            if is_degrees(pair):
                return pair
        return Pair(_metres(first, "lat"), _metres(rest[0], "lon"), self.labelled)

    def system(self, listing: Listing, row: list[Any], pair: Pair) -> str | None:
        """The coordinate system that the cell, its row or its file declares for this position."""
        if pair.system or self.columns == (GEOMETRY,):
            return pair.system or listing.system
        # A file's system is that of its shapes or its metres, and not of other columns in degrees.
        if is_degrees(pair):
            return None
        for heading in _system_columns(tuple(listing.headings)):
            text = as_text(listing.cell(row, heading)).strip()
            if zone := re.fullmatch(r"(?i)(\d\d?) ?(north|south|[C-X])", text):
                band = len(zone[2]) == 1 and pair.certain
                return utm_system(int(zone[1]), zone[2], pair.lat if band else None)
            if code := re.fullmatch(r"(?i)(?:EPSG:? ?)?(\d{1,3}[.,\s]?\d{3})([.,]0+)?", text):
                return re.sub(r"\D", "", code[1])
        return listing.system


@lru_cache(maxsize=16)
def _system_columns(headings: tuple[str, ...]) -> list[str]:
    return [heading for heading in headings if _SYSTEM_HEADINGS.fullmatch(fold(heading))]


def _metres(cell: object, axis: str) -> float:
    """In a grid, 532,000 and 532.000 are thousands."""
    if isinstance(cell, str) and (grouped := _THOUSANDS.fullmatch(cell)):
        return read_number(cell, "," if grouped[1] == "." else ".")
    return read_degrees(cell, axis)


@dataclass(frozen=True)
class Columns:
    """A row takes its position from the first of `places` that gives one, or else from `town`.

    `system` overrides the coordinate system that the file declares. `choices` settle doubtful
    towns, each by the number of one of its options, or 0 to leave it out. `town_known` is false
    while nobody has confirmed that the column holds towns.
    """

    name: str | None
    places: tuple[Place, ...]
    name_known: bool = True
    swapped: bool = False
    system: str | None = None
    town: str | None = None
    town_known: bool = True
    country: str | None = None
    choices: tuple[tuple[str, int], ...] = ()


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
    # Columns for coordinates that nobody has filled in are no reason to pass over the towns.
    filled = (listing.cell(row, column) is not None for column in used for _, row in listing.rows)
    if not any(filled) and (town := guess_town(listing)):
        return Columns(name or town, (), known or name in (None, town), town=town, town_known=False)
    return Columns(name, tuple(places[:_MOST_PLACES]), known)


def guess_town(listing: Listing) -> str | None:
    """A column of towns or addresses, or the only column that there is."""
    for topic in ("town", "address"):
        for heading in listing.headings:
            cells = [as_text(cell) for cell in listing.sample(heading) if cell is not None]
            if topic_of(heading) == topic and sum(map(_is_wordy, cells)) > len(cells) / 2:
                return heading
    return listing.headings[0] if len(listing.headings) == 1 else None


def position_share(listing: Listing, place: Place) -> float:
    """The share of rows that give degrees, or that give numbers under a heading for them."""
    readable, degrees = _shares(listing, place)
    return readable if place.labelled else degrees


def guess_column(listing: Listing, key: str) -> str | None:
    """The column whose heading means `key`, such as `demand`."""
    return next((h for h in listing.headings if meaning(h)[0] == key), None)


def is_projected(listing: Listing, place: Place) -> bool:
    """Whether a coordinate system may have to be chosen, as one is declared or needed."""
    readable, degrees = _shares(listing, place)
    return degrees < readable / 2 or bool(listing.system and not is_wgs84(listing.system))


def is_degrees(pair: Pair) -> bool:
    """Whether it could be degrees, in either order, with longitudes up to 360."""
    small, large = sorted((abs(pair.lat), abs(pair.lon)))
    return small <= 90 and large <= 360


def _candidates(listing: Listing) -> Iterator[tuple[float, Place]]:
    """Scores are above 10 for columns in degrees, so that these beat projected ones."""
    for sureness, place in (*_named_pairs(listing), *_single_columns(listing)):
        readable, degrees = _shares(listing, place)
        if place.columns == (GEOMETRY,) and readable and listing.system:
            yield 10 + sureness, place
        elif degrees > readable / 2 and (place.labelled or readable > 0.5):
            yield 10 + sureness + degrees / 10, place
        elif place.labelled and (readable or len(place.columns) == 2):
            yield (sureness + 5 * bool(readable)) / 2 - 10 * (not readable and sureness < 2), place
    precise = [h for h in listing.headings if _is_precise(h, listing.sample(h))]
    for pair in pairwise(precise):
        place = Place(pair, labelled=False)
        if _shares(listing, place)[1] > 0.5:
            # One heading that names its axis settles which the other is.
            first, second = ((axis_of(heading) or ("",))[0] for heading in pair)
            if "lat" in (first, second) or "lon" in (first, second):
                turned = first == "lon" or second == "lat"
                yield 0.97 - 0.05 * turned, Place(pair[::-1] if turned else pair, labelled=False)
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
            yield sureness, Place((heading,), labelled=named or names_link(heading))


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
    degrees = sum(is_degrees(pair) or bool(pair.system) for pair in pairs)
    return len(pairs) / len(rows), degrees / len(rows)


def is_placeholder(pair: Pair) -> bool:
    """Whether these are numbers that lists use for "unknown"."""
    unknown = (999, 9999, 99999, 999999)
    same = pair.lat == pair.lon and abs(pair.lat) in (0, 1, 99)
    return same or abs(pair.lat) in unknown or abs(pair.lon) in unknown


def _is_precise(heading: str, cells: list[Any]) -> bool:
    if re.search(r"(?i)^alt|elev|height|accura|price|cost", heading):
        return False
    texts = [as_text(cell)[:40] for cell in cells if cell is not None]
    fine = sum(bool(re.fullmatch(r"-?\d{1,3}[.,]\d{2,}|.*\d°.*", text)) for text in texts)
    return fine >= max(1, len(texts) / 2)


def _name_column(listing: Listing, headings: list[str]) -> tuple[str | None, bool]:
    scored = []
    for heading in headings:
        cells = listing.sample(heading)
        texts = [as_text(cell) for cell in cells if cell is not None and not isinstance(cell, Pair)]
        hint = max(name_score(heading), name_score(listing.tags.get(heading, "")))
        if not texts or heading in (GROUP, SHEET):
            continue
        wordy = sum(_is_wordy(text) for text in texts) / len(texts)
        content = (len(texts) / len(cells)) ** 0.25 * (len(set(texts)) / len(texts)) ** 0.25
        hint = 0.4 if heading == KEY and wordy > 0.5 else hint
        if hint >= 0.4:
            scored.append(((hint + 0.3) * content * (0.5 + wordy / 2), heading, True))
        elif wordy > 0.5:
            earliness = 1 - 0.02 * min(10, len(scored))
            likely = 0.6 if names_something_else(heading) else 1
            scored.append((0.35 * content**2 * wordy * earliness * likely, heading, False))
    return max(scored, key=lambda entry: entry[0], default=(0, None, True))[1:]


def _is_wordy(text: str) -> bool:
    """Whether it reads like a name, and not like a code, a link or a paragraph."""
    letters = sum(map(str.isalpha, text[:200]))
    return len(text) < 200 and letters > len(text) / 2 and not re.search(r"://|_\d", text)
