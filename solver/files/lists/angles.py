"""Angles whose minutes, seconds or hemisphere stand apart from their degrees."""

import re
from dataclasses import replace
from typing import Any

from solver.files.cells import as_text
from solver.files.headings import fold, words
from solver.files.lists.listing import Listing
from solver.files.lists.vocabulary import (
    PIECES,
    axis_of,
    meaning_of_o,
    side_in,
    stated_sides,
)

_SIDE_HEADINGS = ("ns", "ew", "we", "eo", "hem", "hemi", "dir", "col", "ref", "ori", "car")
_UNSIGNED = re.compile(r"\d[^A-Za-z]*")
_LETTER_O = re.compile(r"(?i)^O(?![a-z])|(?<![a-z])O$")


def with_joined_angles(listing: Listing) -> Listing:
    return _joined(_joined(listing, "lat", "y"), "lon", "x")


def _joined(listing: Listing, axis: str, plane_axis: str) -> Listing:
    """Add one column that holds the whole angle, if no column does."""
    axes = {heading: (axis_of(heading) or ("",))[0] for heading in listing.headings}
    ours = [h for h in axes if axes[h] == axis] or [h for h in axes if axes[h] == plane_axis]
    degrees, minutes, seconds = (
        next((h for h in ours if _last_words(h) & piece), None) for piece in PIECES
    )
    sides = [h for h in ours if _holds_sides(listing, h, axis)]
    whole = degrees or next((h for h in ours if h not in (minutes, seconds, *sides)), seconds)
    if whole is None or whole in sides:
        return listing
    apart = minutes and _mostly(listing, whole, r"-?\d+°?")
    columns = [c for c in ([whole, minutes, seconds] if apart else [whole]) if c]
    side = next(iter(sides), None) or _side_beside(listing, columns, axis)
    negative = {"lat": "S", "lon": "W"}[axis]
    stated = negative if negative in stated_sides(whole) and not _is_affix(whole, axes) else ""
    texts = [as_text(cell)[:40] for cell in listing.sample(side or whole)]
    letter_o = meaning_of_o(whole) if axis == "lon" and any(map(_LETTER_O.search, texts)) else None
    signless = stated and not side and any(map(_UNSIGNED.fullmatch, texts))
    if len(columns) == 1 and not (side or signless or letter_o):
        return listing
    # Metres east or south of a grid's origin are no angle.
    if not _mostly(listing, whole, r"\D*\d{1,3}(\D.*)?"):
        return listing

    def angle(row: list[Any]) -> str | None:
        if listing.cell(row, whole) is None:
            return None
        text = " ".join(as_text(listing.cell(row, column)) or "0" for column in columns)
        written = as_text(listing.cell(row, side)) if side else ""
        letter = side_in(written, axis) or written
        text = f"{text} {letter or (stated if _UNSIGNED.fullmatch(text) else '')}".strip()
        return _LETTER_O.sub(letter_o, text) if letter_o else text

    count = len(listing.headings)
    heading = f"{axes[whole]} (from {', '.join([*columns, side] if side else columns)})"
    return replace(
        listing,
        headings=[*listing.headings, heading],
        rows=[(n, [*row, *[None] * (count - len(row)), angle(row)]) for n, row in listing.rows],
        width=None,
        joined=(*listing.joined, heading),
    )


def _is_affix(heading: str, axes: dict[str, str]) -> bool:
    """Whether its letter only marks a family of columns, as in S_LAT and S_LON."""
    own = words(heading)
    others = [words(h) for h, other in axes.items() if other and other != axes[heading]]
    return any(len(own[at]) == 1 and own[at] == other[at] for other in others for at in (0, -1))


def _side_beside(listing: Listing, columns: list[str], axis: str) -> str | None:
    """A column of hemispheres whose heading names no axis. A district called South is not one."""
    after = listing.headings.index(columns[-1]) + 1
    before = listing.headings.index(columns[0])
    near = [*listing.headings[after : after + 2], *listing.headings[max(0, before - 1) : before]]
    for heading in [*near, *listing.headings]:
        folded = fold(heading)
        fits = folded in _SIDE_HEADINGS[:4] or folded.startswith("hemis")
        fits = fits or (heading in near and folded.startswith(_SIDE_HEADINGS[4:]))
        if fits and _holds_sides(listing, heading, axis):
            return heading
    return None


def _holds_sides(listing: Listing, heading: str, axis: str) -> bool:
    texts = [as_text(cell) for cell in listing.sample(heading) if cell is not None]
    return sum(bool(side_in(text, axis)) for text in texts) > 0.6 * len(texts)


def _mostly(listing: Listing, heading: str, pattern: str) -> bool:
    """Whether most of a column's filled cells do: a few slips must not hide its nature."""
    texts = [as_text(cell)[:40] for cell in listing.sample(heading) if cell is not None]
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) > 0.6 * len(texts)


def _last_words(heading: str) -> set[str]:
    if mark := re.search(r"\((°|'|\")\)$", heading):
        return {mark[1]}
    parts = [word for word in words(heading) if len(word) > 1 or word not in "new"] or [""]
    return {parts[-1], parts[-1][-1]} if not parts[-1].isascii() else {parts[-1]}
