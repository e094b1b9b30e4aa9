"""Whether the DCs hold enough of one item, when each order may draw on only some of them.

It is a maximum flow over the DCs' totals. When the stock arrives plays no part.
"""

import numpy as np

from solver.model.arrays import Floats


class Sharing:
    """`drawn[number, dc]` is what the order of that number takes, and `room[dc]` what is left.

    `hours[dc, number]` is infinite where the DC may not ship. Orders take the nearest stock first.
    """

    def __init__(self, supply: Floats, hours: Floats, tolerance: float) -> None:
        self.room, self.drawn = supply.copy(), np.zeros(hours.T.shape)
        self._hours, self._allowed = hours.T, np.isfinite(hours.T)
        self._noise = tolerance / (len(supply) + 1)
        # The DCs that the last order could get stock from, directly or by moving other orders.
        self.searched = np.zeros(len(supply), np.bool_)

    def add(self, order: int, units: float) -> float:
        """Fill an order as far as can be, moving others if need be. Return the units missing."""
        while units > self._noise and (path := self._path_to_room(order)):
            (_, last), moved = path[0], [(path[n][0], path[n + 1][1]) for n in range(len(path) - 1)]
            step = min(units, self.room[last], *(self.drawn[cell] for cell in moved))
            for cell in path:
                self.drawn[cell] += step
            for cell in moved:
                self.drawn[cell] -= step
            self.room[last] -= step
            units -= step
        return max(0.0, float(units))

    def remove(self, order: int) -> None:
        self.room += self.drawn[order]
        self.drawn[order] = 0

    def _path_to_room(self, order: int) -> list[tuple[int, int]]:
        """(order, DC) pairs that each draw more, from a DC with room back to this order."""
        self.searched = self._allowed[order].copy()
        queue = np.flatnonzero(self.searched).tolist()
        came_by = dict.fromkeys(queue, (order, -1))
        for dc in queue:
            if len(roomy := np.flatnonzero(self.searched & (self.room > self._noise))):
                path, dc = [], int(roomy[self._hours[order, roomy].argmin()])
                while dc >= 0:
                    path.append((came_by[dc][0], dc))
                    dc = came_by[dc][1]
                return path
            users = np.flatnonzero(self.drawn[:, dc] > self._noise)
            options = self._allowed[users]
            for other in np.flatnonzero(options.any(axis=0) & ~self.searched).tolist():
                self.searched[other], came_by[other] = (
                    True,
                    (int(users[options[:, other].argmax()]), dc),
                )
                queue.append(other)
        return []
