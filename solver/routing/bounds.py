"""Times that no choice of routes can beat."""

import numpy as np

from solver.model.arrays import Floats
from solver.routing.problem import RouteProblem
from solver.rules.network import OPEN, Network
from solver.rules.timing import finish_time, lateness_cost
from solver.supply.first_come import StockLeft


def soonest_supply(network: Network) -> Floats:
    """When each order could be there if it had all the stock to itself; infinite if never."""
    hospitals = range(network.hospital_count)
    everyone = network.with_routes([hospitals, *(() for _ in network.routes[1:])])
    offers = map(StockLeft(everyone, [OPEN] * len(hospitals)).soonest, hospitals)
    return np.array([np.inf if offer is None else offer[0] for offer in offers])


def soonest_starts(problem: RouteProblem, supplied: Floats) -> Floats:
    """Each hospital's earliest start on any route, given when its supplies are there.

    Without the triangle inequality the quickest way may lead through other stops, so this is a
    shortest-path search. It leaves out rest, which only makes teams later.
    """
    network, count = problem.network, problem.network.hospital_count
    supplied = np.maximum(supplied, network.ready)
    direct = np.where(problem.may_serve, network.release[:, None] + problem.hours[count:], np.inf)
    starts = np.maximum(direct.min(axis=0), supplied)
    settled = np.zeros(count)
    for _ in range(count):
        stop = int((starts + settled).argmin())
        settled[stop] = np.inf
        onward = starts[stop] + network.service[stop] + problem.hours[stop]
        np.minimum(starts, np.maximum(onward, supplied), out=starts)
    return starts


def free_bound(problem: RouteProblem, starts: Floats) -> float:
    """A bound for serving every hospital, from `soonest_starts` and the orders that are kept."""
    network, starts = problem.network, starts.copy()
    for team, route in enumerate(problem.skeleton(problem.kept)):
        clock, place = network.release[team], network.hospital_count + team
        movable = np.flatnonzero(~problem.kept & problem.may_serve[team])
        for hospital in route:
            # A way through stops that are put in between has a first and a last of them.
            out = (problem.hours[place, movable] + network.service[movable]).min(initial=np.inf)
            back = problem.hours[movable, hospital].min(initial=np.inf)
            leg = min(problem.hours[place, hospital], out + back)
            starts[hospital] = max(starts[hospital], clock + leg)
            clock = finish_time(network.shifts, team, starts[hospital], network.service[hospital])
            place = hospital
    return sum(map(lateness_cost, network.weight, network.due, starts + network.service))
