"""Kernels that propose a move: each rewrites the trial's visits from the place `first` on."""

import math

from solver.methods.search.decoder import HOSPITAL, SOURCE, TEAM, UNSERVED
from solver.methods.search.randomness import Random, below, uniform
from solver.methods.search.terms import Terms
from solver.model.arrays import Floats, Ints
from solver.rules.network import OPEN
from solver.runtime.kernels import inner_kernel

NO_MOVE = -1
# The first visit of a stretch goes to its end, or the last to its start, or both, or neither.
LATER, SOONER, SWAP, STAY = range(4)
# Columns of `around`: the stops next to each stop or base on its route, or -1.
BEFORE, AFTER = range(2)


@inner_kernel
def copy_visit(source: Ints, place: int, target: Ints, to: int) -> None:
    for column in range(3):
        target[to, column] = source[place, column]


@inner_kernel
def change_order(
    terms: Terms, visits: Ints, trial: Ints, first: int, links: Ints, random: Random
) -> int:
    """Move a visit or swap two, and perhaps change their DCs. Return the last place."""
    teams = len(terms.release)
    last = _place_after(first, teams if uniform(random) < 0.8 else 4 * teams, len(visits), random)
    kind = below(random, 3) if uniform(random) < 0.8 else STAY
    _rearrange(visits, trial, first, last, kind)
    _restore_kept(terms, visits, trial, first, last, links)
    if kind == STAY or uniform(random) < 0.15:
        _change_source(terms, trial, last if kind == LATER else first, first + last, random)
    return last


@inner_kernel
def change_routes(
    terms: Terms, visits: Ints, trial: Ints, first: int, ends: Ints, around: Ints, random: Random
) -> int:
    """Give visits to other teams. Most such moves add much travel, and are drawn again.

    `ends` holds each team's last stop before `first`. Return the last place.
    """
    places, teams = len(visits), len(terms.release)
    if visits[first, TEAM] == UNSERVED:
        return NO_MOVE
    kind = SWAP if uniform(random) < 0.35 else STAY if uniform(random) < 0.3 else below(random, 2)
    if terms.kept_by[visits[first, HOSPITAL]] >= 0:
        kind = SOONER
    reach = 3 * teams if uniform(random) < 0.7 else min(places, 300)
    most = -terms.usual_trip * math.log(uniform(random))
    for _ in range(10):
        last, team = _place_after(first, reach, places, random), below(random, teams)
        other = visits[last, HOSPITAL]
        if kind == LATER:
            follows = max(first, last - team // 2)
            other, team = visits[follows, HOSPITAL], visits[follows, TEAM]
        elif kind == SWAP:
            team = visits[last, TEAM]
        if UNSERVED in (team, visits[last, TEAM]):
            continue
        if kind in (SOONER, SWAP) and terms.kept_by[other] >= 0:
            continue
        if (
            _added_travel(terms.hours, around, kind, visits[first, HOSPITAL], other, ends[team])
            <= most
        ):
            return _hand_over(visits, trial, first, last, kind, team, random)
    return NO_MOVE


@inner_kernel
def _added_travel(hours: Floats, around: Ints, kind: int, one: int, other: int, end: int) -> float:
    """If `one` follows `other`, or `other` follows `end`, or the two swap, or `one` and the rest
    of its route follow `end`. Infinite if that changes no route.
    """
    before, onward = around[one, BEFORE], around[end, AFTER]
    if kind == LATER and other != one:
        return _detour(hours, other, one, around[other, AFTER]) - _instead(hours, around, one, one)
    if kind == SOONER and other != onward:
        return _detour(hours, end, other, onward) - _instead(hours, around, other, other)
    if kind == SWAP:
        added = _instead(hours, around, one, other) + _instead(hours, around, other, one)
        return added - _instead(hours, around, one, one) - _instead(hours, around, other, other)
    if kind == STAY and end != before:
        added = hours[before, onward] - hours[end, onward] if onward >= 0 else 0.0
        return added + hours[end, one] - hours[before, one]
    return math.inf


@inner_kernel
def _detour(hours: Floats, before: int, hospital: int, after: int) -> float:
    onward = hours[hospital, after] - hours[before, after] if after >= 0 else 0.0
    return hours[before, hospital] + onward


@inner_kernel
def _instead(hours: Floats, around: Ints, stop: int, hospital: int) -> float:
    """The detour to a hospital in the place of a stop."""
    return _detour(hours, around[stop, BEFORE], hospital, around[stop, AFTER])


@inner_kernel
def _hand_over(
    visits: Ints, trial: Ints, first: int, last: int, kind: int, team: int, random: Random
) -> int:
    """Move a visit to `team`, or exchange it, or its team's stops for a while or to the end."""
    own = visits[first, TEAM]
    if kind == STAY and uniform(random) < 0.3:
        last = len(visits) - 1
    _rearrange(visits, trial, first, last, kind)
    if kind == STAY:
        for place in range(first, last + 1):
            if visits[place, TEAM] in (own, team):
                trial[place, TEAM] = own + team - visits[place, TEAM]
    if kind in (LATER, SWAP):
        trial[last, TEAM], trial[last, SOURCE] = team, OPEN
    if kind in (SOONER, SWAP):
        trial[first, TEAM], trial[first, SOURCE] = team if kind == SOONER else own, OPEN
    return last


@inner_kernel
def _place_after(first: int, reach: int, places: int, random: Random) -> int:
    return min(places - 1, first + 1 + int(uniform(random) ** 2 * (reach + 1)))


@inner_kernel
def _rearrange(visits: Ints, trial: Ints, first: int, last: int, kind: int) -> None:
    step = 1 if kind == LATER else -1 if kind == SOONER else 0
    for place in range(first, last + 1):
        copy_visit(visits, min(max(place + step, first), last), trial, place)
    if kind in (LATER, SWAP):
        copy_visit(visits, first, trial, last)
    if kind in (SOONER, SWAP):
        copy_visit(visits, last, trial, first)


@inner_kernel
def _restore_kept(
    terms: Terms, visits: Ints, trial: Ints, first: int, last: int, links: Ints
) -> None:
    """Put each team's kept hospitals back in their order, in the places that they now hold."""
    for place in range(last, first - 1, -1):
        team = terms.kept_by[visits[place, HOSPITAL]]
        if team >= 0:
            links[place], links[len(visits) + team] = links[len(visits) + team], place
    for place in range(first, last + 1):
        team = terms.kept_by[trial[place, HOSPITAL]]
        if team >= 0:
            copy_visit(visits, links[len(visits) + team], trial, place)
            links[len(visits) + team] = links[links[len(visits) + team]]


@inner_kernel
def _change_source(terms: Terms, trial: Ints, place: int, ends: int, random: Random) -> None:
    """Wait for another DC, or for none. The visit at the move's other end may take the old one."""
    dcs, before = terms.nearest_dcs.shape[1], trial[place, SOURCE]
    if dcs < 2 or (before != OPEN and uniform(random) < 0.7):
        trial[place, SOURCE] = OPEN
    else:
        choice = int(uniform(random) ** 2 * dcs)
        trial[place, SOURCE] = terms.nearest_dcs[trial[place, HOSPITAL], choice]
    if uniform(random) < 0.3:
        trial[ends - place, SOURCE] = OPEN if uniform(random) < 0.7 else before


@inner_kernel
def change_served(terms: Terms, visits: Ints, trial: Ints, first: int, random: Random) -> int:
    """Serve other hospitals of the same total weight. Return the last place."""
    for place in range(first, len(visits)):
        copy_visit(visits, place, trial, place)
    gained, weightless, entering, place, last = 0.0, 0, -1, first, first
    for _ in range(6):
        hospital, team = trial[place, HOSPITAL], trial[place, TEAM]
        sign, kept_by = 1 if team == UNSERVED else -1, terms.kept_by[hospital]
        gained += sign * terms.weight[hospital]
        weightless += sign * (terms.weight[hospital] == 0)
        trial[place, TEAM], trial[place, SOURCE], last = UNSERVED, OPEN, max(last, place)
        if sign > 0:
            trial[place, TEAM] = kept_by if kept_by >= 0 else below(random, len(terms.release))
            entering = place if kept_by < 0 else -1
        elif entering >= 0 and kept_by < 0 and uniform(random) < 0.7:
            # The one that enters takes the place and the team of the one that leaves.
            trial[place, HOSPITAL], trial[place, TEAM] = trial[entering, HOSPITAL], team
            trial[entering, HOSPITAL], trial[entering, TEAM], entering = hospital, UNSERVED, -1
        if abs(gained) <= 1e-12 * terms.weight[hospital] and weightless == 0:
            return last
        for _ in range(4 * len(visits)):
            place = first + below(random, len(visits) - first)
            if (trial[place, TEAM] != UNSERVED) == (gained > 0 or weightless > 0):
                break
    return NO_MOVE
