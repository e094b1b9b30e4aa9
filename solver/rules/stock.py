"""How stock is drawn: only what can be there in time, and none that is promised to another.

Like those of `timing.py`, these functions serve Python and kernels alike.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.model.arrays import Floats

TOO_LITTLE = -1


class Stock(NamedTuple):
    """What is left. Python fills it with lists, and kernels with arrays.

    A DC's batches are the rows `first[dc]` up to `first[dc + 1]`, in order of arrival, and those
    before `oldest[dc]` are empty. `spare` is what it has beyond the orders fixed to it. A draw is
    worked out in `cursor` and `counted`, by DC, and written to `rows` and `units`, by part.
    """

    first: Any
    arrival: Any
    left: Any
    oldest: Any
    spare: Any
    cursor: Any
    counted: Any
    rows: Any
    units: Any
    tolerance: float


def last_needed(quantities: Floats, units: Any, tolerance: float) -> Any:
    """The place of the batch that completes `units` from full batches; past the end if none."""
    return np.searchsorted(quantities.cumsum(), units - tolerance)


def draw_soonest(
    stock: Stock, low: int, high: int, hours: Any, wanted: float, fixed: bool
) -> tuple[float, int]:
    """Fill an order from the DCs `low` up to `high`, which are `hours[dc]` away.

    Return when it can all be there, and its number of parts. The time is infinite if there is too
    little. Only an order that is `fixed` to its DC may use what is kept back. No stock is changed.
    """
    noise, time, parts = stock.tolerance / (len(stock.left) + 1), 0.0, 0
    for dc in range(low, high):
        stock.cursor[dc], stock.counted[dc] = stock.oldest[dc], wanted if fixed else stock.spare[dc]
    while wanted > 2 * stock.tolerance:
        time, chosen = math.inf, -1
        for dc in range(low, high):
            row = stock.cursor[dc]
            if row < stock.first[dc + 1] and stock.counted[dc] > noise:
                there = stock.arrival[row] + hours[dc]
                older = chosen >= 0 and stock.arrival[row] < stock.arrival[stock.cursor[chosen]]
                if there < time or (there == time and older):
                    time, chosen = there, dc
        if chosen < 0:
            return math.inf, 0
        row = stock.cursor[chosen]
        units = min(wanted, stock.left[row], stock.counted[chosen])
        stock.rows[parts], stock.units[parts] = row, units
        stock.cursor[chosen], stock.counted[chosen] = row + 1, stock.counted[chosen] - units
        wanted, parts = wanted - units, parts + 1
    return time, parts


def draw_in_time(
    stock: Stock, low: int, high: int, hours: Any, wanted: float, fixed: bool, by: float
) -> int:
    """Like `draw_soonest`, from the newest stock that can be there `by` then, as older stock suits
    more hospitals. Return the number of parts, or `TOO_LITTLE`.
    """
    noise, parts = stock.tolerance / (len(stock.left) + 1), 0
    for dc in range(low, high):
        row, above = stock.oldest[dc], stock.first[dc + 1]
        while row < above:
            middle = min(row + 2 * (row - stock.oldest[dc]), (row + above) // 2)
            if stock.arrival[middle] + hours[dc] <= by:
                row = middle + 1
            else:
                above = middle
        stock.cursor[dc], stock.counted[dc] = row - 1, wanted if fixed else stock.spare[dc]
    while wanted > 2 * stock.tolerance:
        newest, chosen = -math.inf, -1
        for dc in range(low, high):
            row = stock.cursor[dc]
            if (
                row >= stock.oldest[dc]
                and stock.counted[dc] > noise
                and stock.arrival[row] > newest
            ):
                newest, chosen = stock.arrival[row], dc
        if chosen < 0:
            return TOO_LITTLE
        row = stock.cursor[chosen]
        units = min(wanted, stock.left[row], stock.counted[chosen])
        stock.cursor[chosen], stock.counted[chosen] = row - 1, stock.counted[chosen] - units
        if units > noise:
            stock.rows[parts], stock.units[parts] = row, units
            wanted, parts = wanted - units, parts + 1
    return parts


def take(stock: Stock, dc: int, row: int, units: float, fixed: bool) -> None:
    """Take one part of a draw."""
    stock.left[row] -= units
    if not fixed:
        stock.spare[dc] -= units
    noise = stock.tolerance / (len(stock.left) + 1)
    while stock.oldest[dc] < stock.first[dc + 1] and stock.left[stock.oldest[dc]] <= noise:
        stock.oldest[dc] += 1
