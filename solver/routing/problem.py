"""What may change in a network's routes, and the travel between any two stops."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.network import Network, Routes

NEIGHBOURS = 8


@dataclass(frozen=True, eq=False)
class RouteProblem:
    """`network` holds the given routes.

    `may_serve[team, hospital]` counts the locks too. `kept` hospitals keep their order on a route.
    """

    network: Network
    may_serve: Flags
    kept: Flags

    @classmethod
    def of(cls, network: Network, optimize_routes: bool) -> Self:
        return cls(network, network.may_take(optimize_routes), network.kept(optimize_routes))

    @property
    def has_choice(self) -> bool:
        return not self.kept.all()

    @cached_property
    def hours(self) -> Floats:
        """Travel `[origin, hospital]`, infinite where the trip is never made.

        The origins are the hospitals, then the teams' bases.
        """
        network = self.network
        hospitals = np.arange(network.hospital_count)
        origins = np.concatenate([hospitals, network.bases])
        # In blocks, as the working arrays are several times the size of the answer.
        blocks = np.array_split(origins, len(origins) // 64 + 1)
        hours = np.vstack([network.travel.hours(block[:, None], hospitals) for block in blocks])
        hours[: len(hospitals), network.comes_first] = np.inf
        return hours

    @cached_property
    def stop_hours(self) -> float:
        """What a stop usually takes of a team's time: the service, and a short trip."""
        hours = self.hours[:: len(self.hours) // 100 + 1]
        trip = np.quantile(np.append(hours[hours < np.inf], 0), 0.2)
        return float(self.network.service.mean() + trip) or 1.0

    @cached_property
    def near(self) -> Ints:
        """The few hospitals that each is quickest to reach from. Empty if there is no travel."""
        count = self.network.hospital_count
        near = np.empty((count, min(NEIGHBOURS, count - 1) if self.hours.any() else 0), np.int64)
        for hospital, row in enumerate(near if near.size else ()):
            hours = self.hours[:count, hospital].copy()
            hours[hospital] = np.inf
            row[:] = np.argpartition(hours, len(row))[: len(row)]
        return near

    def skeleton(self, served: Flags) -> Routes:
        """The stops whose order is settled: those that come first, and then the kept ones."""
        first = served & self.network.comes_first
        stays = served & self.kept & ~first
        return tuple(
            (*np.flatnonzero(first & may).tolist(), *(h for h in route if stays[h]))
            for may, route in zip(self.may_serve, self.network.routes, strict=True)
        )

    def loose(self, served: Flags) -> Flags:
        """The served that are not in the skeleton."""
        return served & ~self.kept & ~self.network.comes_first

    def allows(self, routes: Routes) -> bool:
        """Whether each team may serve its stops, and takes no closed trip."""
        base = self.network.hospital_count
        return all(
            self.may_serve[team, stops].all()
            and np.isfinite(self.hours[[base + team, *stops[:-1]], stops]).all()
            for team, stops in enumerate(map(list, routes))
            if stops
        )

    def teams_for(self, hospital: int) -> list[int]:
        return np.flatnonzero(self.may_serve[:, hospital]).tolist()
