"""Keep the solver at work on an exercise, one background job at a time."""

from contextlib import suppress
from typing import Any

from solver.files.injects import inject_row
from solver.files.situations import snapshot
from solver.workspace.database import SaveError
from solver.workspace.exercises import OPENING, StoredExercise
from solver.workspace.jobs import Failure, JobGroup
from solver.workspace.pool import pool
from solver.workspace.store import Store


def solver_jobs(store: Store, stored: StoredExercise) -> JobGroup:
    return JobGroup(store, f"exercise-{stored.id}")


def keep_solving(job_group: JobGroup, stored: StoredExercise) -> Failure | None:
    """Store what has been worked out, and ask for the next thing. A failure waits for a retry."""
    with suppress(SaveError):  # On a full disk the exercise still opens, and the solver waits.
        for job in job_group.jobs():
            if job.active or job.failure:
                return job.failure
            if job.outputs and (output := job_group.output(job)):
                stored.save_answer(job.options["key"], output)
            job_group.clear()
        if options := _next_job(stored):
            job_group.submit("exercise", options)
            pool(job_group.store.db).wake()
    return None


def _next_job(stored: StoredExercise) -> dict[str, Any] | None:
    if (answers := stored.solver_answers()) is None:
        return {"key": OPENING, "scenario": stored.exercise.scenario.to_dict()}
    for question in answers.still_to_do():
        foreseen = [inject_row(inject) for inject in question.foreseen]
        return {
            "key": question.key,
            "situation": snapshot(question.situation),
            "foreseen": foreseen,
        }
    return None
