"""What the blocks cost, in sentences. `options["unblocked"]` has the times without them."""

from typing import Any

from solver.model.scenario import Scenario
from solver.roads.effects import cost_sentences
from solver.workspace.tasks import Monitor


def run(scenario: Scenario, options: dict[str, Any], monitor: Monitor) -> Any:
    return cost_sentences(scenario, options["unblocked"], monitor.should_stop)
