"""Where a plan's teams and shipments are at one moment."""

from dataclasses import dataclass

from solver.model.entities import Team
from solver.model.plan import TIME_TOLERANCE, Plan, Shipment, Visit
from solver.model.wording import hours


@dataclass(frozen=True)
class Whereabouts:
    """`share` of the way from site `origin` to site `destination`. `doing` is plain text."""

    origin: str
    destination: str
    share: float
    doing: str


def team_at(team: Team, plan: Plan, hour: float) -> Whereabouts:
    route, here = [visit for visit in plan.visits if visit.team == team.name], team.name
    for visit in route:
        there = visit.hospital
        if hour < visit.departure:
            return Whereabouts(here, here, 0, "At its base" if here == team.name else f"At {here}")
        if hour < visit.arrival:
            share = (hour - visit.departure) / (visit.arrival - visit.departure)
            return Whereabouts(here, there, share, f"On its way to {there}")
        if hour < visit.start:
            return Whereabouts(there, there, 0, f"Waiting for supplies at {there}")
        if hour < visit.finish:
            return Whereabouts(there, there, 0, f"Working at {there}")
        here = there
    return Whereabouts(here, here, 0, f"Finished at {here}" if route else "Has no work")


def shipment_share(shipment: Shipment, hour: float) -> float | None:
    """How much of its way it has come, or None if it has not left."""
    if hour < shipment.departure:
        return None
    if hour >= shipment.arrival:
        return 1.0
    return (hour - shipment.departure) / (shipment.arrival - shipment.departure)


def overdue(visit: Visit, hour: float) -> float:
    """Hours past due by now, or 0."""
    late = min(hour, visit.finish) - visit.due
    return late if late > TIME_TOLERANCE else 0.0


def hospital_status(visit: Visit, hour: float) -> str:
    late = overdue(visit, hour)
    if hour >= visit.finish:
        return f"Served by {visit.team}, {hours(late) + ' late' if late else 'on time'}"
    doing = "Being served by" if hour >= visit.start else "Waiting for"
    return f"{doing} {visit.team}" + (f", {hours(late)} overdue" if late else "")
