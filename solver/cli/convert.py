from typing import Annotated

import typer

from solver.cli.console import SCENARIO_HELP, Encoding, contents, say, warn
from solver.files.scenarios import read_scenario, write_scenario


def convert(
    source: Annotated[str, typer.Argument(metavar="IN", help=SCENARIO_HELP)],
    target: Annotated[
        str,
        typer.Argument(metavar="OUT", help="A name ending in .json, .xlsx or .zip, or a folder."),
    ],
    encoding: Encoding = None,
) -> None:
    """Write a scenario in another format, without loss."""
    scenario = read_scenario(source, encoding=encoding, warn=warn)
    write_scenario(scenario, target)
    say(f"Wrote {target}: {contents(scenario)}.")
