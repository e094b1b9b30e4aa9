"""The optimum for given routes by enumeration. It shares no code with the solvers."""

import math
from functools import cache
from itertools import combinations, product

from tests.reference.check_plan import Calendar, amounts, closed_until, skills, travel_function


def brute_force(scenario):
    """The least objective, or infinity if there is no plan. Unrouted hospitals are left out.

    Each hospital picks the set of batches that it waits for. By Hall's theorem a choice can be
    supplied unless some set of batches holds less of an item than those confined to it need.
    """
    data = scenario.to_dict()
    hours, batches = cache(travel_function(data)), scenario.batches
    stops = [scenario.sites[name] for team in scenario.teams for name in team.route]
    if any(skills(data, h) - skills(data, t.name) for t in scenario.teams for h in t.route):
        return math.inf
    held = amounts(data, "batches", "quantity", "contents", "batch")
    needed = amounts(data, "hospitals", "demand", "orders", "hospital")
    items = {item for _, item in needed}
    holds = {
        (chosen, item): sum(
            held[b.name, item] for bit, b in enumerate(batches) if chosen >> bit & 1
        )
        for chosen in range(1 << len(batches))
        for item in items
    }

    def options(hospital):
        opens = closed_until(data, hospital.name)
        if not any(needed[hospital.name, item] for item in items):
            return [(opens, 0)]
        leaves = [max(b.arrival, closed_until(data, b.dc)) for b in batches]
        reach = [
            max(opens, t + hours(b.dc, hospital.name)) for t, b in zip(leaves, batches, strict=True)
        ]
        names = [dc.name for dc in scenario.dcs if hospital.dc in (None, dc.name)]
        groups = [[name] for name in names] if scenario.settings.sourcing == "single" else [names]
        found = set()
        for group in groups:
            usable = [
                bit for bit, b in enumerate(batches) if b.dc in group and reach[bit] < math.inf
            ]
            for time in (reach[bit] for bit in usable):
                found.add((time, sum(1 << bit for bit in usable if reach[bit] <= time)))
        return [
            (time, own)
            for time, own in found
            if all(holds[own, item] >= needed[hospital.name, item] - 1e-9 for item in items)
        ]

    @cache
    def route_cost(number, times):
        team, total = scenario.teams[number], 0.0
        calendar, clock, place = Calendar(data, team.name), team.release, team.name
        for name, supplied in zip(team.route, times, strict=True):
            hospital, there = scenario.sites[name], calendar.arrival(clock, hours(place, name))
            if there == math.inf:
                return math.inf
            clock, place = calendar.finish(max(there, supplied), hospital.service_time), name
            total += hospital.weight * max(0.0, clock - hospital.due)
        return total

    def cost(choice):
        times = (time for time, _ in choice)
        teams = enumerate(scenario.teams)
        return sum(route_cost(n, tuple(next(times) for _ in team.route)) for n, team in teams)

    def can_be_supplied(choice):
        pairs = list(zip(stops, choice, strict=True))
        return all(
            sum(needed[h.name, item] for h, (_, own) in pairs if own & ~chosen == 0) <= units + 1e-9
            for (chosen, item), units in holds.items()
        )

    best = math.inf
    for choice in product(*map(options, stops)):
        if (value := cost(choice)) < best and can_be_supplied(choice):
            best = value
    return best


def best_with_shortfall(scenario):
    """The least (unserved weight, unserved of no weight, objective) on the given routes."""
    by_loss = {}
    for size in range(len(scenario.hospitals) + 1):
        for out in combinations(scenario.hospitals, size):
            weights = [hospital.weight for hospital in out]
            by_loss.setdefault((sum(weights), weights.count(0)), []).append({h.name for h in out})

    def without(names):
        teams = [t.replace(route=[h for h in t.route if h not in names]) for t in scenario.teams]
        return scenario.replace(teams=teams)

    for loss in sorted(by_loss):
        if (best := min(brute_force(without(names)) for names in by_loss[loss])) < math.inf:
            break
    return *loss, best
