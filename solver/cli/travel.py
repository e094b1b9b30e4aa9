from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from solver.cli.console import SCENARIO_HELP, Encoding, say, tell, warn
from solver.cli.progress import share_line
from solver.files.numbers import read_decimal
from solver.files.scenarios import check_scenario_target, read_scenario, write_scenario
from solver.files.storage import explained, read_bytes
from solver.files.travel_matrix import UNITS, read_matrix, with_trips
from solver.model.entities import Block, Roads
from solver.model.errors import refusal
from solver.model.scenario import Scenario
from solver.model.wording import counted, some_names
from solver.roads.pieces import is_extract


@dataclass(frozen=True)
class _Conditions:
    blocks: list[Block]
    slowdown: float | None
    unblock: bool


def travel(
    source: Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    path: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A matrix, a list of trips, or an .osm.pbf extract of the region."
        ),
    ],
    out: Annotated[str, typer.Option(metavar="SCENARIO", help="Where to write the result.")],
    block: Annotated[
        list[str] | None,
        typer.Option(metavar="LAT,LON", help="Block the extract's road at this point. Repeatable."),
    ] = None,
    flood: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CORNERS",
            help='Close the extract\'s roads in an area: "LAT,LON;LAT,LON;LAT,LON". Repeatable.',
        ),
    ] = None,
    unblock: Annotated[
        bool, typer.Option("--unblock", help="Lift the blocks that the scenario already has.")
    ] = False,
    slowdown: Annotated[
        float | None,
        typer.Option(metavar="TIMES", help="Make the extract's trips so many times as long."),
    ] = None,
    unit: Annotated[
        Literal["hours", "minutes", "seconds"] | None,
        typer.Option(help="What a table's numbers are, if it does not say."),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Fill a scenario's travel times from a table or from OpenStreetMap roads."""
    from solver.roads.findings import closed_remarks

    blocks = [*map(_point, block or ()), *map(_area, flood or ())]
    scenario = read_scenario(source, encoding=encoding, warn=warn)
    check_scenario_target(out)
    if _is_extract(Path(path)):
        if unit:
            raise refusal("--unit is for a table, and the file is an extract.", "Leave it out.")
        scenario = _along_roads(scenario, Path(path), _Conditions(blocks, slowdown, unblock))
        count = len(scenario.travel_times)
    elif blocks or unblock or slowdown is not None:
        problem = "Blocks and a slowdown need roads, and the file is not an OpenStreetMap extract."
        raise refusal(problem, "Give an .osm.pbf file, or write closed in the table.")
    else:
        data, hours = read_bytes(path), UNITS.get(unit or "")
        trips = read_matrix(data, Path(path).name, scenario, hours, warn, encoding)
        scenario, count = with_trips(scenario, trips), len(trips)
    for remark in closed_remarks(scenario):
        warn(remark)
    write_scenario(scenario, out)
    say(f"Wrote {out}: {counted(count, 'travel time')} from {Path(path).name}.")


def _is_extract(path: Path) -> bool:
    # A broken extract is told so, and not that it is no table. A pipe can be read only once.
    if path.name.lower().endswith((".pbf", ".osm")) or not path.is_file():
        return path.name.lower().endswith((".pbf", ".osm"))
    with explained("read", path), path.open("rb") as file:
        return is_extract(file.read(2_000))


def _along_roads(scenario: Scenario, path: Path, asked: _Conditions) -> Scenario:
    from solver.roads.blocks import closed_ground, closed_roads, named_apart, road_block
    from solver.roads.findings import off_road_remarks
    from solver.roads.prepare import prepare
    from solver.roads.progress import part_of
    from solver.roads.router import Router
    from solver.roads.times import check_region, check_sites, with_road_times

    check_sites(scenario)
    if len(scenario.sites) < 2:
        raise refusal("The scenario has no trips to time.", "Add hospitals, DCs and teams first.")
    slowdown = asked.slowdown
    if slowdown is None:
        slowdown = scenario.roads[0].slowdown if scenario.roads else 1
    # With nothing to remember, a scenario stays in format 1.
    roads = [Roads(extract=path.name, slowdown=slowdown)] if slowdown != 1 else []
    with share_line() as report:
        router = Router(prepare(path, part_of(report, 0, 0.85)))
        check_region(scenario, router)
        network, blocks = router.network, [] if asked.unblock else list(scenario.blocks)
        for given in asked.blocks:
            block = given if given.area else road_block(network, given.corners[0])
            if block.corners not in [other.corners for other in blocks]:
                blocks.append(named_apart(block, blocks))
        scenario = scenario.replace(roads=roads, blocks=blocks)
        scenario = with_road_times(scenario, router, part_of(report, 0.85, 1))
    if scenario.blocks:
        tell(f"Blocked: {some_names([block.name for block in scenario.blocks], 30)}.")
    for block in scenario.blocks:
        if not len(closed_roads(network, closed_ground(network, [block]))):
            warn(f'"{block.name}" closes no road. Is each latitude before its longitude?')
    for remark in off_road_remarks(scenario, router):
        warn(remark)
    return scenario


def _point(text: str) -> Block:
    lat, lon = _numbers(text, "--block")
    return Block(name="--block", lat=lat, lon=lon)


def _area(text: str) -> Block:
    corners = (_numbers(corner, "--flood") for corner in text.strip("; ").split(";"))
    return Block(name="Flooded area", area="; ".join(f"{lat} {lon}" for lat, lon in corners))


def _numbers(text: str, flag: str) -> list[float]:
    numbers = [read_decimal(part) for part in text.replace(",", " ").split()]
    if len(numbers) != 2 or None in numbers:
        raise refusal(f'{flag}: "{text}" is not a position.', "Write it like 27.7172,85.3240.")
    return [number for number in numbers if number is not None]
