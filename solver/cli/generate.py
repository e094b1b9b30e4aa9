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
    shifts: Annotated[
        str | None,
        typer.Option(metavar="07:00-19:00", help="Working hours. Teams take several in turn."),
    ] = None,
    skills: Annotated[int, typer.Option(metavar="N", help="Number of skills.")] = 0,
    items: Annotated[int, typer.Option(metavar="N", help="Number of named items.")] = 0,
    closures: Annotated[
        float, typer.Option(metavar="SHARE", help="Share of sites that open late, 0 to 1.")
    ] = 0,
    closed_trips: Annotated[
        float, typer.Option(metavar="SHARE", help="Share of hospitals with closed trips.")
    ] = 0,
    no_due: Annotated[
        float, typer.Option(metavar="SHARE", help="Share of hospitals with no due time.")
    ] = 0,
) -> None:
    """Write a random scenario."""
    scenario = random_scenario(
        hospitals,
        dcs,
        teams,
        seed,
        route_order,
        shifts=shifts,
        skills=skills,
        items=items,
        closures=closures,
        closed_trips=closed_trips,
        no_due=no_due,
    )
    write_scenario(scenario, out)
    say(f"Wrote {out}: {contents(scenario)}.")
