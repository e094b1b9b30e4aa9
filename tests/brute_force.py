"""The optimum for given routes by enumeration. It shares no code with the solvers."""

import math
from functools import cache
from itertools import combinations

from tests.reference.check_plan import Calendar, amounts, closed_until, skills, travel_function


def brute_force(scenario, routings=None):
    """The least objective, or infinity if there is no plan. Unrouted hospitals are left out.

    `routings` are tried in place of the given routes. Each has a route for every team, and all
    visit the same hospitals.

    Each hospital picks the set of batches that it waits for. By Hall's theorem a choice can be
    supplied unless some set of batches holds less of an item than those confined to it need.
    """
    data, teams = scenario.to_dict(), scenario.teams
    hours, batches = cache(travel_function(data)), scenario.batches
    routings = [[team.route for team in teams]] if routings is None else list(routings)
    stops = [scenario.sites[name] for route in routings[0] for name in route]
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

    def supply_times(choices, left):
        """When each of the remaining stops has its supplies, for all choices that `left` covers."""
        if not choices:
            yield {}
            return
        (name, own_options), *others = choices
        for time, own in own_options:
            after = {
                (chosen, item): units - needed[name, item] * (own & ~chosen == 0)
                for (chosen, item), units in left.items()
            }
            if min(after.values(), default=0) >= -1e-9:
                yield from (times | {name: time} for times in supply_times(others, after))

    calendars = [Calendar(data, team.name) for team in teams]

    @cache
    def walk(number, route, times):
        """A team's clock and weighted lateness at the end of a route."""
        team, calendar = teams[number], calendars[number]
        if not route:
            return team.release, 0.0
        clock, total = walk(number, route[:-1], times[:-1])
        place, name = (team.name, *route)[-2:]
        hospital, there = scenario.sites[name], calendar.arrival(clock, hours(place, name))
        if there == math.inf or skills(data, name) - skills(data, team.name):
            return math.inf, math.inf
        clock = calendar.finish(max(there, times[-1]), hospital.service_time)
        return clock, total + hospital.weight * max(0.0, clock - hospital.due)

    def cost(routes, times):
        return sum(
            walk(number, route, tuple(map(times.get, route)))[1]
            for number, route in enumerate(routes)
        )

    possible = supply_times([(stop.name, options(stop)) for stop in stops], holds)
    return min((cost(r, times) for times in possible for r in routings), default=math.inf)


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
