from pathlib import Path
from typing import Annotated

import typer

from solver.cli.console import SCENARIO_HELP, Encoding, say, tell, warn
from solver.cli.progress import progress_line, stop_on_interrupt
from solver.cli.report import report
from solver.files.plans import plan_bytes
from solver.files.scenarios import read_scenario
from solver.files.storage import check_writable, write_files
from solver.methods import METHODS
from solver.model.errors import InfeasibleError, ShortageError, refusal
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.solve import DEFAULT_TIME_LIMIT
from solver.solve import solve as find_plan


def solve(
    path: Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    method: Annotated[str, typer.Option(metavar="M", help=f"{', '.join(METHODS)}.")] = "auto",
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds to spend at most.")
    ] = DEFAULT_TIME_LIMIT,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the search.")] = 0,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Steps of the search, for a repeatable plan.")
    ] = None,
    optimize_routes: Annotated[
        bool, typer.Option("--optimize-routes", help="Change any route that is not locked.")
    ] = False,
    allow_shortfall: Annotated[
        bool, typer.Option("--allow-shortfall", help="If supply is short, serve the most weight.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN.json", help="Write the plan as JSON, or as an .xlsx workbook."),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Find a plan and print its summary. Ctrl-C stops early, and keeps the best plan."""
    scenario = read_scenario(path, encoding=encoding, warn=warn)
    if out:
        _check_target(out, path)
    with stop_on_interrupt() as stopped, progress_line(time_limit) as show:
        try:
            result = find_plan(
                scenario,
                method,
                time_limit=time_limit,
                seed=seed,
                iterations=iterations,
                optimize_routes=optimize_routes,
                allow_shortfall=allow_shortfall,
                on_progress=show,
                should_stop=stopped.is_set,
            )
        except ShortageError as error:
            hint = "Add supply, or use --allow-shortfall to serve as many as it allows."
            raise InfeasibleError(f"{error}\n{hint}") from error
    if stopped.is_set():
        tell("Stopped early. This is the best plan so far.")
    # Saved first, so that a closed pipe cannot cost the plan.
    if out:
        write_files({out: _plan_file(scenario, result, out)})
    say(*report(scenario, result), *([f"Wrote {out}."] if out else []))


def _check_target(out: Path, scenario: str) -> None:
    check_writable(out)
    if out.exists() and out.samefile(scenario):
        raise refusal(f'The plan would overwrite its scenario, "{out}".', "Give --out a new name.")
    if out.suffix.lower() in (".csv", ".tsv", ".zip", ".xls"):
        raise refusal(f'A plan cannot be written as "{out.suffix}".', "Use .json or .xlsx.")


def _plan_file(scenario: Scenario, result: Result, out: Path) -> bytes:
    if out.suffix.lower() != ".xlsx":
        return plan_bytes(result)
    from solver.files.plan_workbook import plan_workbook

    return plan_workbook(scenario, result)
