from typing import Annotated

import typer

from solver.cli.console import contents, say
from solver.files.scenarios import write_scenario
from solver.model.generate import generate as random_scenario


def generate(
    hospitals: Annotated[int, typer.Option(metavar="N", help="Number of hospitals.")],
    dcs: Annotated[int, typer.Option(metavar="K", help="Number of distribution centres.")],
    teams: Annotated[int, typer.Option(metavar="M", help="Number of medical teams.")],
    out: Annotated[str, typer.Option(metavar="FILE", help=".json, .xlsx, .zip or a folder.")],
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same file.")] = 0,
    route_order: Annotated[
        str, typer.Option(metavar="due|random", help="The order of each team's route.")
    ] = "due",
) -> None:
    """Write a random scenario."""
    scenario = random_scenario(hospitals, dcs, teams, seed, route_order)
    write_scenario(scenario, out)
    say(f"Wrote {out}: {contents(scenario)}.")
