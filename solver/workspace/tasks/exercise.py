"""The solver's part in an exercise: the opening plan, or the answer to one question."""

from typing import Any

from solver.exercise.solver_answers import Question
from solver.files.injects import read_rows
from solver.files.situations import from_snapshot, snapshot
from solver.model.scenario import Scenario
from solver.model.situation import Situation
from solver.replanning.replan import prepare
from solver.solve import solve
from solver.workspace.tasks import Monitor

OPENING_SECONDS = 10


def run(scenario: Scenario | None, options: dict[str, Any], monitor: Monitor) -> Any:
    if "scenario" in options:
        scenario = Scenario.from_dict(options["scenario"])
        result = solve(scenario, time_limit=OPENING_SECONDS, allow_shortfall=True)
        return snapshot(Situation.of(scenario, result.plan))
    situation = from_snapshot(options["situation"])
    foreseen = read_rows(options["foreseen"], situation.scenario)
    prepare(situation, patience=120)
    return snapshot(Question(options["key"], situation, foreseen).answer())
