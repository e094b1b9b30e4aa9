import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from solver.cli.console import SCENARIO_HELP, Encoding, say, warn
from solver.cli.report import report
from solver.files.injects import parse_injects
from solver.files.json_text import json_bytes, read_json
from solver.files.scenarios import check_scenario_target, read_scenario, write_scenario
from solver.files.situations import replanned_result, situation_from_dict, situation_to_dict
from solver.files.storage import check_writable, read_bytes, write_files
from solver.model.errors import Fault, InputError, InvalidPlanError, refusal
from solver.model.wording import clock
from solver.replanning.replan import TIME_LIMIT, Replanned, prepare
from solver.replanning.replan import replan as replan_all


def replan(
    path: Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan under way, as JSON.")],
    injects: Annotated[Path, typer.Argument(metavar="INJECTS", help="CSV, .xlsx or JSON.")],
    out: Annotated[Path | None, typer.Option(metavar="PLAN.json", help="Write the plan.")] = None,
    scenario_out: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the amended scenario, to go on from.")
    ] = None,
    optimize_routes: Annotated[
        bool, typer.Option("--optimize-routes", help="Change any route that is not locked.")
    ] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for each replan. Default: 2.5.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Seed of the search.")] = 0,
    encoding: Encoding = None,
) -> None:
    """Apply injects in time order, and replan after each with the past frozen."""
    scenario = read_scenario(path, encoding=encoding, warn=warn)
    try:
        situation, _ = situation_from_dict(read_json(plan), scenario)
    except InvalidPlanError as error:
        raise InputError(Fault(line) for line in str(error).splitlines()) from None
    news = parse_injects(read_bytes(injects), scenario, encoding=encoding, warn=warn)
    _check_targets(out, scenario_out, Path(path), plan, injects)

    prepare(situation)
    began, limit = time.monotonic(), TIME_LIMIT if time_limit is None else time_limit
    steps = replan_all(
        situation, news, optimize_routes=optimize_routes, time_limit=limit, seed=seed
    )
    situation = steps[-1].situation if steps else situation
    # The plan file's own proof may be for a scenario that has been edited since.
    proofs = [False, *(step.proved for step in steps if step.proved is not None)]
    result = replanned_result(situation, proofs[-1], time.monotonic() - began)
    result = replace(result, routes_chosen=optimize_routes)

    # Saved first, so that a closed pipe cannot cost the plan.
    if scenario_out:
        write_scenario(situation.scenario, scenario_out)
    elif out and situation.scenario != scenario:
        if out.resolve() == plan.resolve():
            raise refusal(
                "The news changes the scenario, and --out would replace the plan that fits it.",
                "Add --scenario-out, or give --out another name.",
            )
        warn("The news changed the scenario. To go on from this plan, add --scenario-out.")
    if out:
        log = {"injects": [_entry(step) for step in steps]}
        write_files({out: json_bytes(situation_to_dict(situation, result) | log)})
    say(
        *(line for step in steps for line in _lines(step)),
        *report(situation.scenario, result),
        *(f"Wrote {target}." for target in (out, scenario_out) if target),
    )


def _check_targets(out: Path | None, scenario_out: str | None, *given: Path) -> None:
    """Each output may replace the input of its own kind, and no other file of the command."""
    scenario, plan, injects = (path.resolve() for path in given)
    amended = Path(scenario_out).resolve() if scenario_out else None
    if amended in (plan, injects) or (out and out.resolve() in (scenario, injects, amended)):
        raise refusal("An output would overwrite another file of this command.", "Rename it.")
    if scenario_out:
        check_scenario_target(scenario_out)
    if out:
        check_writable(out)
        if out.suffix.lower() in (".csv", ".tsv", ".zip", ".xls", ".xlsx"):
            raise refusal(f'A replanned plan cannot be written as "{out.suffix}".', "Use .json.")


def _entry(step: Replanned) -> dict[str, object]:
    inject = step.inject
    about = {"time": inject.time, "type": inject.type, "target": inject.target}
    return about | {"notices": step.notices, "changes": list(map(str, step.changes))}


def _lines(step: Replanned) -> Iterator[str]:
    inject, scenario = step.inject, step.situation.scenario
    yield f"{clock(inject.time, scenario.settings.start)}: {inject.headline(scenario)}"
    yield from (f"  {line}" for line in (inject.message, *step.notices) if line)
    if step.proved is not None:
        yield f"  Hospitals changed: {len(step.changes):,}"
    yield from (f"    {change}" for change in step.changes)
