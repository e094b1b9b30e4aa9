"""An invented region of any size, as an OpenStreetMap extract with a scenario on it.

Winding roads join a rough grid of junctions. A river with few bridges runs from north to south,
and the sea lies to the east.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import osmium

from solver import Scenario, generate
from solver.model.arrays import Floats

WEST, SOUTH = 30.0, 10.0
_SPACING = 0.004
_BENDS = 4
_LINKS_IN_WAY = 5
# Every so many lines of the grid are of this class.
_CLASSES = ((100, "trunk"), (50, "primary"), (20, "secondary"), (10, "tertiary"))
_LINES_BETWEEN_BRIDGES = 50


@dataclass(frozen=True)
class Region:
    """`bridges` are (lon, lat), and `points` is how many road points it has."""

    path: Path
    scenario: Scenario
    bridges: list[tuple[float, float]]
    points: int


def write_region(path: Path, points: int, sites: int, seed: int = 1) -> Region:
    """About so many road points, of which one in eight is a junction."""
    random, side = np.random.default_rng(seed), round((points / 8) ** 0.5)
    grid = np.stack(np.meshgrid(range(side), range(side), indexing="ij"), -1)
    junctions = (grid + random.uniform(-0.3, 0.3, grid.shape)).reshape(-1, 2)
    nodes, ways, bridges, count = [junctions], [], [], len(junctions)
    for chain, tags in _roads(side, random):
        a, b = junctions[chain[:-1], None], junctions[chain[1:], None]
        bends = a + (b - a) * np.arange(1, _BENDS + 1)[:, None] / (_BENDS + 1)
        nodes.append((bends + random.normal(0, 0.02, bends.shape)).reshape(-1, 2))
        numbers = count + np.arange(len(nodes[-1])).reshape(-1, _BENDS)
        ways.append(([*np.column_stack([chain[:-1], numbers]).ravel().tolist(), chain[-1]], tags))
        count += len(nodes[-1])
        if "bridge" in tags:
            bridges.append(_degrees(nodes[-1][_BENDS // 2]).tolist())
    road_points, north = count, np.linspace(-1, side, 4 * side)
    for east, tags in ((side // 2 - 0.5, "waterway=river"), (side + 0.5, "natural=coastline")):
        nodes.append(np.column_stack([east + 0.1 * np.sin(north), north]))
        ways.append((list(range(count, count + len(north))), tags))
        count += len(north)

    text = path.with_suffix(".opl")
    with text.open("w") as file:
        places = enumerate(_degrees(np.vstack(nodes)).tolist(), 1)
        file.writelines(f"n{number} x{lon:.7f} y{lat:.7f}\n" for number, (lon, lat) in places)
        for number, (refs, tags) in enumerate(ways, 1):
            file.write(f"w{number} T{tags} N{','.join(f'n{ref + 1}' for ref in refs)}\n")
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        osmium.apply(str(text), writer)
    text.unlink()
    positions = _degrees(random.uniform(0, side - 1, (sites, 2))).round(5)
    return Region(path, _scenario(positions), [(lon, lat) for lon, lat in bridges], road_points)


def _degrees(cells: Floats) -> Floats:
    return cells * _SPACING + (WEST, SOUTH)


def _roads(side: int, random: np.random.Generator) -> Iterator[tuple[list[int], str]]:
    """The junctions of each way, and its tags."""
    for line in range(side):
        kind = next((kind for every, kind in _CLASSES if line % every == 0), None)
        for eastward in (True, False):
            numbers = np.arange(side) * side + line if eastward else line * side + np.arange(side)
            bank = side // 2 - 1 if eastward else -1
            cuts = sorted({*range(0, side, _LINKS_IN_WAY), side - 1, bank, bank + 1} - {-1})
            for first, last in pairwise(cuts):
                tags = f"highway={kind or random.choice(['residential', 'unclassified', 'track'])}"
                if kind:
                    tags += f",name=Road%20%{line}{'E' if eastward else 'N'}"
                if first == bank:
                    if line % _LINES_BETWEEN_BRIDGES:
                        continue
                    tags += ",bridge=yes"
                elif not kind and (chance := random.random()) < 0.25:
                    if chance < 0.15:
                        continue
                    tags += ",surface=gravel" if chance < 0.22 else ",oneway=yes"
                yield numbers[first : last + 1].tolist(), tags


def _scenario(positions: Floats) -> Scenario:
    dcs, teams = max(1, len(positions) // 40), max(1, len(positions) // 14)
    data = generate(len(positions) - dcs - teams, dcs, teams, seed=1).to_dict()
    rows = (*data["hospitals"], *data["dcs"], *data["teams"])
    for row, (lon, lat) in zip(rows, positions.tolist(), strict=True):
        del row["x"], row["y"]
        row |= {"lat": lat, "lon": lon}
    return Scenario.from_dict(data | {"name": "Invented region", "settings": {"speed": 40}})
