"""A Lagrangian bound: a reward for each visit made, and a price on each cut.

Teams then no longer compete, and any rewards and prices give a bound. Shor's r-algorithm looks for
the best: a subgradient method that shrinks space across each ridge that it meets.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from solver.model.arrays import Floats
from solver.routing.proving.cuts import Cuts
from solver.routing.proving.grid import Grid, grid_of
from solver.routing.proving.memory import States, forbid_cycles, states_of
from solver.routing.proving.paths import cheapest_paths
from solver.routing.proving.visits import NONE, Visits

SHRINK = 3.0
RECENT_PATHS = 150


class Relaxation:
    """The bound at one fineness. `values` and `totals` are those of the last point evaluated."""

    def __init__(self, grid: Grid, states: States, cuts: Cuts) -> None:
        self.grid, self.states, self.cuts = grid, states, cuts
        (kinds, steps), count = grid.times.shape, len(grid.off_grid)
        self.values = np.zeros((kinds, states.first[-1], steps))
        self.totals = np.zeros(len(grid.kind))
        self.paths = np.empty((len(grid.kind), steps // grid.block + 2), np.int64)
        self._scratch = np.empty((count + 2, steps))

    def split(self, point: Floats) -> tuple[Floats, Floats]:
        """The rewards and the prices that a point stands for."""
        count = len(self.grid.off_grid)
        return np.minimum(point[:count], self.grid.off_grid), np.abs(point[count:])

    def evaluate(self, point: Floats) -> tuple[float, Floats]:
        """The bound at a point, and a direction in which it rises."""
        (rewards, prices), cuts = self.split(point), self.cuts
        slope, count = np.append(np.ones(len(rewards)), -cuts.capacity), len(rewards)
        arrays = self.values, self._scratch, self.paths, slope, self.totals
        cheapest_paths(self.grid, self.states, cuts, rewards, prices, *arrays)
        slope[:count][point[:count] > rewards] = -1.0
        slope[count:][point[count:] < 0] *= -1
        return float(rewards.sum() - prices @ cuts.capacity + self.totals.sum()), slope


class Prices:
    """The best point found so far, which carries over from one relaxation to a finer one."""

    def __init__(self, visits: Visits, cuts: Cuts, scale: float) -> None:
        self._visits, self._cuts = visits, cuts
        self._remembers: list[list[int]] = [[] for _ in visits.hospital]
        self._recent: deque[list[list[int]]] = deque(maxlen=RECENT_PATHS)
        self.best = np.zeros(len(visits.hospital) + len(cuts.dc))
        self._space, self._stride = np.eye(len(self.best)), scale

    def relaxation(self, horizon: float, steps: int, remembered: int) -> Relaxation:
        paths = (path[: path.index(NONE)] for paths in self._recent for path in paths)
        forbid_cycles(self._remembers, paths, remembered)
        grid = grid_of(self._visits, self._cuts, horizon, steps)
        return Relaxation(grid, states_of(self._remembers), self._cuts)

    def ascend(self, relaxation: Relaxation) -> Iterator[float]:
        """The relaxation's best bound so far, after each evaluation."""
        point, space = self.best, self._space
        best, slope = relaxation.evaluate(point)
        yield best
        while True:
            seen = np.einsum("ij,i", space, slope)
            if (length := np.sqrt(seen @ seen)) < 1e-12:
                return
            direction, before, strides = np.einsum("ij,j", space, seen / length), slope, 0
            while strides == 0 or direction @ slope > 0:
                point, strides = point + self._stride * direction, strides + 1
                value, slope = relaxation.evaluate(point)
                self._recent.append(relaxation.paths.tolist())
                if value > best:
                    best, self.best = value, point
                yield best
                self._stride *= 1.2 if strides % 3 == 0 else 1.0
            self._stride *= 0.95 if strides == 1 else 1.0
            ridge = np.einsum("ij,i", space, slope - before)
            ridge /= np.sqrt(ridge @ ridge) or 1.0
            space += np.outer(np.einsum("ij,j", space, ridge), (1 / SHRINK - 1) * ridge)
