"""A solve. The options are those of `solver.solve`. Its `start` and the result are plan files."""

from typing import Any

from solver.files.plans import result_from_dict, result_to_dict
from solver.model.plan import Progress, Result
from solver.model.ranking import rank
from solver.model.scenario import Scenario
from solver.solve import solve
from solver.workspace.tasks import Monitor


def run(scenario: Scenario, options: dict[str, Any], monitor: Monitor) -> Any:
    earlier = [result_from_dict(monitor.earlier, scenario)] if monitor.earlier else []
    offered: float | None = None
    if "start" in options:
        options = options | {"start": result_from_dict(options["start"], scenario).plan}

    def best(result: Result | None) -> Any:
        if result is None:
            return None
        if result.status != "optimal":
            result = min([result, *earlier], key=lambda each: rank(scenario, each.plan))
        return result_to_dict(result)

    def on_progress(progress: Progress) -> None:
        nonlocal offered
        monitor.report(progress.stage, objective=progress.objective, bound=progress.lower_bound)
        if progress.objective != offered:
            offered = progress.objective
            monitor.offer(lambda: best(progress.plan()))

    return best(
        solve(scenario, **options, on_progress=on_progress, should_stop=monitor.should_stop)
    )
