"""The one evaluator: from routes and an allocation to times, tardiness and a plan."""

import numpy as np

from solver.model.arrays import Floats
from solver.model.plan import Plan, Shipment, Visit
from solver.rules.network import Allocation, Network
from solver.rules.timing import (
    arrival_time,
    departure_time,
    finish_time,
    lateness_cost,
    resumption,
    start_time,
)


def supply_times(network: Network, allocation: Allocation) -> Floats:
    """When each hospital's last shipment can be there; zero if it gets none."""
    times = np.zeros(network.hospital_count)
    if allocation:
        batches, hospitals = np.array(list(allocation)).T
        hours = network.delivery[network.batch_dc[batches], hospitals]
        np.maximum.at(times, hospitals, network.arrival[batches] + hours)
    return times


def units_by_dc(network: Network, allocation: Allocation) -> Floats:
    """The allocation summed by `[hospital, dc]`."""
    units = np.zeros((network.hospital_count, network.dc_count))
    for (batch, hospital), amount in allocation.items():
        units[hospital, network.batch_dc[batch]] += amount
    return units


def start_times(network: Network, supplied: Floats | float = 0.0) -> Floats:
    """Each hospital's start, when its supplies are there at `supplied`."""
    starts, shifts = np.maximum(supplied, network.ready).tolist(), network.shifts
    legs, services = network.leg.tolist(), network.service.tolist()
    for team, (free, route) in enumerate(
        zip(network.release.tolist(), network.routes, strict=True)
    ):
        for h in route:
            starts[h] = start_time(
                shifts, team, arrival_time(shifts, team, free, legs[h]), starts[h]
            )
            free = finish_time(shifts, team, starts[h], services[h])
    return np.array(starts)


def finish_times(network: Network, starts: Floats) -> Floats:
    """For a hospital on no route, that of the last team."""
    rows = zip(network.team_of.tolist(), starts.tolist(), network.service.tolist(), strict=True)
    return np.array([finish_time(network.shifts, *row) for row in rows])


def starts_of(network: Network, allocation: Allocation) -> Floats:
    return start_times(network, supply_times(network, allocation))


def objective_of(network: Network, allocation: Allocation) -> float:
    return float(costs(network, starts_of(network, allocation)).sum())


def costs(network: Network, starts: Floats) -> Floats:
    """Each hospital's weighted tardiness; none for one on no route."""
    columns = network.weight.tolist(), network.due.tolist(), finish_times(network, starts).tolist()
    return np.where(network.team_of >= 0, list(map(lateness_cost, *columns)), 0.0)


def evaluate(network: Network, allocation: Allocation, starts: Floats | None = None) -> Plan:
    """Build the plan. Hospitals on no route are unserved. `starts` default to the earliest."""
    if starts is None:
        starts = starts_of(network, allocation)
    scenario, shifts, finishes = network.scenario, network.shifts, finish_times(network, starts)
    rows = zip(network.team_of.tolist(), starts.tolist(), strict=True)
    starts = np.where(network.service > 0, [resumption(shifts, *row) for row in rows], starts)
    visits = []
    for team, route in enumerate(network.routes):
        name, free = scenario.teams[team].name, network.release[team]
        for h in route:
            site, trip = scenario.hospitals[h], (shifts, team, free, network.leg[h])
            times = departure_time(*trip), arrival_time(*trip), starts[h], (free := finishes[h])
            leaves, there, start, finish = map(float, times)
            visits.append(
                Visit(name, site.name, leaves, there, start, finish, site.due, site.weight)
            )

    shipments = []
    for (batch, number), quantity in sorted(allocation.items()):
        dc, start = network.batch_dc[batch], float(starts[number])
        latest = max(network.arrival[batch], start - network.delivery[dc, number])
        names = network.batch_names[batch], scenario.dcs[dc].name, scenario.hospitals[number].name
        item = network.items[network.batch_item[batch]]
        shipments.append(Shipment(*names, float(quantity), float(latest), start, item))

    unserved = tuple(scenario.hospitals[h].name for h in np.flatnonzero(network.team_of < 0))
    return Plan(tuple(visits), tuple(shipments), unserved)


def decisions_in(network: Network, plan: Plan) -> tuple[Network, Allocation]:
    """A plan's routes and allocation: the reverse of `evaluate`."""
    sites, routes = network.travel.index, plan.routes
    items = (network.items[item] for item in network.batch_item)
    rows = {key: row for row, key in enumerate(zip(network.batch_names, items, strict=True))}
    allocation: Allocation = {}
    for shipment in (s for s in plan.shipments if (s.batch, s.item) in rows):
        pair = rows[shipment.batch, shipment.item], sites[shipment.hospital]
        allocation[pair] = allocation.get(pair, 0.0) + shipment.quantity
    stops = ([sites[name] for name in routes.get(team.name, ())] for team in network.scenario.teams)
    return network.with_routes(stops), allocation
