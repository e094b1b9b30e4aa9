"""A solve. The options are those of `solver.solve`. Its `start` and the result are plan files."""

from typing import Any

from solver.files.plans import result_from_dict, result_to_dict
from solver.model.plan import Progress, Result
from solver.model.scenario import Scenario
from solver.solve import solve
from solver.workspace.tasks import Monitor


def run(scenario: Scenario, options: dict[str, Any], monitor: Monitor) -> Any:
    offered: tuple[float, int] | None = None
    if start := monitor.earlier or options.get("start"):
        options = options | {"start": result_from_dict(start, scenario).plan}

    def best(result: Result | None) -> Any:
        return result_to_dict(result) if result else None

    def on_progress(progress: Progress) -> None:
        nonlocal offered
        monitor.report(progress.stage, objective=progress.objective, bound=progress.lower_bound)
        if progress.objective is None:
            return
        # The same plan is offered again when much more is proven of it.
        proven = int(20 * (progress.lower_bound or 0) / (progress.objective or 1))
        if (progress.objective, proven) != offered:
            offered = progress.objective, proven
            monitor.offer(lambda: best(progress.plan()))

    return best(
        solve(scenario, **options, on_progress=on_progress, should_stop=monitor.should_stop)
    )
