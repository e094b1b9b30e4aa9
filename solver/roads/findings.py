"""What a planner must be told about travel times: who is cut off, and which trips are closed."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.sparse.csgraph import connected_components

from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.model.wording import number, some_names
from solver.roads.router import Router

FAR_METRES = 1_000
_NAMED = 30


def cut_off(scenario: Scenario) -> list[str]:
    """The sites that no chain of open trips joins to the largest group of sites."""
    closed = [trip for trip in scenario.travel_times if trip.hours == math.inf]
    names = list(scenario.sites)
    # A site with no closed trip joins all the others.
    if not closed or len({n for trip in closed for n in (trip.origin, trip.destination)}) < len(
        names
    ):
        return []
    numbers = np.arange(len(names))
    _, groups = connected_components(Travel(scenario).hours(numbers[:, None], numbers) < math.inf)
    # Of two groups of one size, the one with a DC is the mainland.
    dcs = [names.index(dc.name) for dc in scenario.dcs]
    sizes = np.bincount(groups) + 0.5 * np.isin(np.arange(groups.max() + 1), groups[dcs])
    return [names[number] for number in np.flatnonzero(groups != sizes.argmax())]


def closed_remarks(scenario: Scenario) -> list[str]:
    """Sentences that name every closed trip, by its site where that is cut off."""
    apart = dict.fromkeys(cut_off(scenario))
    others = [
        f"{trip.origin} to {trip.destination}"
        for trip in scenario.travel_times
        if trip.hours == math.inf and trip.origin not in apart and trip.destination not in apart
    ]
    remarks = (
        ("No road joins these to the other sites, so those trips are closed", list(apart)),
        ("These trips have no road, and are closed", others),
    )
    return [f"{remark}: {some_names(names, _NAMED)}." for remark, names in remarks if names]


def far_remarks(metres: Mapping[str, float]) -> list[str]:
    """A sentence on the sites that lie far from their road, given each site's distance."""
    far = sorted(((m, name) for name, m in metres.items() if m > FAR_METRES), reverse=True)
    names = [f"{name} ({number(m / 1000)} km)" for m, name in far]
    remark = "Far from a road, so their times include a walk"
    return [f"{remark}: {some_names(names, _NAMED)}."] if names else []


def off_road_remarks(scenario: Scenario, router: Router) -> list[str]:
    spots = {name: router.spot(site.position) for name, site in scenario.sites.items()}
    remarks = far_remarks({name: spot.metres for name, spot in spots.items() if spot})
    if outside := [name for name, spot in spots.items() if spot is None]:
        remark = "Outside the extract, or on an island with no road"
        remarks.append(f"{remark}: {some_names(outside, _NAMED)}.")
    return remarks
