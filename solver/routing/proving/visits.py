"""The hospitals to serve, in the flat arrays that the bound and the proof work on."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.routing.problem import RouteProblem
from solver.rules.timing import Shifts
from solver.supply.first_come import StockLeft

NONE = -1


class Visits(NamedTuple):
    """One visit for each `hospital`. The origins of trips are the visits, then the teams' bases.

    `hours[origin, visit]` is the trip, and no way through other visits beats `least_hours`.
    A visit comes some time after the one that it `follows`, and not before `ready`. Under single
    sourcing it starts from `supplied[dc, visit]` at the earliest. Otherwise that has one row.
    """

    hospital: Ints
    hours: Floats
    least_hours: Floats
    service: Floats
    due: Floats
    weight: Floats
    ready: Floats
    supplied: Floats
    follows: Ints
    may_serve: Flags
    release: Floats
    shifts: Shifts


def visits_of(problem: RouteProblem, served: Flags, soonest: Floats) -> Visits:
    network, hospital = problem.network, np.flatnonzero(served)
    origins = np.append(hospital, network.hospital_count + np.arange(len(network.routes)))
    hours, service = problem.hours[np.ix_(origins, hospital)], network.service[hospital]
    least = hours.copy()
    for between in range(len(hospital)):
        np.minimum(least, least[:, [between]] + service[between] + least[between], out=least)
    np.fill_diagonal(least, np.inf)
    follows = np.full(len(hospital), NONE, np.int64)
    for route in problem.skeleton(served):
        stops = np.searchsorted(hospital, route)
        follows[stops[1:]] = stops[:-1]
        for place, stop in enumerate(stops):
            least[stop, stops[:place]] = np.inf
    return Visits(
        hospital=hospital,
        hours=hours,
        least_hours=least,
        service=service,
        due=network.due[hospital],
        weight=network.weight[hospital],
        ready=soonest[hospital],
        supplied=np.maximum(_supplied_by_dc(problem, hospital), soonest[hospital]),
        follows=follows,
        may_serve=np.ascontiguousarray(problem.may_serve[:, hospital]),
        release=network.release,
        shifts=network.shifts,
    )


def _supplied_by_dc(problem: RouteProblem, hospitals: Ints) -> Floats:
    network = problem.network
    if not (network.single and network.dc_count):
        return np.zeros((1, len(hospitals)))
    stocks = (
        StockLeft(network.with_routes([hospitals.tolist()]), [dc] * network.hospital_count)
        for dc in range(network.dc_count)
    )
    offers = [map(stock.soonest, hospitals.tolist()) for stock in stocks]
    return np.array([[offer[0] if offer else np.inf for offer in row] for row in offers])
