"""One workspace's background jobs. A finished job is also the saved plan."""

import json
import time
from dataclasses import dataclass, field
from typing import Any, Literal

from solver.model.scenario import Scenario
from solver.workspace.store import Saved, Store
from solver.workspace.versions import drop_unused_versions, load_version

KEPT_PER_LANE = 20
ACTIVE = "state IN ('queued', 'running')"


@dataclass(frozen=True)
class Failure:
    """Why a job has no result. `kind` is an error's class name, or "WorkerDied" or "Crash"."""

    kind: str
    message: str


@dataclass(frozen=True)
class Job:
    """A job as it stood when read. `outputs` counts the results that it has stored so far.

    `spent` is how long it had run when it last gave way to others. `started` allows for that.
    """

    id: int
    task: str
    options: dict[str, Any]
    version: int | None
    fingerprint: str | None
    state: Literal["queued", "running", "done", "stopped", "failed"]
    started: float | None
    attempts: int
    stop: bool
    outputs: int
    spent: float = 0.0
    progress: dict[str, Any] = field(default_factory=dict)
    failure: Failure | None = None

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


@dataclass(frozen=True)
class JobGroup:
    """The jobs of one purpose, such as "plan", for one scenario or for none.

    A workspace runs one job of a group at a time.
    """

    store: Store
    name: str
    saved: Saved | None = None

    def submit(self, task: str, options: dict[str, Any]) -> None:
        """Queue `jobs/tasks/<task>.py`, for the scenario as it stands in `saved`."""
        db, saved = self.store.db, self.saved
        fingerprint = self.store.load(saved).fingerprint if saved else None
        with db.transaction():
            if saved and not db.value("SELECT id FROM versions WHERE id = ?", saved.version):
                return  # Another tab has just deleted the scenario.
            db.insert(
                "jobs",
                workspace=self.store.token,
                scenario=saved and saved.id,
                version=saved and saved.version,
                fingerprint=fingerprint,
                lane=self.name,
                task=task,
                options=json.dumps(options),
                queued=time.time(),
            )
            self._prune()

    def record(self, task: str, options: dict[str, Any], output: Any) -> None:
        """Store a job whose result is already at hand."""
        db = self.store.db
        with db.transaction():  # So that no worker sees it waiting.
            self.submit(task, options)
            for job in self.jobs()[:1]:
                sql = "UPDATE jobs SET state = 'done', outputs = 1, output = ? WHERE id = ?"
                db.run(sql, json.dumps(output), job.id)
            self.store.check_quota()

    def jobs(self) -> list[Job]:
        """Newest first."""
        rows = self.store.db.run(
            f"""SELECT id, task, options, version, fingerprint, state, started, attempts, stop,
            outputs, spent, progress, failure FROM jobs WHERE {_MINE} ORDER BY id DESC""",
            *self._key,
        )
        return [_job(dict(row)) for row in rows]

    def output(self, job: Job) -> Any:
        """The job's result, or its best so far, or None."""
        sql = f"SELECT output FROM jobs WHERE {_MINE} AND id = ?"
        return json.loads(self.store.db.value(sql, *self._key, job.id) or "null")

    def scenario(self, job: Job) -> Scenario:
        """The scenario as it was when the job was submitted."""
        assert job.version is not None
        return load_version(self.store.db, job.version)

    def position(self, job: Job) -> int:
        """A queued job's place in the line: 1 is next. Each other group takes a turn first."""
        return 1 + self.store.db.value(
            """SELECT count(DISTINCT other.workspace || other.lane) FROM jobs other, jobs mine
            WHERE mine.id = ? AND other.state = 'queued'
            AND (other.queued, other.id) < (mine.queued, mine.id)
            AND (other.workspace, other.lane) != (mine.workspace, mine.lane)""",
            job.id,
        )

    def stop(self) -> None:
        """Take waiting jobs out of the queue, and ask a running one to return what it has."""
        self.store.db.run(
            f"""UPDATE jobs SET stop = 1,
            state = CASE state WHEN 'queued' THEN 'stopped' ELSE state END
            WHERE {_MINE} AND {ACTIVE}""",
            *self._key,
        )

    def clear(self) -> None:
        """Forget every job. A running one is stopped."""
        self.store.db.run(f"DELETE FROM jobs WHERE {_MINE}", *self._key)

    def adopt(self, job: Job) -> None:
        """Copy a job that another of this scenario's groups has finished, as the newest here."""
        columns = (
            "workspace, scenario, version, fingerprint, task, options, state, queued, started, "
            "outputs, output"
        )
        workspace, _, scenario_id = self._key
        self.store.db.run(
            f"""INSERT INTO jobs (lane, {columns}) SELECT ?, {columns} FROM jobs
            WHERE id = ? AND workspace = ? AND scenario IS ? AND NOT {ACTIVE}""",
            *(self.name, job.id, workspace, scenario_id),
        )
        self._prune()

    @property
    def _key(self) -> tuple[str, str, str | None]:
        return self.store.token, self.name, self.saved.id if self.saved else None

    def _prune(self) -> None:
        # Results and failures are counted apart, so that a run of failures pushes out no plan.
        for kind in ("outputs > 0", "outputs = 0"):
            self.store.db.run(
                f"""DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE {_MINE} AND {kind}
                AND NOT {ACTIVE} ORDER BY id DESC LIMIT -1 OFFSET ?)""",
                *(*self._key, KEPT_PER_LANE),
            )
        if self.saved:
            drop_unused_versions(self.store.db, self.saved.id)


_MINE = "workspace = ? AND lane = ? AND scenario IS ?"


def _job(row: dict[str, Any]) -> Job:
    row["options"] = json.loads(row["options"])
    row["progress"] = json.loads(row["progress"] or "{}")
    row["failure"] = Failure(**json.loads(row["failure"])) if row["failure"] else None
    return Job(**row)
