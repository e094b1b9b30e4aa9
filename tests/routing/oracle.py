"""The best plan over all routes and all served sets, by enumeration."""

import math
import random
from itertools import combinations, permutations, product

from tests.brute_force import brute_force


def with_routes(scenario, routes):
    teams = [team.replace(route=route) for team, route in zip(scenario.teams, routes, strict=True)]
    return scenario.replace(teams=teams)


def allowed_routes(scenario, served, free):
    def keeps_the_rules(team, route):
        given = [name for name in team.route if name in served]
        if team.locked:
            return list(route) == given
        if free:
            return all(name in route for name in given if scenario.sites[name].locked)
        return [name for name in route if name in given] == given

    for owners in product(range(len(scenario.teams)), repeat=len(served)):
        yield from product(
            *(
                [
                    route
                    for route in permutations(
                        h for h, owner in zip(served, owners, strict=True) if owner == number
                    )
                    if keeps_the_rules(team, route)
                ]
                for number, team in enumerate(scenario.teams)
            )
        )


def best_objective(scenario, served, free):
    return brute_force(scenario, allowed_routes(scenario, served, free))


def best_rank(scenario, free=False):
    names = [hospital.name for hospital in scenario.hospitals]
    options = []
    for size in range(len(names) + 1):
        for served in combinations(names, size):
            lost = [h.weight for h in scenario.hospitals if h.name not in served]
            options.append((sum(lost), lost.count(0), served))
    best = (math.inf,)
    for weight, weightless, served in sorted(options):
        if (weight, weightless) > best:
            break
        if (objective := best_objective(scenario, served, free)) < math.inf:
            best = min(best, (weight, weightless, objective))
    return best


def loosened(scenario, seed):
    """Take some hospitals off their routes, and lock others, and perhaps the first team."""
    rng = random.Random(seed)
    teams = [
        team.replace(
            route=[name for name in team.route if rng.random() < 0.7],
            locked=number == 0 and rng.random() < 0.25,
        )
        for number, team in enumerate(scenario.teams)
    ]
    hospitals = [h.replace(locked=rng.random() < 0.25) for h in scenario.hospitals]
    return scenario.replace(teams=teams, hospitals=hospitals)


def starved(scenario, share=0.6):
    return scenario.replace(
        batches=[batch.replace(quantity=batch.quantity * share) for batch in scenario.batches]
    )
