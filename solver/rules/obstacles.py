"""Hospitals that cannot be served whatever the supply, and why a plan leaves a hospital out."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.model.arrays import Flags
from solver.model.errors import Fault
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed, units
from solver.rules.evaluate import decisions_in
from solver.rules.network import Network

_FREE_THE_ROUTES = "Change the route, or let the solver choose the routes."


def obstacles(scenario: Scenario, optimize_routes: bool = False) -> list[Fault]:
    """What keeps hospitals from being served, but for a lack of supply."""
    return obstacles_in(Network.of(scenario), optimize_routes)


def obstacles_in(network: Network, optimize_routes: bool) -> list[Fault]:
    faults = dict(_closed_legs(network, optimize_routes)) | unservable(network, optimize_routes)
    return [faults[hospital] for hospital in sorted(faults)]


def unservable(network: Network, optimize_routes: bool) -> dict[int, Fault]:
    """By hospital: why no plan can serve it, whoever else is left out."""
    may_take, faults = network.may_take(optimize_routes), {}
    for h in np.flatnonzero(~may_take.any(axis=0)).tolist():
        faults[h] = _no_team(network, h)
    for h in np.flatnonzero(~network.allowed.any(axis=0) & (network.demand > 0)).tolist():
        if network.dc_count and h not in faults:
            dc = network.scenario.hospitals[h].dc
            source = f'The trip from its DC, "{dc}",' if dc else "Every trip from a DC"
            problem = f"{source} to {_name(network, h)} is closed."
            faults[h] = _fault(network, h, problem, "Open a trip, or add a DC that can reach it.")
    if network.travel.any_closed:
        may_take[:, list(faults)] = False
        for h in np.flatnonzero(may_take.any(axis=0) & ~_reachable(network, may_take)).tolist():
            problem = (
                f"No team that may serve {_name(network, h)} can get there: the trips are closed."
            )
            faults[h] = _fault(network, h, problem, "Open a trip, or add a team that can reach it.")
    return faults


def unserved_reasons(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """For each hospital that the plan leaves out, a sentence that says why."""
    if not plan.unserved:
        return {}
    network = Network.of(scenario)
    left = network.supply.copy()
    for (row, _), amount in decisions_in(network, plan)[1].items():
        left[network.batch_item[row], network.batch_dc[row]] -= amount
    never = unservable(network, optimize_routes=True)
    on_routes = dict(_closed_legs(network, False)) | unservable(network, False)

    def reason(h: int) -> str:
        if h in never:
            return never[h].problem
        usable = np.maximum(0, left) * network.allowed[:, h]
        there = usable.max(axis=1, initial=0) if network.single else usable.sum(axis=1)
        for item in np.flatnonzero(network.orders[:, h] > there + network.tolerance):
            what, where = network.items[item] or "supply", " at any one DC" * network.single
            wanted, rest = units(network.orders[item, h]), units(round(there[item], 6))
            return f"Too little {what}: it needs {wanted}, with {rest} left for it{where}."
        if h in on_routes:
            return on_routes[h].problem
        if (
            network.single
            and not (usable >= network.orders[:, [h]] - network.tolerance).all(axis=0).any()
        ):
            return "No one DC has all of its items left."
        closed = "No route to it was found along the open trips."
        return closed if network.travel.any_closed else "It is on no team's route."

    return {name: reason(network.travel.index[name]) for name in plan.unserved}


def _no_team(network: Network, h: int) -> Fault:
    scenario, name = network.scenario, _name(network, h)
    needed, team = scenario.skills_of(scenario.hospitals[h].name), network.team_of[h]
    known = {skill for each in scenario.teams for skill in scenario.skills_of(each.name)}
    if unknown := sorted(needed - known):
        mend = "Give a team that skill, or take the need away."
        return _fault(network, h, f'{name} needs "{unknown[0]}", and no team has that skill.', mend)
    skills = listed(f'"{skill}"' for skill in sorted(needed)) if needed else ""
    if needed and not network.may_serve[:, h].any():
        problem = f"{name} needs {skills}, and no one team has them all."
        return _fault(network, h, problem, "Give a team them all, or list each job as a hospital.")
    if team >= 0 and (lacking := needed - scenario.skills_of(scenario.teams[team].name)):
        problem = f'"{scenario.teams[team].name}" lacks "{min(lacking)}", which {name} needs.'
        return _fault(network, h, problem, _FREE_THE_ROUTES)
    problem = f"Every team that may serve {name} has a locked route."
    return _fault(network, h, problem, "Put it on a route, or unlock a team.")


def _reachable(network: Network, may_take: Flags) -> Flags:
    """Whether some team can get to each hospital, by way of others that it may serve."""
    count = network.hospital_count
    direct = np.isfinite(network.travel.hours(network.bases[:, None], np.arange(count))) & may_take
    reached = np.array(direct.any(axis=0))
    for team, own in enumerate(direct):
        queue = np.flatnonzero(own).tolist() if (may_take[team] & ~reached).any() else []
        for stop in queue:
            if not len(rest := np.flatnonzero(may_take[team] & ~own)):
                break
            onward = rest[np.isfinite(network.travel.hours(stop, rest))]
            own[onward] = reached[onward] = True
            queue += onward.tolist()
    return reached


def _closed_legs(network: Network, optimize_routes: bool) -> Iterator[tuple[int, Fault]]:
    kept = network.kept(optimize_routes)
    for team, route in zip(network.scenario.teams, network.routes, strict=True):
        for before, h in pairwise((-1, *route)):
            if kept[h] and network.leg[h] == np.inf:
                origin = "its base" if before < 0 else _name(network, before)
                trip = f"from {origin} to {_name(network, h)}"
                problem = f'"{team.name}" cannot go {trip}: the trip is closed.'
                yield h, _fault(network, h, problem, _FREE_THE_ROUTES)


def _name(network: Network, h: int) -> str:
    return f'"{network.scenario.hospitals[h].name}"'


def _fault(network: Network, h: int, problem: str, mend: str) -> Fault:
    return Fault(problem, mend, "hospitals", h + 1, network.scenario.hospitals[h].name)
