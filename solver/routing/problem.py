"""What may change in a network's routes, and the travel between any two stops."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.network import Network, Routes

ANY = -1
NEIGHBOURS = 8


@dataclass(frozen=True, eq=False)
class RouteProblem:
    """`network` holds the given routes.

    `home` is the team that a hospital must stay with, or `ANY`. `kept` hospitals also keep their
    order among themselves. A `closed` team takes no other hospital.
    """

    network: Network
    home: Ints
    kept: Flags
    closed: Flags

    @classmethod
    def of(cls, network: Network, optimize_routes: bool) -> Self:
        scenario, team_of = network.scenario, network.team_of
        closed = np.array([team.locked for team in scenario.teams], np.bool_)
        locked = np.array([hospital.locked for hospital in scenario.hospitals], np.bool_)
        kept = (team_of >= 0) & (closed[team_of] | (not optimize_routes))
        return cls(network, np.where(kept | locked, team_of, ANY), kept, closed)

    @property
    def has_choice(self) -> bool:
        return not self.kept.all()

    @cached_property
    def rank(self) -> Ints:
        """A kept hospital's place on its given route, and -1 for the others."""
        rank = np.zeros(self.network.hospital_count, np.int64)
        for route in self.network.routes:
            rank[list(route)] = np.arange(len(route))
        return np.where(self.kept, rank, -1)

    @cached_property
    def hours(self) -> Floats:
        """Travel `[origin, hospital]`. The origins are the hospitals, then the teams' bases."""
        network = self.network
        hospitals = np.arange(network.hospital_count)
        origins = np.concatenate([hospitals, network.bases])
        # In blocks, as the working arrays are several times the size of the answer.
        blocks = np.array_split(origins, len(origins) // 64 + 1)
        return np.vstack([network.travel.hours(block[:, None], hospitals) for block in blocks])

    @cached_property
    def stop_hours(self) -> float:
        """What a stop usually takes of a team's time: the service, and a short trip."""
        hours = self.hours[:: len(self.hours) // 100 + 1]
        return float(self.network.service.mean() + np.quantile(hours, 0.2)) or 1.0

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
        """The given routes, less the hospitals that are free to move or unserved."""
        stays = self.kept & served
        return tuple(tuple(h for h in route if stays[h]) for route in self.network.routes)

    def teams_for(self, hospital: int) -> list[int]:
        home = int(self.home[hospital])
        return np.flatnonzero(~self.closed).tolist() if home == ANY else [home]
