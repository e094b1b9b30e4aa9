"""What differs between two plans: a hospital's team, its predecessor or its supplying DCs."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from solver.model.plan import Plan
from solver.model.situation import Situation


class Place(NamedTuple):
    """`after` is the stop before, or the team itself for its first."""

    team: str
    after: str
    dcs: frozenset[str]


@dataclass(frozen=True)
class Change:
    """None stands for not served."""

    hospital: str
    old: Place | None
    new: Place | None

    def __str__(self) -> str:
        old, new = self.old, self.new
        if new is None:
            return f"{self.hospital}: not served"
        parts = []
        if old is None or old.team != new.team:
            parts.append(f"{new.team}" + (f" instead of {old.team}" if old else " serves it"))
        if old is None or old.after != new.after:
            parts.append("as first stop" if new.after == new.team else f"after {new.after}")
        if new.dcs and (old is None or old.dcs != new.dcs):
            was = f" instead of {' and '.join(sorted(old.dcs))}" if old and old.dcs else ""
            parts.append(f"supplied by {' and '.join(sorted(new.dcs))}{was}")
        return f"{self.hospital}: {', '.join(parts) or 'needs no supplies'}"


def places(plan: Plan) -> dict[str, Place]:
    dcs = defaultdict(set)
    for shipment in plan.shipments:
        dcs[shipment.hospital].add(shipment.dc)
    return {
        name: Place(team, after, frozenset(dcs[name]))
        for team, route in plan.routes.items()
        for after, name in zip((team, *route), route, strict=False)
    }


def changes(before: Situation, after: Situation) -> list[Change]:
    old, new = places(before.plan), places(after.plan)
    return [
        Change(name, old.get(name), new.get(name))
        for name in (hospital.name for hospital in after.scenario.hospitals)
        if old.get(name) != new.get(name) or name not in before.scenario.sites
    ]
