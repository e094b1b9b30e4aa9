"""The routes laid end to end in flat arrays, which is how the exact method's kernels read them."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.rules import timing
from solver.rules.network import Network


class Stops(NamedTuple):
    """Team `t` has the stops `first[t]` up to `first[t + 1]`, and idle teams are left out.

    The rest is by stop. No start before `earliest` is possible, and `onward` is the next trip.
    """

    first: Ints
    shifts: timing.Shifts
    team: Ints
    hospital: Ints
    demand: Floats
    weight: Floats
    due: Floats
    service: Floats
    onward: Floats
    earliest: Floats


def stops_of(network: Network, earliest: Floats) -> Stops:
    working = [team for team, route in enumerate(network.routes) if route]
    lengths = [len(network.routes[team]) for team in working]
    hospital = np.array([h for route in network.routes for h in route], np.int64)
    return Stops(
        first=np.cumsum([0, *lengths], dtype=np.int64),
        shifts=network.shifts[working],
        team=np.repeat(np.arange(len(lengths), dtype=np.int64), lengths),
        hospital=hospital,
        demand=network.demand[hospital],
        weight=network.weight[hospital],
        due=network.due[hospital],
        service=network.service[hospital],
        onward=np.roll(network.leg[hospital], -1),
        earliest=earliest[hospital],
    )


def next_start(stops: Stops, stop: int, start: float) -> float:
    """The soonest that the team can start its next stop."""
    shifts, team = stops.shifts, stops.team[stop]
    free = timing.finish_time(shifts, team, start, stops.service[stop])
    there = timing.arrival_time(shifts, team, free, stops.onward[stop])
    return timing.start_time(shifts, team, there, 0.0)


def cost_at(stops: Stops, stop: int, start: float) -> float:
    finish = timing.finish_time(stops.shifts, stops.team[stop], start, stops.service[stop])
    return timing.lateness_cost(stops.weight[stop], stops.due[stop], finish)


def as_late_as_is_free(stops: Stops, starts: Floats, all_supplied: float) -> Floats:
    """The latest starts at the same cost. They are the easiest to supply."""
    latest, shifts = starts.copy(), stops.shifts
    horizon = all_supplied + stops.service.sum() + stops.onward.sum()
    for stop in reversed(range(len(starts))):
        team, finish_by = stops.team[stop], stops.due[stop] if stops.weight[stop] > 0 else np.inf
        if stop + 1 < stops.first[team + 1]:
            leave_by = timing.latest_departure(shifts, team, stops.onward[stop], latest[stop + 1])
            finish_by = min(finish_by, leave_by)
        start = timing.latest_start(shifts, team, stops.service[stop], finish_by)
        if start == np.inf:
            start = timing.start_time(shifts, team, horizon, 0.0)
        latest[stop] = max(starts[stop], start)
    return latest
