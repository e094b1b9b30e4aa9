import math
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from solver.cli.console import Encoding, say, tell, warn
from solver.files.scenarios import read_scenario
from solver.model.errors import refusal
from solver.studies import STUDIES, make_study
from solver.studies.networks import TIGHT, NetworkStudy
from solver.studies.study import MAX_RUNS
from solver.studies.summary import markdown

LOG_EVERY = 15


def study(
    name: Annotated[str, typer.Argument(metavar="NAME", help=f"{', '.join(STUDIES)}.")],
    out: Annotated[Path, typer.Option(metavar="FILE.csv", help="One row for each case.")],
    runs: Annotated[int | None, typer.Option(metavar="N", help="Runs in each cell.")] = None,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same rows.")] = 0,
    jobs: Annotated[
        int | None, typer.Option(metavar="J", min=1, help="Workers. One a core if absent.")
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="The whole study, not its classroom preset.")
    ] = False,
    minutes: Annotated[
        float | None, typer.Option(metavar="M", help="Run as many cases as fit in this time.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(metavar="FILE", help="prepositioning: your own network.")
    ] = None,
    networks: Annotated[
        str | None,
        typer.Option(
            metavar="tight|dissertation",
            help="methods and prepositioning. If absent: tight, or dissertation with --full.",
        ),
    ] = None,
    rules: Annotated[
        str | None, typer.Option(metavar="text|appendix|both", help="The simulation's rules.")
    ] = None,
    mobile_batch: Annotated[
        str | None,
        typer.Option(metavar="earlier|same|both", help="When the mobile DC gets its batch."),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Rerun a study of the dissertation. After Ctrl-C, the same command carries on."""
    from solver.studies.record import has_rows_of, open_record
    from solver.studies.runner import run_cases

    if minutes is not None and not 0 < minutes < math.inf:
        raise refusal(f"The time budget is {minutes}.", "Give minutes, more than 0.")
    if out.suffix.lower() != ".csv":
        raise refusal(f'A study cannot be written as "{out}".', "Use a name that ends in .csv.")
    open_ended = minutes is not None and runs is None and scenario is None
    choose = partial(
        make_study,
        name,
        runs=MAX_RUNS if open_ended else runs,
        seed=seed,
        full=full,
        networks=networks,
        rules=rules,
        mobile_batch=mobile_batch,
        scenario=None
        if scenario is None
        else read_scenario(scenario, encoding=encoding, warn=warn),
    )
    chosen = choose()
    # A file begun on the dissertation's networks carries on with them.
    left_open = isinstance(chosen, NetworkStudy) and not (networks or full or scenario)
    if left_open and not has_rows_of(chosen, out):
        chosen = choose(networks=TIGHT)
    began = logged = time.monotonic()
    deadline = began + 60 * (minutes or math.inf)
    goal, interrupted = "" if open_ended else f" of {chosen.size:,}", False
    with open_record(chosen, out) as record:
        if done := len(record.rows()):
            tell(f"Carrying on: {out} has {done:,}{goal} cases.")
        try:
            with closing(
                run_cases(chosen, record.missing(), jobs=jobs, scheduler=scheduler)
            ) as new:
                for row in new:
                    record.add(row)
                    done, now = done + 1, time.monotonic()
                    line = f"{done:,}{goal} cases after {now - began:.0f} s"
                    if sys.stderr.isatty():
                        print(line, end="\r", file=sys.stderr, flush=True)
                    elif now - logged >= LOG_EVERY:
                        tell(line)
                        logged = now
                    if now >= deadline:
                        break
        except KeyboardInterrupt:
            interrupted = True
        rows = record.rows()
    tell(f"{out} has {len(rows):,}{goal} cases after {time.monotonic() - began:.0f} s.")
    if rows:
        say(*markdown(chosen.summarise(rows), f"{chosen.scope} {chosen.extent(rows)}"))
    if interrupted:
        tell("Stopped early. Run the same command to carry on.")
        raise KeyboardInterrupt
