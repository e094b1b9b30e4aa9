"""An extract's roads, prepared for finding ways and for drawing."""

import json
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from solver.roads.extract import Facility
from solver.roads.lines import Lines, Points
from solver.roads.water import Water

# Times along roads are whole hundredths of a second.
TICKS_IN_SECOND = 100
LONGEST_TICKS = 2**25
NO_WAY = 2**31 - 1


@dataclass(frozen=True)
class RoadNetwork:
    """Each array but `points` has a row for each road, which runs from one junction to the next.

    `ends` are its two junctions, and `ticks` its time forward and backward, or `NO_WAY`. `reach`
    is the length in metres of the roads that can be reached from it, with a way back. `points`,
    `spans` and `boxes` are as in `Lines`, and `ranks`, `sealed` and `bridges` as in `speeds.Way`.
    """

    points: Points
    spans: Points
    boxes: Points
    ends: Points
    ticks: Points
    reach: NDArray[np.float32]
    ranks: NDArray[np.int8]
    sealed: NDArray[np.bool_]
    bridges: NDArray[np.bool_]
    name_numbers: Points
    names: list[str]
    kilometres: float
    facilities: list[Facility]
    water: Water

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.points, self.spans, self.boxes)

    @cached_property
    def box(self) -> Points:
        return np.append(self.boxes[:, :2].min(0), self.boxes[:, 2:].max(0))

    @cached_property
    def longest_reach(self) -> float:
        return float(self.reach.max())

    def save(self, file: BinaryIO) -> None:
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        water = parts.pop("water")
        arrays: dict[str, Any] = {
            name: part for name, part in parts.items() if isinstance(part, np.ndarray)
        }
        rest = json.dumps({name: part for name, part in parts.items() if name not in arrays})
        shapes = shapely.to_wkb(shapely.GeometryCollection(water.shapes.tolist()))
        packed = {"rest": rest.encode(), "water_shapes": shapes}
        arrays |= {name: np.frombuffer(data, np.uint8) for name, data in packed.items()}
        np.savez(file, water_kinds=water.kinds, **arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        with np.load(path) as stored:
            parts: dict[str, Any] = dict(stored)
        shapes = shapely.get_parts(shapely.from_wkb(parts.pop("water_shapes").tobytes()))
        water, rest = (
            Water(shapes, parts.pop("water_kinds")),
            json.loads(parts.pop("rest").tobytes()),
        )
        return cls(water=water, **rest, **parts)
