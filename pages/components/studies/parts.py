"""A study is queued in parts of a few seconds, so that other people's solves go in between."""

from dataclasses import replace
from typing import Any

from solver.studies import make_study
from solver.studies.study import Study
from solver.studies.summary import Row
from solver.workspace.jobs import Job, JobGroup

PART_SECONDS = 3
MAX_PARTS = 300


def part_size(study: Study) -> int:
    return max(1, round(PART_SECONDS / study.case_seconds()))


def most_runs(study: Study) -> int:
    """More than this is work for the command."""
    return max(1, MAX_PARTS * part_size(study) // len(study.cells()))


def parts(study: Study, settings: dict[str, Any]) -> list[dict[str, Any]]:
    """The options of each job. `settings` are those that made the study, less its scenario."""
    size = study.size
    step = max(part_size(study), -(-size // MAX_PARTS))
    return [
        {"study": settings, "first": first, "last": min(size, first + step), "size": size}
        for first in range(0, size, step)
    ]


class StudyLane(JobGroup):
    """The parts of one study. Each reports the progress of the whole."""

    def jobs(self) -> list[Job]:
        return [_as_whole(job) if job.active else job for job in super().jobs()]

    def study(self, job: Job) -> Study:
        scenario = self.scenario(job) if job.version else None
        return make_study(**job.options["study"], scenario=scenario)

    def rows(self, jobs: list[Job]) -> list[Row]:
        return [row for job in reversed(jobs) if job.outputs for row in self.output(job) or ()]


def _as_whole(job: Job) -> Job:
    options = job.options
    done = options["first"] + job.progress.get("done", 0)
    stage = "Running" if job.state == "running" else "Taking turns with other work"
    return replace(
        job,
        state="running" if done else job.state,
        progress={"stage": stage, "done": done, "fraction": done / options["size"]},
    )
