"""What would help. `options["plan"]` is a plan file, and the result is the ranked moves."""

from typing import Any

from solver.analysis.remedies import Advice, Remedy, what_would_help
from solver.files.plans import result_from_dict, result_to_dict
from solver.model.scenario import Scenario
from solver.workspace.tasks import Monitor

MOST_KEPT = 12


def run(scenario: Scenario, options: dict[str, Any], monitor: Monitor) -> Any:
    def output(advice: Advice) -> dict[str, Any]:
        moves = [_stored(scenario, remedy) for remedy in advice.remedies[:MOST_KEPT]]
        counts = {"helping": len(advice.remedies), "tried": advice.tried, "total": advice.total}
        return {"moves": moves, **counts}

    def on_progress(advice: Advice) -> None:
        monitor.report("Trying moves", tried=advice.tried, total=advice.total)
        if advice.remedies:
            monitor.offer(lambda: output(advice))

    monitor.report("Solving again with no change")
    return output(
        what_would_help(
            scenario,
            result_from_dict(options["plan"], scenario).plan,
            time_limit=options["time_limit"],
            on_progress=on_progress,
            should_stop=monitor.should_stop,
        )
    )


def moved_scenario(original: Scenario, move: dict[str, Any]) -> Scenario:
    """The scenario of a stored move."""
    edited = Scenario.from_dict(move["scenario"])
    return edited.replace(travel_times=(*original.travel_times, *edited.travel_times))


def _stored(original: Scenario, remedy: Remedy) -> dict[str, Any]:
    # A road matrix dwarfs the rest, and a move only ever adds to it.
    added = remedy.scenario.travel_times[len(original.travel_times) :]
    before, after = remedy.baseline.plan, remedy.result.plan
    return {
        "kind": remedy.kind,
        "title": remedy.title,
        "proven": remedy.proven,
        "weight_gained": remedy.weight_gained,
        "objective": [before.objective, after.objective],
        "late": [len(before.late_visits), len(after.late_visits)],
        "unserved": [len(before.unserved), len(after.unserved)],
        "scenario": remedy.scenario.replace(travel_times=added).to_dict(),
        "plan": result_to_dict(remedy.result),
    }
