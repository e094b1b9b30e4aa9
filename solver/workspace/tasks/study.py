"""One part of a study: its cases from `first` up to `last`. The result is their rows."""

from itertools import islice
from typing import Any

from solver.model.scenario import Scenario
from solver.studies import make_study
from solver.studies.runner import run_cases
from solver.workspace.tasks import Monitor


def run(scenario: Scenario | None, options: dict[str, Any], monitor: Monitor) -> Any:
    study = make_study(**options["study"], scenario=scenario)
    cases, rows = islice(study.cases(), options["first"], options["last"]), []
    # One job, in this process: a study takes no more of a server than a solve does.
    for row in run_cases(study, cases, jobs=1, should_stop=monitor.should_stop):
        rows.append(row)
        monitor.report("Running", done=len(rows))
    return rows
