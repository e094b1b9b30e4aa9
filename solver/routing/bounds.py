"""Times that no choice of routes can beat."""

import numpy as np

from solver.model.arrays import Floats
from solver.routing.problem import ANY, RouteProblem
from solver.rules.network import OPEN, Network


def soonest_supply(network: Network) -> Floats:
    """When each order could be there if it had all the stock to itself; infinite if never."""
    units = network.demand - network.tolerance
    times = np.full(network.hospital_count, np.inf)
    for dc, batches in enumerate(network.dc_batches):
        last = np.searchsorted(network.quantity[batches].cumsum(), units)
        there = np.append(network.arrival[batches], np.inf)[last] + network.delivery[dc]
        times = np.where(network.allowed[dc], np.minimum(times, there), times)
    if not network.single:
        for hospital in np.flatnonzero(network.fixed_dc == OPEN):
            reach = network.arrival + network.delivery[network.batch_dc, hospital]
            order = np.flatnonzero(reach <= times[hospital])
            order = order[np.argsort(reach[order])]
            enough = network.quantity[order].cumsum() >= units[hospital]
            if enough.any():
                times[hospital] = reach[order[enough.argmax()]]
    return np.where(units > 0, times, 0.0)


def soonest_starts(problem: RouteProblem, supplied: Floats) -> Floats:
    """Each hospital's earliest start on any route, given when its supplies are there.

    Without the triangle inequality the quickest way may lead through other stops, so this is a
    shortest-path search.
    """
    network, count = problem.network, problem.network.hospital_count
    teams = np.arange(len(network.release))[:, None]
    may_visit = np.where(problem.home == ANY, ~problem.closed[:, None], problem.home == teams)
    direct = np.where(may_visit, network.release[:, None] + problem.hours[count:], np.inf)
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
    movable = np.flatnonzero(~problem.kept)
    for team, route in enumerate(problem.skeleton(problem.kept)):
        clock, place = network.release[team], network.hospital_count + team
        for hospital in route:
            leg = problem.hours[place, hospital]
            if len(movable) and not problem.closed[team]:
                # A way through stops that are put in between has a first and a last of them.
                out = (problem.hours[place, movable] + network.service[movable]).min()
                leg = min(leg, out + problem.hours[movable, hospital].min())
            starts[hospital] = max(starts[hospital], clock + leg)
            clock, place = starts[hospital] + network.service[hospital], hospital
    return float(network.weight @ np.maximum(0, starts + network.service - network.due))
