"""Kernels that turn an order of teams into start times and shipments."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.rules.network import OPEN
from solver.rules.stops import Stops, cost_at, next_start
from solver.runtime.kernels import inner_kernel, tight_kernel

ANY = OPEN
NO_ROOM = -1


class Supplies(NamedTuple):
    """List `dc` holds that DC's batches in order of arrival, and the last list holds them all.

    List `i` is `batches[list_start[i]:list_start[i + 1]]`. `hours` is by `[stop, dc]`, and `spare`
    is each DC's stock beyond the orders fixed to it.
    """

    list_start: Ints
    batches: Ints
    batch_dc: Ints
    arrival: Floats
    quantity: Floats
    hours: Floats
    nearest: Ints
    fixed_dc: Ints
    spare: Floats
    single: bool
    tolerance: float


class Solution(NamedTuple):
    """`order` lists teams, and `start` is by place in that order. `source` and `waits` are by stop:
    the DC to draw on, and whether to wait for one more batch, leaving earlier stock to others.

    Place `p` draws `units` from `batch`, in the rows `first_part[p]` up to `first_part[p + 1]`.
    """

    order: Ints
    source: Ints
    waits: Ints
    start: Floats
    first_part: Ints
    batch: Ints
    units: Floats


class State(NamedTuple):
    """Where decoding stands: each team's next stop and ready time, and the stock that is left.

    `oldest[list]` is a row of `Supplies.batches` before which the list is empty.
    """

    stop: Ints
    ready: Floats
    left: Floats
    spare: Floats
    oldest: Ints


@inner_kernel
def draw(
    stops: Stops,
    supplies: Supplies,
    state: State,
    team: int,
    source: int,
    waits: int,
    out: Solution,
    place: int,
) -> int:
    """Serve a stop as soon as can be, from the newest stock that is in time: older stock suits
    more hospitals. Write the parts to `out` and return their end, or `NO_ROOM`. Changes no stock.
    """
    stop, ready = state.stop[team], state.ready[team]
    demand, tolerance = stops.demand[stop], supplies.tolerance
    hours, dcs = supplies.hours, len(state.spare)
    fixed, first_part = supplies.fixed_dc[stop], out.first_part[place]
    out.start[place] = ready
    if demand == 0:
        return first_part
    if fixed != ANY:
        source = fixed
    elif source != ANY and state.spare[source] < demand - tolerance:
        source = ANY
    if source == ANY and supplies.single:
        soonest = np.inf
        for dc in supplies.nearest[stop]:
            if state.spare[dc] >= demand - tolerance and soonest > ready:
                row, wanted = (
                    state.oldest[dc],
                    demand - state.left[supplies.batches[state.oldest[dc]]],
                )
                while wanted > tolerance and row + 1 < supplies.list_start[dc + 1]:
                    row += 1
                    wanted -= state.left[supplies.batches[row]]
                time = supplies.arrival[supplies.batches[row]] + hours[stop, dc]
                if time < soonest:
                    soonest, source = time, dc
        if source == ANY:
            return NO_ROOM

    chosen = dcs if source == ANY else source
    low, high = state.oldest[chosen], supplies.list_start[chosen + 1]
    start, newest = ready, low - 1
    while True:
        above = high
        while newest + 1 < above:
            middle = (newest + 1 + above) // 2
            if supplies.arrival[supplies.batches[middle]] <= start:
                newest = middle
            else:
                above = middle
        wanted, end, next_time = demand, first_part, np.inf
        for row in range(newest, low - 1, -1):
            batch = supplies.batches[row]
            units, dc = min(wanted, state.left[batch]), supplies.batch_dc[batch]
            if units > 0 and source == ANY:
                room = state.spare[dc]
                for part in range(first_part, end):
                    if supplies.batch_dc[out.batch[part]] == dc:
                        room -= out.units[part]
                units = min(units, room) if room > tolerance / 64 else 0.0
            if units <= 0:
                continue
            time = supplies.arrival[batch] + hours[stop, dc]
            if time > start:
                next_time = min(next_time, time)
                continue
            out.batch[end], out.units[end] = batch, units
            end += 1
            wanted -= units
            if wanted <= tolerance:
                out.start[place] = start
                if not waits:
                    return end
                break
        for row in range(newest + 1, high):
            batch = supplies.batches[row]
            if supplies.arrival[batch] >= next_time:
                break
            if state.left[batch] > 0:
                time = supplies.arrival[batch] + hours[stop, supplies.batch_dc[batch]]
                next_time = min(next_time, time)
        if next_time == np.inf:
            return end if wanted <= tolerance else NO_ROOM
        if wanted <= tolerance:
            waits -= 1
        start = next_time


@inner_kernel
def apply(stops: Stops, supplies: Supplies, state: State, solution: Solution, place: int) -> float:
    """Move the state past one place of a solution. Return that stop's cost."""
    team, start = solution.order[place], solution.start[place]
    stop = state.stop[team]
    for part in range(solution.first_part[place], solution.first_part[place + 1]):
        batch = solution.batch[part]
        dc = supplies.batch_dc[batch]
        state.left[batch] -= solution.units[part]
        if supplies.fixed_dc[stop] == ANY:
            state.spare[dc] -= solution.units[part]
        if state.left[batch] <= supplies.tolerance / len(state.left):
            state.left[batch] = 0.0
            for chosen in (dc, len(state.spare)):
                row = state.oldest[chosen]
                while (
                    row + 1 < supplies.list_start[chosen + 1]
                    and state.left[supplies.batches[row]] == 0
                ):
                    row += 1
                state.oldest[chosen] = row
    state.stop[team], state.ready[team] = stop + 1, 0.0
    if stop + 1 < stops.first[team + 1]:
        state.ready[team] = max(next_start(stops, stop, start), stops.earliest[stop + 1])
    return cost_at(stops, stop, start)


@inner_kernel
def rewind(stops: Stops, supplies: Supplies, state: State) -> None:
    for team in range(len(state.stop)):
        state.stop[team], state.ready[team] = stops.first[team], stops.earliest[stops.first[team]]
    for batch in range(len(state.left)):
        state.left[batch] = supplies.quantity[batch]
    for dc in range(len(state.spare)):
        state.spare[dc] = supplies.spare[dc]
    for chosen in range(len(state.oldest)):
        state.oldest[chosen] = supplies.list_start[chosen]


@tight_kernel
def decode(stops: Stops, supplies: Supplies, state: State, solution: Solution) -> float:
    """Fill in a whole solution from its order and sources. Return its cost."""
    rewind(stops, supplies, state)
    cost = 0.0
    for place in range(len(solution.order)):
        team = solution.order[place]
        stop = state.stop[team]
        end = draw(
            stops,
            supplies,
            state,
            team,
            solution.source[stop],
            solution.waits[stop],
            solution,
            place,
        )
        if end == NO_ROOM:
            return np.inf
        solution.first_part[place + 1] = end
        cost += apply(stops, supplies, state, solution, place)
    return cost
