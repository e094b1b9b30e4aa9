"""A plan, and a result that says how good it is. Times are hours from time zero."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Literal

# Lateness below this (under 4 ms) is rounding noise.
TIME_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Visit:
    """A team leaves its last stop at `departure`, after any rest, and waits from `arrival`.

    `arrival` and `finish` include any rest on the way. `due` is infinite if there is no due time.
    """

    team: str
    hospital: str
    departure: float
    arrival: float
    start: float
    finish: float
    due: float
    weight: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival

    @property
    def tardiness(self) -> float:
        return max(0.0, self.finish - self.due)

    @property
    def late(self) -> bool:
        return self.tardiness > TIME_TOLERANCE


@dataclass(frozen=True)
class Shipment:
    """Units of one batch that leave `dc` at `departure` and reach the hospital at `arrival`.

    `item` is None for the general supply.
    """

    batch: str
    dc: str
    hospital: str
    quantity: float
    departure: float
    arrival: float
    item: str | None = None

    def __repr__(self) -> str:
        # Stored exercise answers are keyed on this text, from before there were items.
        shown = ((f.name, getattr(self, f.name)) for f in fields(self))
        return f"Shipment({', '.join(f'{k}={v!r}' for k, v in shown if v is not None)})"


@dataclass(frozen=True)
class Plan:
    """Visits, team by team in route order, and the shipments that feed them."""

    visits: tuple[Visit, ...]
    shipments: tuple[Shipment, ...]
    unserved: tuple[str, ...] = ()

    @property
    def objective(self) -> float:
        """The sum of weight × tardiness."""
        return math.fsum(visit.weight * visit.tardiness for visit in self.visits)

    @property
    def routes(self) -> dict[str, tuple[str, ...]]:
        """Each working team's hospitals, in order."""
        routes: dict[str, list[str]] = {}
        for visit in self.visits:
            routes.setdefault(visit.team, []).append(visit.hospital)
        return {team: tuple(route) for team, route in routes.items()}

    @property
    def late_visits(self) -> tuple[Visit, ...]:
        """The late visits, most hours late first."""
        return tuple(sorted((v for v in self.visits if v.late), key=lambda v: -v.tardiness))


@dataclass(frozen=True)
class Result:
    """A validated plan. `optimal` means proven; `lower_bound` is proven too, or None.

    Both hold for the problem as posed, so over all routes when `routes_chosen`.
    `best_for_routes` is the weaker proof: no plan on the same routes is better, though other
    routes may be. It is set only when the status is `feasible`. `format` is the scenario's.
    """

    plan: Plan
    method: str
    status: Literal["optimal", "feasible"]
    lower_bound: float | None
    seconds: float
    notes: tuple[str, ...] = ()
    routes_chosen: bool = False
    best_for_routes: bool = False
    format: int = field(default=1, compare=False, repr=False)

    @property
    def objective(self) -> float:
        return self.plan.objective

    @property
    def gap(self) -> float | None:
        """The most that the objective can be above the best possible, as a fraction of that."""
        if self.status == "optimal":
            return 0.0
        return self.objective / self.lower_bound - 1 if self.lower_bound else None


@dataclass(frozen=True)
class Progress:
    """A running solve's state. `stage` says in a planner's words what it is doing.

    `plan()` builds the best result at that moment, or None. Call it at any time, from any thread.
    """

    seconds: float
    objective: float | None
    lower_bound: float | None
    stage: str
    plan: Callable[[], Result | None] = field(default=lambda: None, compare=False, repr=False)
