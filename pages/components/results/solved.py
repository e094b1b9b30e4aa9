"""A job's plan, together with the scenario that it was made for."""

import threading
from dataclasses import dataclass
from typing import Any

from cachetools import LRUCache, cached

from pages.components.workspace import current_workspace
from solver import Result, Scenario
from solver.analysis.explain import Explanation, explain
from solver.files.plans import result_from_dict
from solver.workspace.jobs import Job, JobGroup


@dataclass(frozen=True)
class Solved:
    """Draw a plan from this `scenario`, never from the open one, which may have been edited."""

    job: Job
    scenario: Scenario
    result: Result
    explanation: Explanation

    def matches(self, scenario: Scenario | None) -> bool:
        return scenario is not None and self.job.fingerprint == scenario.fingerprint


def load_solved(group: JobGroup, job: Job) -> Solved | None:
    """The job's plan, or its best so far, or None."""
    read = _read(group, job) if job.outputs else None
    return Solved(job, *read) if read else None


def plan_to_show(group: JobGroup, jobs: list[Job], scenario: Scenario) -> Solved | None:
    """The newest plan that matches the network, as after an undo. Failing that, the newest."""
    planned = [job for job in jobs if job.outputs]
    matching = [job for job in planned if job.fingerprint == scenario.fingerprint]
    return load_solved(group, (matching or planned)[0]) if planned else None


def keep_plan(options: dict[str, Any], output: Any) -> None:
    """Store a plan file that is at hand as the open scenario's newest plan, with no solve."""
    workspace = current_workspace()
    JobGroup(workspace.store, "plan", workspace.saved).record("solve", options, output)


@cached(LRUCache(128), lambda group, job: (group.store, job.id, job.outputs), threading.Lock())
def _read(group: JobGroup, job: Job) -> tuple[Scenario, Result, Explanation] | None:
    with group.store.db.transaction():  # Another tab may be deleting it.
        if (output := group.output(job)) is None:
            return None
        scenario = group.scenario(job)
    result = result_from_dict(output, scenario)
    return scenario, result, explain(scenario, result.plan)
