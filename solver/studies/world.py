"""Everything that is random in one run of the simulation, drawn ahead after Table 6.1.

Policies are compared on the same world, so a difference between them is not the luck of the draw.
"""

import math
from dataclasses import dataclass

import numpy as np

DAYS = 100
SIDE_HOURS = 10
# Hospitals, and the number of DCs and of teams that go with them.
SIZES = {20: 3, 30: 4}
Point = tuple[float, float]


@dataclass(frozen=True)
class Day:
    """`batch` and `arrival` are by DC; `forecast`, `surprise` and `due` by hospital."""

    batch: list[float]
    arrival: list[float]
    earlier_arrival: float
    forecast: list[float]
    surprise: list[float]
    due: list[float]


@dataclass(frozen=True)
class World:
    """Distances are hours. `appendix` chooses the rules of Appendix IV over those of the text."""

    appendix: bool
    hospitals: list[Point]
    dcs: list[Point]
    bases: list[Point]
    days: list[Day]


def demand_curve(shape: str, day: int) -> float:
    """The share of a hospital's largest order that it asks for on a day, counted from 1."""
    if shape == "triangle":
        return 1 - abs(1 - 2 * day / DAYS)
    peak = DAYS / 2
    return math.exp(day * math.log(peak) - peak - math.lgamma(day + 1))


def draw_world(seed: int, hospitals: int, shape: str, appendix: bool) -> World:
    random, dcs = np.random.default_rng(seed), SIZES[hospitals]

    def points(count: int) -> list[Point]:
        return [(x, y) for x, y in random.uniform(0, SIDE_HOURS, (count, 2)).tolist()]

    def uniform(low: float, high: float, *across: int) -> np.ndarray:
        values = random.uniform(low, high, (DAYS, *across))
        return np.floor(values) if appendix else values

    sites = points(hospitals), points(dcs), points(dcs)
    # Drawn under both sets of rules, so that they share every other number too.
    calmer = random.uniform(0, 1, (DAYS, dcs))
    delay = random.normal(0, 3, (DAYS, dcs)) * (calmer if appendix else 1)
    curve = np.array([[demand_curve(shape, day)] for day in range(1, DAYS + 1)])
    columns = (
        uniform(0, 200, dcs),
        np.maximum(0, uniform(0, 12, dcs) + delay),
        uniform(0, 6),
        uniform(0, 30, hospitals) * curve,
        random.normal(0, 5, (DAYS, hospitals)),
        uniform(6, 18, hospitals),
    )
    days = [Day(*day) for day in zip(*(column.tolist() for column in columns), strict=True)]
    return World(appendix, *sites, days)
