"""Keep the solver at work on an exercise, one background job at a time."""

from typing import Any

from pages.components.jobs.pool import pool
from pages.components.store.exercises import OPENING, Sitting
from pages.components.store.jobs import Failure, Lane
from pages.components.store.shelf import Shelf
from solver.exercise.yardsticks import Yardsticks
from solver.files.injects import inject_row
from solver.files.situations import snapshot


def solver_lane(shelf: Shelf, sitting: Sitting) -> Lane:
    return Lane(shelf, f"exercise-{sitting.id}")


def yardsticks(sitting: Sitting) -> Yardsticks | None:
    game = sitting.game()
    return Yardsticks(game, len(sitting.tables()), sitting.answers()) if game else None


def keep_solving(lane: Lane, sitting: Sitting) -> Failure | None:
    """Store what has been worked out, and ask for the next thing. A failure waits for a retry."""
    for job in lane.jobs():
        if job.active or job.failure:
            return job.failure
        if job.outputs and (output := lane.output(job)):
            sitting.save_answer(job.options["key"], output)
        lane.clear()
    if options := _next_job(sitting):
        lane.submit("exercise", options)
        pool(lane.shelf.db).wake()
    return None


def _next_job(sitting: Sitting) -> dict[str, Any] | None:
    if (sticks := yardsticks(sitting)) is None:
        return {"key": OPENING, "scenario": sitting.exercise.scenario.to_dict()}
    for question in sticks.open_questions():
        foreseen = [inject_row(inject) for inject in question.foreseen]
        return {
            "key": question.key,
            "situation": snapshot(question.situation),
            "foreseen": foreseen,
        }
    return None
