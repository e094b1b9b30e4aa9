"""The one evaluator: from routes and an allocation to times, tardiness and a plan."""

import numpy as np

from solver.model.arrays import Floats
from solver.model.plan import Plan, Shipment, Visit
from solver.rules.network import Allocation, Network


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


def start_times(network: Network, supplied: Floats) -> Floats:
    """Work starts as soon as the team and the supplies are both there."""
    starts, legs, services = supplied.tolist(), network.leg.tolist(), network.service.tolist()
    for clock, route in zip(network.release.tolist(), network.routes, strict=True):
        for hospital in route:
            starts[hospital] = max(clock + legs[hospital], starts[hospital])
            clock = starts[hospital] + services[hospital]
    return np.array(starts)


def starts_of(network: Network, allocation: Allocation) -> Floats:
    return start_times(network, supply_times(network, allocation))


def objective_of(network: Network, allocation: Allocation) -> float:
    return cost(network, starts_of(network, allocation))


def cost(network: Network, starts: Floats) -> float:
    """The weighted tardiness of the hospitals that are on a route."""
    tardiness = np.maximum(0, starts + network.service - network.due)
    return float((network.weight * tardiness)[network.team_of >= 0].sum())


def evaluate(network: Network, allocation: Allocation, starts: Floats | None = None) -> Plan:
    """Build the plan. Hospitals on no route are unserved. `starts` default to the earliest."""
    if starts is None:
        starts = starts_of(network, allocation)
    scenario = network.scenario
    visits = []
    for team, route in zip(scenario.teams, network.routes, strict=True):
        free = team.release
        for number in route:
            site, start = scenario.hospitals[number], float(starts[number])
            arrival, finish = free + float(network.leg[number]), start + site.service_time
            visits.append(
                Visit(team.name, site.name, free, arrival, start, finish, site.due, site.weight)
            )
            free = finish

    shipments = []
    for (batch, number), quantity in sorted(allocation.items()):
        dc, start = network.batch_dc[batch], float(starts[number])
        latest = max(network.arrival[batch], start - network.delivery[dc, number])
        names = network.batch_names[batch], scenario.dcs[dc].name, scenario.hospitals[number].name
        shipments.append(Shipment(*names, float(quantity), float(latest), start))

    unserved = tuple(scenario.hospitals[h].name for h in np.flatnonzero(network.team_of < 0))
    return Plan(tuple(visits), tuple(shipments), unserved)
