"""Kernels that try moves on a solution, decoding only the stretch that a move affects."""

import math
from typing import NamedTuple

import numpy as np

from solver.methods.search.decoder import (
    ANY,
    NO_ROOM,
    Solution,
    State,
    Supplies,
    apply,
    draw,
    rewind,
)
from solver.model.arrays import Floats, Ints
from solver.rules.stops import Stops
from solver.runtime.kernels import inner_kernel, tight_kernel


class Workspace(NamedTuple):
    """`here` is the state at the cursor. From it, `new` follows a trial and `was` the current.

    `rises` holds the count of uphill moves seen and the sum of their logarithms.
    """

    here: State
    new: State
    was: State
    weight_to_come: Floats
    rises: Floats
    random: Ints


@tight_kernel
def anneal(
    stops: Stops,
    supplies: Supplies,
    space: Workspace,
    current: Solution,
    trial: Solution,
    best: Solution,
    cost: float,
    best_cost: float,
    steps: int,
    temperature: float,
) -> tuple[float, float]:
    """Try `steps` moves, at a cursor that sweeps the order. Return the cost and the best cost."""
    places, teams, dcs = len(current.order), len(stops.first) - 1, len(supplies.spare)
    here, random, source, waits = space.here, space.random, current.source, current.waits
    cursor, target = places, int(uniform(random) * places)

    for _ in range(steps):
        if cursor > target:
            cursor = 0
            rewind(stops, supplies, here)
        if cursor < target or cursor == 0:
            for place in range(cursor, target):
                apply(stops, supplies, here, current, place)
            for batch in range(len(here.left) if cursor == 0 else 0):
                space.new.left[batch] = space.was.left[batch] = here.left[batch]
            restock(space, current, cursor, target)
            cursor = target

        reach = teams if uniform(random) < 0.8 else 4 * teams
        last = min(places - 1, cursor + 1 + int(uniform(random) ** 2 * (reach + 1)))
        stop, other = here.stop[current.order[cursor]], here.stop[current.order[last]]
        genes = source[stop], waits[stop], source[other], waits[other]
        if (
            not reorder(current.order, trial.order, cursor, last, uniform(random))
            or uniform(random) < 0.15
        ):
            pick = supplies.nearest[stop, int(uniform(random) ** 2 * dcs)]
            if waits[stop] or uniform(random) < 0.1:
                waits[stop] = 1 - waits[stop]
            else:
                source[stop] = ANY if source[stop] != ANY and uniform(random) < 0.7 else pick
            if uniform(random) < 0.3:
                source[other], waits[other] = ANY if uniform(random) < 0.7 else genes[0], 0

        allowance = -temperature * math.log(uniform(random))
        give_up = allowance + 4 * temperature if temperature else np.inf
        change, end = compare(stops, supplies, space, current, trial, cursor, last, give_up)
        restock(space, trial, cursor, end)
        restock(space, current, cursor, end)
        if 1e-9 < change < np.inf:
            space.rises[0] += 1
            space.rises[1] += math.log(change)
        if change <= allowance + 1e-9:
            splice(current, trial, cursor, end)
            cost += change
            if cost < best_cost - 1e-9:
                best_cost = cost
                for place in range(places):
                    best.order[place] = current.order[place]
                    best.source[place], best.waits[place] = source[place], waits[place]
        else:
            source[stop], waits[stop], source[other], waits[other] = genes
        if uniform(random) < 0.5:
            target = (cursor + 1) % places
    return cost, best_cost


@inner_kernel
def uniform(random: Ints) -> float:
    """A 64-bit linear congruential generator, so that each chain has its own seeded stream."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return (((random[0] >> 20) & 0xFFFFFFFFFFF) + 0.5) / (1 << 44)


@inner_kernel
def reorder(order: Ints, changed: Ints, first: int, last: int, chance: float) -> bool:
    """Copy a stretch of the order, mostly with one entry moved or two swapped."""
    for place in range(first, last + 1):
        changed[place] = order[place]
    if chance < 0.27:
        for place in range(first, last):
            changed[place] = order[place + 1]
        changed[last] = order[first]
    elif chance < 0.54:
        for place in range(first, last):
            changed[place + 1] = order[place]
        changed[first] = order[last]
    elif chance < 0.8:
        changed[first], changed[last] = order[last], order[first]
    return chance < 0.8


@inner_kernel
def compare(
    stops: Stops,
    supplies: Supplies,
    space: Workspace,
    current: Solution,
    trial: Solution,
    place: int,
    last: int,
    give_up: float,
) -> tuple[float, int]:
    """Decode the trial beside the current solution, until both are in the same state again.

    Return the change in cost and the place reached. A trial that is `give_up` behind, by more
    than its early teams could win back, is abandoned with an infinite change.
    """
    here, new, was, teams = space.here, space.new, space.was, len(stops.first) - 1
    for team in range(teams):
        new.stop[team] = was.stop[team] = here.stop[team]
        new.ready[team] = was.ready[team] = here.ready[team]
    for dc in range(len(here.spare)):
        new.spare[dc] = was.spare[dc] = here.spare[dc]
    for chosen in range(len(here.oldest)):
        new.oldest[chosen] = was.oldest[chosen] = here.oldest[chosen]

    change, hope, unlike = 0.0, 0.0, 0
    trial.first_part[place] = current.first_part[place]
    while place < len(current.order) and (place <= last or unlike):
        if place > last:
            trial.order[place] = current.order[place]
            if place > last + 2 + teams // 2 and change - hope > give_up:
                return np.inf, place
        team = trial.order[place]
        stop = new.stop[team]
        end = draw(
            stops, supplies, new, team, current.source[stop], current.waits[stop], trial, place
        )
        if end == NO_ROOM:
            return np.inf, place
        trial.first_part[place + 1] = end

        unlike_before, hope_before = difference(supplies, space, current, trial, place)
        change += apply(stops, supplies, new, trial, place)
        change -= apply(stops, supplies, was, current, place)
        unlike_after, hope_after = difference(supplies, space, current, trial, place)
        unlike, hope = unlike + unlike_after - unlike_before, hope + hope_after - hope_before
        place += 1
    return change, place


@inner_kernel
def difference(
    supplies: Supplies, space: Workspace, current: Solution, trial: Solution, place: int
) -> tuple[int, float]:
    """Of the teams and batches used at a place: how many differ, and what a lead could gain."""
    new, was, noise = space.new, space.was, supplies.tolerance / 64
    unlike, hope = 0, 0.0
    low, high = trial.first_part[place], trial.first_part[place + 1]
    for part in range(low, high):
        unlike += abs(new.left[trial.batch[part]] - was.left[trial.batch[part]]) > noise
    for part in range(current.first_part[place], current.first_part[place + 1]):
        batch, counted = current.batch[part], False
        for twin in range(low, high):
            counted = counted or trial.batch[twin] == batch
        unlike += not counted and abs(new.left[batch] - was.left[batch]) > noise
    for turn in range(1 + (trial.order[place] != current.order[place])):
        team = current.order[place] if turn else trial.order[place]
        level, lead = new.stop[team] == was.stop[team], was.ready[team] - new.ready[team]
        unlike += not level or lead != 0
        if level and lead > 0:
            hope += lead * space.weight_to_come[new.stop[team]]
    return unlike, hope


@inner_kernel
def restock(space: Workspace, solution: Solution, low: int, high: int) -> None:
    """Bring the batches that a stretch draws on back in step with the cursor."""
    for part in range(solution.first_part[low], solution.first_part[high]):
        batch = solution.batch[part]
        space.new.left[batch] = space.was.left[batch] = space.here.left[batch]


@inner_kernel
def splice(current: Solution, trial: Solution, low: int, high: int) -> None:
    """Take the trial's places from `low` up to `high`."""
    places = len(current.order)
    shift = trial.first_part[high] - current.first_part[high]
    if shift:
        first, end = current.first_part[high], current.first_part[places]
        for moved in range(end - first):
            part = end - 1 - moved if shift > 0 else first + moved
            current.batch[part + shift] = current.batch[part]
            current.units[part + shift] = current.units[part]
        for place in range(high + 1, places + 1):
            current.first_part[place] += shift
    for place in range(low, high):
        current.order[place], current.start[place] = trial.order[place], trial.start[place]
        current.first_part[place + 1] = trial.first_part[place + 1]
    for part in range(trial.first_part[low], trial.first_part[high]):
        current.batch[part], current.units[part] = trial.batch[part], trial.units[part]
