"""Each team's cheapest path on the grid, where a visit earns a reward and pays for the cuts."""

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.routing.proving.cuts import Cuts
from solver.routing.proving.grid import Grid
from solver.routing.proving.memory import States
from solver.routing.proving.visits import NONE
from solver.runtime.kernels import inner_kernel, tight_kernel


@tight_kernel
def cheapest_paths(
    grid: Grid,
    states: States,
    cuts: Cuts,
    rewards: Floats,
    prices: Floats,
    values: Floats,
    scratch: Floats,
    paths: Ints,
    slope: Floats,
    totals: Floats,
) -> None:
    """Fill in each team's path and its total, and add to `slope` by visit and then by cut.

    `values[kind, state, step]` becomes the least cost of a path that enters the state from then on.
    """
    count = len(rewards)
    for kind in range(len(values)):
        _price_visits(grid, cuts, kind, rewards, prices, scratch)
        _fill_values(grid, states, scratch, values[kind])
    for team in range(len(grid.kind)):
        kind, origin, state, step = grid.kind[team], count + team, NONE, 0
        own, last = values[kind], values.shape[2] - 1
        for place in range(paths.shape[1]):
            least, chosen, entered, start = 0.0, NONE, NONE, 0
            for visit in range(count):
                target = states.first[visit] if state == NONE else states.after[state, visit]
                there = min(last, step + grid.gap[origin, visit])
                if target != NONE and own[target, there] < least:
                    least, chosen, entered, start = own[target, there], visit, target, there
            paths[team, place] = chosen
            if place == 0:
                totals[team] = least
            if chosen == NONE:
                break
            origin, state, step = chosen, entered, start
            while own[state, step + 1] == least:
                step += 1
            slope[chosen] -= 1
            for cut in range(len(prices)):
                if step < grid.escape[kind, chosen, cut]:
                    slope[count + cut] += cuts.load[chosen, cut]


@inner_kernel
def _price_visits(
    grid: Grid, cuts: Cuts, kind: int, rewards: Floats, prices: Floats, costs: Floats
) -> None:
    for visit in range(len(rewards)):
        row, lateness = costs[visit], grid.lateness[kind, visit]
        for step in range(len(row)):
            row[step] = 0.0
        for cut in range(len(prices)):
            row[grid.escape[kind, visit, cut]] += prices[cut] * cuts.load[visit, cut]
        paid = row[len(lateness)] - rewards[visit]
        for step in range(len(lateness) - 1, -1, -1):
            row[step], paid = lateness[step] + paid, paid + row[step]


@inner_kernel
def _fill_values(grid: Grid, states: States, costs: Floats, values: Floats) -> None:
    """Backwards, in blocks of steps too short to depend on themselves, which suits vector units.

    A start that gains nothing is passed over: the gaps allow for any way through other visits.
    """
    count = len(states.alike)
    shared, own = costs[count], costs[count + 1]
    for high in range(values.shape[1] - 1, 0, -grid.block):
        low = max(0, high - grid.block)
        size = high - low
        for visit in range(count):
            cost, gains = costs[visit, low:high], False
            for step in range(size):
                gains |= cost[step] < 0
                shared[step] = 0.0
            first, alike = states.first[visit], states.alike[visit]
            if gains:
                _lower(grid, states, values, visit, first, 0, alike, low, shared[:size])
            for state in range(first, states.first[visit + 1]):
                row, least = values[state, low:high], values[state, high]
                if not gains:
                    for step in range(size):
                        row[step] = least
                    continue
                for step in range(size):
                    own[step] = shared[step]
                _lower(grid, states, values, visit, state, alike, count, low, own[:size])
                for step in range(size):
                    own[step] = own[step] + cost[step] if cost[step] < 0 else 0.0
                for back in range(size):
                    place = np.uint64(size - 1 - back)
                    least = own[place] if own[place] < least else least
                    row[place] = least


@inner_kernel
def _lower(
    grid: Grid,
    states: States,
    values: Floats,
    visit: int,
    state: int,
    begin: int,
    end: int,
    low: int,
    least: Floats,
) -> None:
    """Lower the cost of going on from a block's starts, by some of the onward visits."""
    for rank in range(begin, end):
        other = states.onward[visit, rank]
        target, there = states.after[state, other], low + grid.gap[visit, other]
        # Values never fall with time, so two numbers often show that there is nothing to gain.
        if target != NONE and there < values.shape[1] and values[target, there] < least[-1]:
            onward = values[target, there : there + len(least)]
            for step in range(len(onward)):
                least[step] = onward[step] if onward[step] < least[step] else least[step]
