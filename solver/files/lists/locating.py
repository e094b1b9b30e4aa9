"""The position of each row of a list in degrees, from its coordinates or else from its town."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solver.files.cells import CellError, quoted
from solver.files.lists.guess import Columns, Place, is_degrees, is_placeholder
from solver.files.lists.listing import Listing
from solver.files.lists.towns import Match, match_towns, town_text, wider_columns
from solver.files.positions import Pair
from solver.files.projections import System, system_named
from solver.model.arrays import Floats
from solver.model.errors import refusal

CHOOSE_SYSTEM = (
    'Choose its coordinate system, such as EPSG:27700 or "UTM 45N" (--crs in a command).'
)
_OUTSIDE = "It lies outside the area of its coordinate system, which may be the wrong one"
_EXCHANGED = "Easting and northing fit their system only the other way round, and were swapped"


class Coordinates:
    """Reads rows one by one, and keeps what it met for a check of the whole list."""

    def __init__(self, listing: Listing, columns: Columns) -> None:
        self.listing, self.columns = listing, columns
        self.chosen = system_named(columns.system) if columns.system else None
        self.converted: dict[str, System] = {}
        self.projected: list[Pair] = []
        self.mislabelled: list[str] = []

    def read(self, row: list[Any]) -> tuple[list[Pair], str]:
        """The row's usable positions, best first, and what is wrong with the first that is not."""
        pairs, reasons, outside = [], [], None
        for place in self.columns.places:
            try:
                if (pair := place.read(self.listing, row)) is None:
                    continue
                if is_placeholder(pair):
                    raise CellError(
                        f"{pair.lat:g}, {pair.lon:g} stands for an unknown position.", ""
                    )
                if self.columns.swapped:
                    pair = replace(pair, lat=pair.lon, lon=pair.lat)
                pair = self._in_degrees(place, row, pair)
            except CellError as error:
                reasons.append(f"{error.problem} {error.mend}".strip())
                continue
            if is_degrees(pair):
                pairs.append(pair)
            else:
                outside = outside or pair
                reasons.append(
                    f"{pair} is not in degrees. Is it projected, or a decimal mark lost?"
                )
        if outside and not pairs:
            self.projected.append(outside)
        return pairs, reasons[0] if reasons else "It has no position."

    def check(self, placed: int) -> list[str]:
        """Warnings, or `InputError` if most rows are in a system that nothing names."""
        place = self.columns.places[0]
        if len(self.projected) > placed:
            first = self.projected[0]
            raise refusal(
                f"The coordinates in {place} are projected (or have lost their decimal marks), "
                f"such as {first.lon:.10g} {first.lat:.10g}, and are not degrees.",
                CHOOSE_SYSTEM,
            )
        if len(self.mislabelled) > placed / 2:
            raise refusal(
                f"The file declares {self.mislabelled[0]}, but {place} looks like degrees.",
                "If it is, choose the coordinate system EPSG:4326 (--crs in a command).",
            )
        warnings = []
        for system in self.converted.values():
            order = " In it, X may be the northing: check the map, and swap them if need be."
            doubted = system.north_first and len(place.columns) == 2
            warnings.append(f"Positions were converted from {system.name}.{order * doubted}")
        if self.chosen and not self.converted:
            warnings.append(f"The positions are in degrees, so {self.chosen.name} was not used.")
        return warnings

    def _in_degrees(self, place: Place, row: list[Any], pair: Pair) -> Pair:
        declared = place.system(self.listing, row, pair)
        if self.columns.system:
            system = self.chosen
        else:
            system = system_named(declared) if declared else None
        if system is None or system.projected == is_degrees(pair):
            if system and system.projected and declared and not self.columns.system:
                self.mislabelled.append(f"{system.name} ({declared[:40]})")
            return pair
        # Grids give the easting first, unless something says otherwise.
        east_first = system.projected and not pair.certain
        east, north = (pair.lat, pair.lon) if east_first else (pair.lon, pair.lat)
        position, remark = system.degrees(east, north), pair.remark
        if not system.covers(position):
            other = system.degrees(north, east)
            fits = system.covers(other) and not self.columns.swapped
            position, remark = (other, _EXCHANGED) if fits else (position, _OUTSIDE)
        if position is None:
            raise CellError(f"{east:.10g} {north:.10g} is no position in {system.name}.", "")
        self.converted[system.name] = system
        return Pair(position[1], position[0], pair.certain or system.projected, remark)


def row_towns(
    listing: Listing, columns: Columns, rows: Mapping[int, list[Any]], placed: Floats
) -> dict[int, Match]:
    """The town of each of these rows that names one, with the planner's choices applied."""
    assert columns.town
    wider = wider_columns(listing, columns.town)
    texts = {number: town_text(listing, columns.town, row, wider) for number, row in rows.items()}
    counts = {
        texts[number]: sum(listing.cell(row, heading) is not None for heading in wider)
        for number, row in rows.items()
        if texts[number]
    }
    near = np.median(placed, 0) if len(placed) else None
    matches = match_towns(counts, columns.country, near) if counts else {}
    for text, option in columns.choices:
        if text not in matches or not 0 <= option <= len(matches[text].options):
            mend = "Give a name and a number as the list of doubtful towns shows them."
            raise refusal(f"There is no choice {option} for {quoted(text)}.", mend)
        match = matches[text]
        matches[text] = replace(match, chosen=match.options[option - 1] if option else None)
    return {number: matches[text] for number, text in texts.items() if text}
