"""The optimum for given routes by enumeration. It shares only travel times with the solvers."""

import math
from itertools import product

from solver.model.travel import Travel


def brute_force(scenario):
    """The least objective, or infinity if there is no plan. Unrouted hospitals are left out.

    Each hospital picks the set of batches that it waits for. By Hall's theorem a choice can be
    supplied unless some set of batches holds less than the hospitals confined to it need.
    """
    travel, batches = Travel(scenario), scenario.batches
    stops = [scenario.sites[name] for team in scenario.teams for name in team.route]
    legs = {
        name: travel.trips([(before, name)])[0]
        for team in scenario.teams
        for before, name in zip((team.name, *team.route), team.route, strict=False)
    }
    holds = [
        sum(batch.quantity for bit, batch in enumerate(batches) if chosen >> bit & 1)
        for chosen in range(1 << len(batches))
    ]

    def options(hospital):
        if hospital.demand == 0:
            return [(0.0, 0)]
        reach = [b.arrival + travel.trips([(b.dc, hospital.name)])[0] for b in batches]
        names = [dc.name for dc in scenario.dcs if hospital.dc in (None, dc.name)]
        groups = [[name] for name in names] if scenario.settings.sourcing == "single" else [names]
        found = set()
        for group in groups:
            usable = [bit for bit, batch in enumerate(batches) if batch.dc in group]
            for time in (reach[bit] for bit in usable):
                found.add((time, sum(1 << bit for bit in usable if reach[bit] <= time)))
        return [option for option in found if holds[option[1]] >= hospital.demand - 1e-9]

    def cost(choice):
        total, times = 0.0, iter(choice)
        for team in scenario.teams:
            clock = team.release
            for hospital in (scenario.sites[name] for name in team.route):
                clock = max(clock + legs[hospital.name], next(times)[0]) + hospital.service_time
                total += hospital.weight * max(0.0, clock - hospital.due)
        return total

    def can_be_supplied(choice):
        return all(
            sum(h.demand for h, (_, own) in zip(stops, choice, strict=True) if own & ~chosen == 0)
            <= units + 1e-9
            for chosen, units in enumerate(holds)
        )

    best = math.inf
    for choice in product(*map(options, stops)):
        if (value := cost(choice)) < best and can_be_supplied(choice):
            best = value
    return best
