"""Place rows by the names of their towns. The rest of the list says which of several is meant."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from solver.files.cells import Unreadable, as_text, tidy
from solver.files.gazetteer import VILLAGES, Town, gazetteer, regions, spelling, towns_called
from solver.files.lists.listing import Listing
from solver.files.lists.vocabulary import topic_of
from solver.model.arrays import Floats
from solver.model.errors import refusal
from solver.model.references import suggest
from solver.model.travel import great_circle_km

MOST_OPTIONS = 8
MISSPELT = "No town near the others is spelt so"
_MOST_ANCHORS, _MOST_VOTERS, _MOST_MISSPELT = 150, 300, 200
# A match costs the logarithm of its distance from the list's middle, in steps of _NEAR_KM. It gets
# credit for each tenfold of its people, and pays if the name is only another one of the town's.
_NEAR_KM, _TENFOLD, _OTHER_NAME = 50, 0.6, 0.5
# In "Dhulikhel, Kathmandu" the first part is the likelier.
_LATER_PART = 1.5
_CLEAR_LEAD = 1.0
_SAME_PLACE_KM = 8
_STRAY_KM, _FAR_KM = 150, 500
_KIND = re.compile(
    r"(?i)^(city|town|municipality|village) of |^(ciudad|municipio) de "
    r"| (city|town|village|municipality|(sub.?)?metropolitan city|rural municipality)$"
    r"| (warehouse|depot|hub|store|dc)$"
)
_BREAK = re.compile(r"[,;()]| - |(?<=\S) (?=\d{4,6} \D)")
_HOUSE_NUMBER = re.compile(r"\d{1,3}[a-zA-Z]?\b(?! \d)")
_SHORT = {"st": "Saint", "ste": "Sainte", "ft": "Fort", "mt": "Mount", "sta": "Santa"}

# A place lies in one region of each of these sets.
Areas = list[frozenset[str]]


class _Candidates(NamedTuple):
    """If none of the towns `fit` the regions that the list gives, they are those elsewhere."""

    towns: list[Town]
    costs: Floats
    fit: bool


@dataclass(frozen=True)
class Match:
    """`options` are best first. `chosen` is None where none is safe to take without asking."""

    text: str
    options: tuple[Town, ...] = ()
    chosen: Town | None = None
    doubt: str = ""


def town_label(town: Town) -> str:
    return f"{town.name}, {town.region}"


def option_label(town: Town) -> str:
    """Enough to tell towns of one name apart."""
    people = f"{town.population:,} people, " if town.population else ""
    return f"{town_label(town)} ({people}at {town.lat:.2f}, {town.lon:.2f})"


def town_text(listing: Listing, column: str, row: list[Any], wider: Iterable[str]) -> str:
    """The row's town, followed by its state and country where the list has such columns."""
    cells = [listing.cell(row, heading) for heading in (column, *wider)]
    town, *others = (
        "" if isinstance(cell, Unreadable) else tidy(as_text(cell).replace("\n", ", "))[:300]
        for cell in cells
    )
    return ", ".join([town, *filter(None, others)]) if town else ""


def wider_columns(listing: Listing, column: str) -> list[str]:
    return [h for h in listing.headings if h != column and topic_of(h) in ("state", "country")]


def match_towns(
    texts: Mapping[str, int], country: str | None = None, near: Floats | None = None
) -> dict[str, Match]:
    """`texts` says how many of each text's last parts came from columns of states and countries.

    `near` is the (lon, lat) middle of the sites that are placed already.
    """
    within = _country(country)
    readings = {text: _readings(text, wider) for text, wider in texts.items()}
    known = towns_called({name for names, _, _ in readings.values() for name in names})
    coded = [(names, codes) for names, _, codes in readings.values() if codes]
    fitting = sum(_candidates(names, codes, known).fit for names, codes in coded)
    # WA and SC also stand for states of other countries than the United States.
    trusted = len(coded) < 2 or fitting > len(coded) / 2
    found = {
        text: _candidates(names, [*codes * trusted, *areas, *within], known)
        for text, (names, areas, codes) in readings.items()
    }
    found = {text: candidates for text, candidates in found.items() if candidates.towns}
    matches = _settled(found, near) if found else {}
    placed = [match.chosen for match in matches.values() if match.chosen]
    unsure = [text for text in texts if text not in matches or not matches[text].chosen]
    nearby = _nearby(placed, within) if unsure else {}
    for text in unsure[:_MOST_MISSPELT]:
        names = list(readings[text][0])
        close = [c for name in names[:2] for c in get_close_matches(name.decode(), nearby, 3, 0.8)]
        if alike := [town for name in dict.fromkeys(close) for town in nearby[name]]:
            far = matches[text].options if text in matches else ()
            options = tuple(dict.fromkeys([*alike[:5], *far]))[:MOST_OPTIONS]
            matches[text] = Match(text, options, None, MISSPELT)
    return {text: matches.get(text) or Match(text) for text in texts}


def _country(name: str | None) -> Areas:
    if not name:
        return []
    if (found := regions().get(spelling(name.removeprefix("The ")))) is None:
        names = [min(meant) for meant in regions().values()]
        mend = suggest(name, names) or "Give its English name, or its code of two letters."
        raise refusal(f'There is no country "{name}".', mend)
    return [frozenset(area for area in found if "," not in area) or found]


def _readings(text: str, wider: int) -> tuple[dict[bytes, float], Areas, Areas]:
    """The names that may be its town, with their costs, and its regions by name and by code."""
    parts = [part.strip() for part in _BREAK.split(text) if part.strip()]
    own = max(1, len(parts) - wider)
    areas: Areas = []
    codes: Areas = []
    towns, streets = [], []
    for index, written in enumerate(parts):
        part = " ".join(word for word in written.split() if not re.search(r"\d", word))
        head, _, last = part.rpartition(" ")
        if index and (area := regions().get(spelling(part))):
            (areas if len(part) > 2 else codes).append(area)
            # New York and Singapore are also towns.
            if index < own and len(part) > 3 and _HOUSE_NUMBER.match(parts[0]):
                streets.append(part)
        elif index >= own or _HOUSE_NUMBER.match(written):
            continue
        elif head and len(last) == 2 and last.isupper() and not head.isupper():
            codes += filter(None, [regions().get(spelling(last))])
            towns.append(head)
        else:
            (streets if part != written and not index else towns).append(part)
    names: dict[bytes, float] = {}
    # A first part with a number is a street, unless it is all there is, as in "Dublin 8".
    for place, town in enumerate(towns or streets):
        for form in (town, _KIND.sub("", town), _in_full(town), f"{town} City"):
            names.setdefault(spelling(form), _LATER_PART * place + _OTHER_NAME * (form != town))
    return names, areas, codes


def _in_full(name: str) -> str:
    first, *rest = re.split(r"[ .-]+", name, maxsplit=1)
    return " ".join([_SHORT.get(first.lower(), first), *rest])


def _candidates(
    names: dict[bytes, float], areas: Areas, known: dict[bytes, list[Town]]
) -> _Candidates:
    costs: dict[Town, float] = {}
    for name, cost in names.items():
        for town in known.get(name, ()):
            credit = _TENFOLD * math.log10(max(town.population, VILLAGES))
            own = cost + _OTHER_NAME * (spelling(town.name) != name) - credit
            costs[town] = min(own, costs.get(town, own))
    inside = [town for town in costs if _lies_in(town, areas)]
    # The code of a province may also be that of a country, so the last region alone is tried too.
    if not inside and areas[1:] and not any("United States" in area for area in areas[-1]):
        inside = [town for town in costs if _lies_in(town, areas[-1:])]
    towns = inside or list(costs)
    return _Candidates(towns, np.array([costs[town] for town in towns]), bool(inside))


def _lies_in(town: Town, areas: Areas) -> bool:
    return all(town.region in area or _nation(town) in area for area in areas)


def _nation(town: Town) -> str:
    return "United States" if town.region.endswith("United States") else town.region


def _settled(found: dict[str, _Candidates], near: Floats | None) -> dict[str, Match]:
    """Try many towns as the list's middle, and take the one that makes the matches cheapest."""
    voters = list(found)[:: len(found) // _MOST_VOTERS + 1]
    tried = [town for text in voters[:30] for town in found[text].towns[: 300 // len(voters[:30])]]
    tried = sorted(tried, key=lambda town: -town.population)[:_MOST_ANCHORS]
    anchors = _points(tried) if near is None else near[None]
    costs = {text: _costs(found[text], anchors) for text in voters}
    totals = sum((cost.min(1) for cost in costs.values()), np.zeros(len(anchors)))
    middle = anchors[totals.argmin()]

    ranked = {}
    for text, candidates in found.items():
        cost = costs[text] if text in costs else _costs(candidates, anchors)
        # What the whole list would cost if this name had to mean each of its towns.
        others = totals - (cost.min(1) if text in costs else 0)
        forced = (others[:, None] + cost).min(0)
        order = np.argsort(forced, kind="stable")
        ranked[text] = [(candidates.towns[at], forced[at] - forced.min()) for at in order]
    firsts = [options[0][0] for options in ranked.values()]
    km = great_circle_km(_points(firsts), middle)
    usual, home = float(np.median(km)), Counter(map(_nation, firsts)).most_common(1)[0][0]
    is_spread = len(firsts) < 3 and near is None

    matches = {}
    for (text, options), best, away in zip(ranked.items(), firsts, km, strict=True):
        towns = [town for town, _ in options]
        apart = great_circle_km(_points(towns), _points([best])[0]) > _SAME_PLACE_KM
        shown = (best, *(town for town, far in zip(towns, apart, strict=True) if far))
        rivals = any(
            far and lag < _CLEAR_LEAD for (_, lag), far in zip(options, apart, strict=True)
        )
        stray = not is_spread and away > max(_STRAY_KM, 5 * usual)
        lost = stray and away > _FAR_KM and (_nation(best) != home or away > 3 * _FAR_KM)
        doubt = "Several towns have this name" if rivals else ""
        if not found[text].fit:
            doubt, lost = "No town of this name is known in that state or country", True
        elif stray:
            doubt = f"The nearest town of this name is {away:,.0f} km from the others"
            lost = lost and "," not in text
        matches[text] = Match(text, shown[:MOST_OPTIONS], None if lost else best, doubt)
    return matches


def _costs(candidates: _Candidates, anchors: Floats) -> Floats:
    """For each anchor and each town."""
    km = great_circle_km(anchors[:, None], _points(candidates.towns)[None])
    return np.log1p(km / _NEAR_KM) + candidates.costs


def _nearby(placed: list[Town], within: Areas) -> dict[str, list[Town]]:
    """The larger towns round those that were placed, by their spelling, to offer for a slip."""
    known = gazetteer(VILLAGES)
    indexes: Iterable[int] = range(len(known.towns))
    if placed:
        points = _points(placed)
        middle = points[great_circle_km(points, np.median(points, 0)).argmin()]
        reach = max(_FAR_KM, 2 * float(np.quantile(great_circle_km(points, middle), 0.9)))
        indexes = np.flatnonzero(great_circle_km(known.positions, middle) < reach).tolist()
    nearby: dict[str, list[Town]] = {}
    for index in indexes:
        if len(nearby) < 3_000 and _lies_in(town := Town(*known.towns[index]), within):
            nearby.setdefault(spelling(town.name).decode(), []).append(town)
    return nearby


def _points(towns: Iterable[Town]) -> Floats:
    return np.array([(town.lon, town.lat) for town in towns])
