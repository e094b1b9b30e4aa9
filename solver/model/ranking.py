"""The one order of merit for plans."""

import math
from typing import NamedTuple

from solver.model.plan import Plan
from solver.model.scenario import Scenario


class Rank(NamedTuple):
    """Less is better, field by field. Leaving a hospital out never improves it.

    `unserved_weightless` counts unserved hospitals of weight zero, which the weight cannot show.
    """

    unserved_weight: float
    unserved_weightless: int
    objective: float


def rank(scenario: Scenario, plan: Plan) -> Rank:
    """A key for `min` and `sorted`."""
    unserved = set(plan.unserved)
    weights = [hospital.weight for hospital in scenario.hospitals if hospital.name in unserved]
    return Rank(*loss(weights), plan.objective)


def loss(unserved_weights: list[float]) -> tuple[float, int]:
    """A rank's first two fields."""
    # Rounded, so that 0.1 + 0.2 ties with 0.3.
    return float(f"{math.fsum(unserved_weights):.12g}"), unserved_weights.count(0)
