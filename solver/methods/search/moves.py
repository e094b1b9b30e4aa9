"""Kernels that propose a move: each rewrites the trial's visits from the place `first` on."""

from solver.methods.search.decoder import HOSPITAL, SOURCE, TEAM, UNSERVED
from solver.methods.search.randomness import Random, below, uniform
from solver.methods.search.terms import Terms
from solver.model.arrays import Ints
from solver.rules.network import OPEN
from solver.runtime.kernels import inner_kernel

NO_MOVE = -1


@inner_kernel
def copy_visit(source: Ints, place: int, target: Ints, to: int) -> None:
    for column in range(3):
        target[to, column] = source[place, column]


@inner_kernel
def change_order(
    terms: Terms, visits: Ints, trial: Ints, first: int, links: Ints, random: Random
) -> int:
    """Move a visit or swap two, and perhaps change their teams or DCs. Return the last place."""
    teams, routed = len(terms.release), terms.kept_by[visits[first, HOSPITAL]] < 0
    reach = teams if uniform(random) < 0.8 else 4 * teams
    if routed and uniform(random) < 0.3:
        reach = min(len(visits), 300)
    last = min(len(visits) - 1, first + 1 + int(uniform(random) ** 2 * (reach + 1)))
    kind = uniform(random)
    step = 1 if kind < 0.27 else -1 if kind < 0.54 else 0
    for place in range(first, last + 1):
        copy_visit(visits, min(max(place + step, first), last), trial, place)
    if kind < 0.8 and step >= 0:
        copy_visit(visits, first, trial, last)
    if kind < 0.8 and step <= 0:
        copy_visit(visits, last, trial, first)
    _restore_kept(terms, visits, trial, first, last, links)

    if len(terms.hours) > 1 and uniform(random) < 0.8:
        if step:
            moved = last if step > 0 else first
            if trial[moved, TEAM] != UNSERVED and terms.kept_by[trial[moved, HOSPITAL]] < 0:
                trial[moved, TEAM] = below(random, teams)
        elif kind < 0.8:
            _exchange_teams(terms, trial, first, last)
        elif routed:
            return _exchange_stretches(visits, trial, first, last, below(random, teams), random)
    if kind >= 0.8 or uniform(random) < 0.15:
        _change_source(terms, trial, last if step > 0 else first, first + last, random)
    return last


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
def _exchange_teams(terms: Terms, trial: Ints, one: int, other: int) -> None:
    free = max(terms.kept_by[trial[one, HOSPITAL]], terms.kept_by[trial[other, HOSPITAL]]) < 0
    if free and UNSERVED not in (trial[one, TEAM], trial[other, TEAM]):
        trial[one, TEAM], trial[other, TEAM] = trial[other, TEAM], trial[one, TEAM]


@inner_kernel
def _exchange_stretches(
    visits: Ints, trial: Ints, first: int, last: int, other: int, random: Random
) -> int:
    """Two teams take each other's stops, for a while or to the end."""
    team = visits[first, TEAM]
    if team in (other, UNSERVED):
        return NO_MOVE
    if uniform(random) < 0.3:
        last = len(visits) - 1
    for place in range(first, last + 1):
        copy_visit(visits, place, trial, place)
        if visits[place, TEAM] in (team, other):
            trial[place, TEAM] = team + other - visits[place, TEAM]
    return last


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
