"""Which repeated visits a relaxed path may not make. These are the ng-routes of vehicle routing.

Each visit remembers a few others. A path cannot return to one while every visit since remembers it.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Ints
from solver.routing.proving.visits import NONE


class States(NamedTuple):
    """A state is a visit, with a bit for each of `remembers[visit]` that the path has made.

    Its number is `first[visit]` plus those bits. `after[state, visit]` is the next or `NONE`.
    The first `alike[visit]` of `onward[visit]` lead to one state from all of the visit's states.
    """

    remembers: Ints
    first: Ints
    after: Ints
    onward: Ints
    alike: Ints


def states_of(remembers: list[list[int]]) -> States:
    count = len(remembers)
    table = np.full((count, max(map(len, remembers)) + 1), NONE, np.int64)
    for row, own in zip(table, remembers, strict=True):
        row[: len(own)] = own
    first = np.cumsum([0, *(1 << len(own) for own in remembers)], dtype=np.int64)
    after, differs = np.empty((first[-1], count), np.int64), np.empty((count, count), np.bool_)
    bits = 1 << np.arange(table.shape[1])
    for visit, own in enumerate(remembers):
        # The last column stands for `NONE`.
        made = np.zeros((1 << len(own), count + 1), np.bool_)
        made[:, own] = np.arange(len(made))[:, None] & bits[: len(own)]
        made[:, visit] = True
        rows = np.where(made[:, :count], NONE, first[:-1] + made[:, table] @ bits)
        after[first[visit] : first[visit + 1]], differs[visit] = rows, (rows != rows[0]).any(axis=0)
    onward = np.argsort(differs, axis=1, kind="stable")
    return States(table, first, after, onward, (~differs).sum(axis=1, dtype=np.int64))


def forbid_cycles(remembers: list[list[int]], paths: Iterable[list[int]], most: int) -> None:
    """Let visits remember up to `most` others, so as to end the paths' commonest short cycles."""
    cycles: Counter[tuple[int, ...]] = Counter()
    for path in paths:
        seen: dict[int, int] = {}
        for place, visit in enumerate(path):
            if visit in seen:
                cycles[tuple(path[seen[visit] : place])] += 1
            seen[visit] = place
    for repeated, *between in sorted(cycles, key=lambda c: -cycles[c] / (len(c) - 1) ** 2):
        forgetful = {visit for visit in between if repeated not in remembers[visit]}
        if all(len(remembers[visit]) < most for visit in forgetful):
            for visit in forgetful:
                remembers[visit].append(repeated)
