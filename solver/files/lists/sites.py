"""The sites in a list, with what was skipped and what looks wrong."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.files.cells import Unreadable, Verbatim, as_text, is_total, tidy
from solver.files.lists.guess import Columns
from solver.files.lists.listing import SHEET, Listing
from solver.files.lists.locating import Coordinates, row_towns
from solver.files.lists.plausibility import NEAR_TOWN_KM, REMOTE_KM, far_off, km_to_towns
from solver.files.lists.towns import MISSPELT, Match, town_label
from solver.model.arrays import Floats
from solver.model.errors import Fault, InputError, refusal
from solver.model.travel import great_circle_km
from solver.model.wording import counted

NAMED_IN_WARNING = 20
_DISAGREE_KM = 2
_TURNED = "The latitude is beyond 90°, so latitude and longitude were swapped"


@dataclass(frozen=True, slots=True)
class ListedSite:
    """`name` is as listed, so it may be blank or repeated. `cells` is the whole row.

    A site with a `town` is only placed at that town's centre.
    """

    row: int
    name: str
    lat: float
    lon: float
    cells: list[Any] = field(compare=False, repr=False)
    town: str = ""


@dataclass(frozen=True, slots=True)
class Skipped:
    """`place` is the row as the planner finds it, with its sheet."""

    row: int
    name: str
    reason: str
    place: str

    def __str__(self) -> str:
        return f"{_named(self.place, self.name)}: {self.reason}"


@dataclass(frozen=True)
class SiteList:
    """`doubtful` holds the rows of sites that lie far from the rest.

    `questions` are the town names that may mean another place than the one that was taken.
    """

    sites: list[ListedSite]
    skipped: list[Skipped]
    warnings: list[str]
    doubtful: frozenset[int]
    questions: list[Match]


def read_sites(listing: Listing, columns: Columns) -> SiteList:
    """Raises `InputError` if there are no positions, or if their coordinate system is unknown."""
    if not columns.places and not columns.town:
        raise _no_positions(listing)
    return _Reading(listing, columns).result()


def _no_positions(listing: Listing, remark: str = "") -> InputError:
    headings = [h for h in listing.headings[:40] if h != SHEET]
    columns = (
        f"The columns are: {', '.join(headings)}." if listing.headed else "It has no headings."
    )
    return refusal(
        f"No positions were found. {columns}{remark}",
        "Choose the columns of latitude and longitude, or a column of towns (--town in a command). "
        "Street addresses are not looked up.",
    )


def _named(place: str, name: str) -> str:
    return place + (f' ("{name[:100]}")' if name else "")


class _Reading:
    def __init__(self, listing: Listing, columns: Columns) -> None:
        self.listing, self.columns = listing, columns
        self.coordinates = Coordinates(listing, columns)
        self.sites: list[ListedSite] = []
        self.skipped: list[Skipped] = []
        self.warnings: list[str] = []
        self.remarks: dict[str, list[ListedSite]] = {}
        self.rivals: list[tuple[ListedSite, float, float]] = []
        self.matches: list[Match] = []
        self.tables: dict[tuple[str, float, float], str] = {}
        self.unplaced: dict[int, list[Any]] = {}
        self.unordered = 0

    def result(self) -> SiteList:
        for number, row in self.listing.rows:
            self._take(number, row)
        if self.columns.places:
            self.warnings += self.coordinates.check(len(self.sites))
        if self.sites:
            self._check_guesses()
            self._check_rivals()
            self._check_order()
        if self.columns.town:
            self._place_by_town()
        questions = [match for match in self.matches if match.doubt]
        if not self.sites and not questions:
            source = self.columns.places[0] if self.columns.places else f'"{self.columns.town}"'
            problem = f"No {self.listing.row_word} has a position in {source}."
            examples = [Fault(str(skipped)) for skipped in self.skipped[:5]]
            raise InputError([Fault(problem, "Check the columns."), *examples])
        doubtful = self._check_strays()
        self._check_names()
        for remark, sites in self.remarks.items():
            self._warn_of(remark, list(map(self._label, sites)))
        return SiteList(self.sites, self.skipped, self.warnings, doubtful, questions)

    def _label(self, site: ListedSite) -> str:
        return _named(self.listing.label(site.row), site.name)

    def _skip(self, number: int, name: str, reason: str) -> None:
        self.skipped.append(Skipped(number, name, reason, self.listing.label(number)))

    def _take(self, number: int, row: list[Any]) -> None:
        listing = self.listing
        cell = listing.cell(row, self.columns.name) if self.columns.name else None
        name = "" if isinstance(cell, Unreadable) else as_text(cell)
        if not ((name.isascii() and name.isprintable()) or isinstance(cell, Verbatim)):
            name = tidy(name)
        if is_total(name) or (not name and any(is_total(as_text(other)) for other in row)):
            self._skip(number, name, "It is a row of totals.")
            return
        pairs, reason = self.coordinates.read(row)
        spilled = listing.width is not None and len(row) > listing.width
        if pairs and spilled and (pairs[0].lat.is_integer() or pairs[0].lon.is_integer()):
            pairs = []
        if not pairs:
            if spilled:
                reason = (
                    f'It has more cells than headings. Quote any "{listing.delimiter}" in a cell.'
                )
            self._skip(number, name, reason)
            self.unplaced[number] = row
            return

        pair = pairs[0]
        lat, lon = pair.lat, pair.lon
        # A sheet that sums up the others lists their sites again.
        if listing.parts:
            table = listing.locate(number)[0]
            if (first := self.tables.setdefault((name, lat, lon), table)) != table:
                self._skip(number, name, f'It was already read from "{first}".')
                return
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
            (pair.remark, pair.remark),
            (spilled, "There are more cells than headings, so columns may have slipped"),
            (isinstance(cell, Unreadable), "The name is an error or a formula without a value"),
            (lat == 0 or lon == 0, "One coordinate is exactly 0, which may mean unknown"),
        ):
            if applies:
                self.remarks.setdefault(remark, []).append(site)

    def _place_by_town(self) -> None:
        unplaced = self.unplaced
        matches = row_towns(self.listing, self.columns, unplaced, self._points())
        self.matches = list({match.text: match for match in matches.values()}.values())
        known = sum(bool(match.options) and match.doubt != MISSPELT for match in self.matches)
        if not self.columns.town_known and known <= len(self.matches) / 2:
            found = (
                f' Only {known} of {len(self.matches)} in "{self.columns.town}" are known towns.'
            )
            raise _no_positions(self.listing, found)
        skipped, self.skipped = self.skipped, []
        for entry in skipped:
            if (match := matches.get(entry.row)) is None:
                self.skipped.append(entry)
            elif town := match.chosen:
                place = town.lat, town.lon, unplaced[entry.row], town_label(town)
                self.sites.append(ListedSite(entry.row, entry.name, *place))
            else:
                reason = f'No town was chosen for "{match.text}".'
                unknown = f'"{match.text}" is not a known town of 500 people or more.'
                self.skipped.append(replace(entry, reason=reason if match.options else unknown))
        self.sites.sort(key=lambda site: site.row)
        if towns := [site.town for site in self.sites if site.town]:
            together = " Sites in one town share a position." * (len({*towns}) < len(towns))
            self.warnings.append(
                f"Approximate: {counted(len(towns), 'site')} placed at the centre of the town in "
                f'"{self.columns.town}".{together}'
            )

    def _check_guesses(self) -> None:
        columns = self.columns
        if not columns.places[0].labelled:
            self.warnings.append(f"No heading names a position, so {columns.places[0]} was tried.")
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
        if not self.columns.places:
            return frozenset()
        km, strays, swapped = far_off(self._points())
        for indexes, remark in (
            (swapped, "Latitude and longitude look swapped, and were kept as given"),
            (strays, "Far from the other sites, so check the coordinates"),
        ):
            self._warn_of(
                remark,
                [
                    f"{self._label(site)} at {site.lat:g}, {site.lon:g}, {km[index]:,.0f} km away"
                    for index in indexes
                    for site in [self.sites[index]]
                ],
            )
        return frozenset(self.sites[index].row for index in (*strays, *swapped))

    def _check_names(self) -> None:
        if not self.columns.name_known:
            self.warnings.append(f'No heading says "name", so "{self.columns.name}" was tried.')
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
