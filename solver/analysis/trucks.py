"""A plan's shipments as the trips of trucks. A truck has no limit of load."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from solver.model.plan import TIME_TOLERANCE, Plan, Shipment
from solver.model.scenario import Scenario
from solver.model.travel import Travel


@dataclass(frozen=True)
class Trip:
    """All that leaves one DC for one hospital at one time.

    `truck` counts from 1 at each DC, and that truck is at the DC again at `back`.
    """

    dc: str
    hospital: str
    departure: float
    arrival: float
    back: float
    truck: int
    shipments: tuple[Shipment, ...]


def truck_trips(scenario: Scenario, plan: Plan) -> list[Trip]:
    """In order of departure. Each takes the first truck that is back, so the trucks are fewest."""
    loads: defaultdict[tuple[float, str, str], list[Shipment]] = defaultdict(list)
    for shipment in plan.shipments:
        loads[_key(shipment)].append(shipment)
    keys = sorted(loads)
    returns = Travel(scenario).trips([(hospital, dc) for _, dc, hospital in keys])
    fleets: defaultdict[str, dict[int, float]] = defaultdict(dict)
    trips = []
    for key, hours in zip(keys, returns, strict=True):
        first, fleet = loads[key][0], fleets[key[1]]
        idle = (truck for truck, back in fleet.items() if back <= first.departure + TIME_TOLERANCE)
        truck = next(idle, len(fleet) + 1)
        # Where the way back is closed, this is infinite: the truck makes no other trip.
        fleet[truck] = first.arrival + hours
        times = first.departure, first.arrival, fleet[truck]
        trips.append(Trip(first.dc, first.hospital, *times, truck, tuple(loads[key])))
    return trips


def truck_hours(loads: Iterable[Trip | Shipment]) -> float:
    """The hours of the way out, over all the trips that these make."""
    return sum({_key(load): load.arrival - load.departure for load in loads}.values())


def trucks_at_once(trips: Iterable[Trip]) -> dict[str, int]:
    """The most trucks that each DC has on the road, going out or coming back."""
    trucks: dict[str, int] = {}
    for trip in trips:
        trucks[trip.dc] = max(trucks.get(trip.dc, 0), trip.truck)
    return trucks


def _key(load: Trip | Shipment) -> tuple[float, str, str]:
    return round(load.departure, 6), load.dc, load.hospital
