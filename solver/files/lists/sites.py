"""The sites in a list, with what was skipped and what looks wrong."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.files.cells import CellError, Unreadable, Verbatim, as_text, is_total, tidy
from solver.files.lists.guess import Columns, Place, is_degrees, is_placeholder
from solver.files.lists.listing import Listing
from solver.files.lists.plausibility import NEAR_TOWN_KM, REMOTE_KM, far_off, km_to_towns
from solver.files.positions import Pair
from solver.model.arrays import Floats
from solver.model.errors import Fault, InputError, refusal
from solver.model.travel import great_circle_km

NAMED_IN_WARNING = 20
_DISAGREE_KM = 2
_TURNED = "The latitude is beyond 90°, so latitude and longitude were swapped"
# WGS 84, and the national systems that lie within a few metres of it.
_WGS84 = re.compile(
    r"CRS:?8[34]|WGS ?84$|\b(4326|4979|4269|4258|4283|7844|4167|4171|4612|6668|4617|4674|4490)$"
)
_PROJECTED = re.compile(r"\b(3857|900913|102100|3395|3035|2154|27700|32[67]\d\d|258\d\d|269\d\d)$")


@dataclass(frozen=True, slots=True)
class ListedSite:
    """`name` is as listed, so it may be blank or repeated. `cells` is the whole row."""

    row: int
    name: str
    lat: float
    lon: float
    cells: list[Any] = field(compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Skipped:
    row: int
    name: str
    reason: str
    row_word: str = "row"

    def __str__(self) -> str:
        return f"{_label(self, self.row_word)}: {self.reason}"


@dataclass(frozen=True)
class SiteList:
    """`doubtful` holds the rows of sites that lie far from the rest."""

    sites: list[ListedSite]
    skipped: list[Skipped]
    warnings: list[str]
    doubtful: frozenset[int]


def read_sites(listing: Listing, columns: Columns) -> SiteList:
    """Raises `InputError` if there are no positions, or if they are projected."""
    if not columns.places:
        raise refusal(
            f"No positions were found. The columns are: {', '.join(listing.headings[:40])}.",
            "Choose the latitude and longitude columns, or add them: addresses are not looked up.",
        )
    return _Reading(listing, columns).result()


def _label(site: ListedSite | Skipped, row_word: str) -> str:
    return f"{row_word} {site.row}" + (f' ("{site.name[:100]}")' if site.name else "")


class _Reading:
    def __init__(self, listing: Listing, columns: Columns) -> None:
        self.listing, self.columns = listing, columns
        self.sites: list[ListedSite] = []
        self.skipped: list[Skipped] = []
        self.warnings: list[str] = []
        self.remarks: dict[str, list[ListedSite]] = {}
        self.projected: list[Pair] = []
        self.systems = {listing.system}
        self.rivals: list[tuple[ListedSite, float, float]] = []
        self.unordered = 0

    def result(self) -> SiteList:
        for number, row in self.listing.rows:
            self._take(number, row)
        self._check_system()
        if not self.sites:
            problem = f"No {self.listing.row_word} has a position in {self.columns.places[0]}."
            examples = [Fault(str(skipped)) for skipped in self.skipped[:5]]
            raise InputError([Fault(problem, "Check the columns."), *examples])
        self._check_guesses()
        self._check_rivals()
        self._check_order()
        doubtful = self._check_strays()
        self._check_names()
        for remark, sites in self.remarks.items():
            self._warn_of(remark, [_label(site, self.listing.row_word) for site in sites])
        return SiteList(self.sites, self.skipped, self.warnings, doubtful)

    def _take(self, number: int, row: list[Any]) -> None:
        listing = self.listing
        cell = listing.cell(row, self.columns.name) if self.columns.name else None
        name = "" if isinstance(cell, Unreadable) else as_text(cell)
        if not ((name.isascii() and name.isprintable()) or isinstance(cell, Verbatim)):
            name = tidy(name)
        pairs, reason = ([], "It is a row of totals.") if is_total(name) else self._pairs(row)
        spilled = listing.width is not None and len(row) > listing.width
        if pairs and spilled and (pairs[0].lat.is_integer() or pairs[0].lon.is_integer()):
            pairs = []
        if not pairs:
            if spilled:
                reason = (
                    f'It has more cells than headings. Quote any "{listing.delimiter}" in a cell.'
                )
            self.skipped.append(Skipped(number, name, reason, listing.row_word))
            return

        pair = pairs[0]
        lat, lon = (pair.lon, pair.lat) if self.columns.swapped else (pair.lat, pair.lon)
        turned = abs(lat) > 90
        if turned:
            lat, lon = lon, lat
        site = ListedSite(
            number, name, lat, lon if abs(lon) <= 180 else (lon + 180) % 360 - 180, row
        )
        self.sites.append(site)
        self.unordered += not pair.certain
        self.rivals += [(site, other.lon, other.lat) for other in pairs[1:2] if other.certain]
        for applies, remark in (
            (turned, _TURNED),
            (abs(lon) > 180, "Longitude is beyond 180°, and was counted on round the globe"),
            (pair.outline, "An area or a group of points was placed at its middle"),
            (spilled, "There are more cells than headings, so columns may have slipped"),
            (isinstance(cell, Unreadable), "The name is an error or a formula without a value"),
            (lat == 0 or lon == 0, "One coordinate is exactly 0, which may mean unknown"),
        ):
            if applies:
                self.remarks.setdefault(remark, []).append(site)

    def _pairs(self, row: list[Any]) -> tuple[list[Pair], str]:
        """The row's usable positions, best first, and what is wrong with the first that is not."""
        pairs, reasons, outside = [], [], None
        for place in self.columns.places:
            try:
                pair = place.read(self.listing, row)
            except CellError as error:
                reasons.append(f"{error.problem} {error.mend}".strip())
                continue
            if pair is None:
                continue
            if is_placeholder(pair):
                reasons.append(f"{pair.lat:g}, {pair.lon:g} stands for an unknown position.")
            elif is_degrees(pair):
                pairs.append(pair)
            else:
                outside = outside or pair
                reasons.append(
                    f"{pair} is not in degrees. Is it projected, or a decimal mark lost?"
                )
        if pairs:
            self.systems.add(pairs[0].system)
        elif outside:
            self.projected.append(outside)
        return pairs, reasons[0] if reasons else "It has no position."

    def _check_system(self) -> None:
        place: Place = self.columns.places[0]
        declared = [*self.systems, *(pair.system for pair in self.projected[:1])]
        system = next((s for s in declared if s and not _WGS84.search(s)), None)
        if len(self.projected) > len(self.sites) or (system and _PROJECTED.search(system)):
            example = "".join(f", such as {p.lon:.10g} {p.lat:.10g}" for p in self.projected[:1])
            grid = (
                f"projected ({system})"
                if system
                else "projected (or have lost their decimal marks)"
            )
            raise refusal(
                f"The coordinates in {place} are {grid}{example}, and are not degrees.",
                "Export the list with latitude and longitude in WGS 84 (EPSG:4326).",
            )
        if system:
            self.warnings.append(f"The file declares {system}. Positions were read as WGS 84.")

    def _check_guesses(self) -> None:
        columns = self.columns
        if not columns.places[0].labelled:
            self.warnings.append(f"No heading names a position, so {columns.places[0]} was tried.")
        if not columns.name_known:
            self.warnings.append(f'No heading says "name", so "{columns.name}" was tried.')
        if len(self.sites) > 2 and not (self._points() % 1).any():
            self.warnings.append("Every position is in whole degrees, which can be 50 km off.")

    def _check_rivals(self) -> None:
        if not self.rivals:
            return
        ours = np.array([(site.lon, site.lat) for site, _, _ in self.rivals])
        theirs = np.array([rival[1:] for rival in self.rivals])
        km = np.minimum(great_circle_km(ours, theirs), great_circle_km(ours, theirs[:, ::-1]))
        if apart := [self.rivals[index][0] for index in np.flatnonzero(km > _DISAGREE_KM)]:
            self.remarks[
                f"Two positions are given, over {_DISAGREE_KM} km apart; the first was read"
            ] = apart

    def _check_order(self) -> None:
        """A whole list can be the wrong way round. Then it lies far from where people live."""
        turned = self.remarks.get(_TURNED, [])
        if len(turned) == len(self.sites):
            del self.remarks[_TURNED]
            self.warnings.append(f"{_TURNED}, in every {self.listing.row_word}.")
            return
        points = self._points()
        distance = km_to_towns(points)
        doubted = self.unordered > len(self.sites) / 2 and not self.columns.swapped
        better = distance > NEAR_TOWN_KM and km_to_towns(points[:, ::-1]) < distance / 4
        if better and doubted and np.abs(points[:, 0]).max() <= 90:
            self.sites = [replace(site, lat=site.lon, lon=site.lat) for site in self.sites]
            self.warnings.append("Longitude seems to come first, so the two were swapped.")
        elif distance > REMOTE_KM or (better and km_to_towns(points[:, ::-1]) < 10):
            cause = "Latitude and longitude look swapped." if better else "Is a minus sign missing?"
            self.warnings.append(f"The sites are about {distance:,.0f} km from any town. {cause}")
        elif doubted and np.abs(points).max() <= 90 and km_to_towns(points[:, ::-1]) < distance:
            self.warnings.append(
                "Latitude was taken to come first. Check that they are not swapped."
            )

    def _check_strays(self) -> frozenset[int]:
        km, strays, swapped = far_off(self._points())
        for indexes, remark in (
            (swapped, "Latitude and longitude look swapped, and were kept as given"),
            (strays, "Far from the other sites, so check the coordinates"),
        ):
            self._warn_of(
                remark,
                [
                    f"{_label(site, self.listing.row_word)} at {site.lat:g}, {site.lon:g}, "
                    f"{km[index]:,.0f} km away"
                    for index in indexes
                    for site in [self.sites[index]]
                ],
            )
        return frozenset(self.sites[index].row for index in (*strays, *swapped))

    def _check_names(self) -> None:
        counts = Counter(site.name for site in self.sites)
        if blank := counts.pop("", 0):
            self.warnings.append(f"Sites without a name: {blank:,}. Each gets one on import.")
        if repeated := sum(count > 1 for count in counts.values()):
            self.warnings.append(
                f"Names used more than once: {repeated:,}. Repeats get a number on import."
            )

    def _warn_of(self, remark: str, labels: Sequence[str]) -> None:
        if labels:
            rest = len(labels) - NAMED_IN_WARNING
            more = f"; and {rest:,} more" if rest > 0 else ""
            self.warnings.append(f"{remark}: {'; '.join(labels[:NAMED_IN_WARNING])}{more}.")

    def _points(self) -> Floats:
        return np.array([(site.lon, site.lat) for site in self.sites])
