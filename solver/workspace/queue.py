"""The queue as a server sees it: the jobs of every workspace, taken in turn."""

import json
import secrets
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from solver.workspace.database import Database
from solver.workspace.jobs import Failure

MAX_ATTEMPTS = 3
# In seconds. A workspace's second solve gives way to one that has waited the first of these, and
# its only solve, if that is a long one, after the second. Long solves take turns of the third.
SECOND_SOLVE_WAIT, LONG_SOLVE_WAIT, TURN = 1.0, 4.0, 300.0
LONG_SOLVE = 60
_RUNNING = "(SELECT count(*) FROM jobs o WHERE o.state = 'running' AND o.workspace = j.workspace)"


@dataclass(frozen=True)
class Claim:
    """A job that this server has taken. `output` is what an interrupted attempt left."""

    id: int
    task: str
    options: dict[str, Any]
    version: int | None
    output: Any


class Queue:
    """Servers may share a database. Each holds a file lock while it lives, so others can tell."""

    def __init__(self, db: Database) -> None:
        self.db = db
        self.server = secrets.token_hex(8)
        self._alive = FileLock(self._lock_path(self.server), thread_local=False)
        self._alive.acquire()

    def close(self) -> None:
        self._alive.release()

    def recover(self) -> None:
        """Queue again the jobs that were running on a server that has since ended."""
        rows = self.db.run("SELECT DISTINCT server FROM jobs WHERE state = 'running'")
        files = self._lock_path(self.server).parent.glob("*.lock")
        for server in {*(row[0] for row in rows), *(file.stem for file in files)} - {self.server}:
            # A timeout, or on Windows a lock that another server is looking at too.
            with suppress(OSError):
                with FileLock(self._lock_path(server), timeout=0):
                    self._requeue(server)
                self._lock_path(server).unlink(missing_ok=True)

    def claim(self) -> Claim | None:
        with self.db.transaction():
            rows = self.db.run(
                f"""SELECT id, task, options, version, output, spent FROM jobs j
                WHERE state = 'queued' AND id = (SELECT min(id) FROM jobs o WHERE state = 'queued'
                    AND (o.workspace, o.lane) = (j.workspace, j.lane))
                AND (workspace, lane) NOT IN
                    (SELECT workspace, lane FROM jobs WHERE state = 'running')
                ORDER BY {_RUNNING}, spent > 0, queued, id LIMIT 1"""
            )
            if not rows:
                return None
            job_id, task, options, version, output, spent = rows[0]
            self.db.run(
                """UPDATE jobs SET state = 'running', server = ?, started = ?, progress = NULL,
                attempts = attempts + 1 WHERE id = ?""",
                *(self.server, time.time() - spent, job_id),
            )
        options = json.loads(options)
        if spent:
            options["time_limit"] = max(1.0, options["time_limit"] - spent)
        return Claim(job_id, task, options, version, json.loads(output or "null"))

    def giving_way(self) -> int | None:
        """The solve that should make way now for a workspace that has nothing running, if any."""
        now = time.time()
        waited = self.db.value(
            f"""SELECT max(?1 - queued - ?2 * (spent > 0)) FROM jobs j
            WHERE state = 'queued' AND NOT {_RUNNING}""",
            *(now, TURN),
        )
        if waited is None or waited < SECOND_SOLVE_WAIT:
            return None
        # The one that has run least loses least.
        for job_id, running, limit, started, spent in self.db.run(
            f"""SELECT id, {_RUNNING} AS running, json_extract(options, '$.time_limit'), started,
            spent FROM jobs j WHERE state = 'running' AND task = 'solve'
            ORDER BY running DESC, started + spent DESC, id DESC"""
        ):
            if not limit or started + limit - now < LONG_SOLVE_WAIT:
                continue
            had_a_start = now - started - spent > LONG_SOLVE_WAIT
            if running > 1 or (limit > LONG_SOLVE and waited > LONG_SOLVE_WAIT and had_a_start):
                return job_id
        return None

    def pause(self, job_id: int, output: Any) -> None:
        """Put a solve that has given way back in the line, with its best plan and time left."""
        with self.db.transaction():
            self.finish(job_id, output)
            if not output or output["status"] != "optimal":
                now = time.time()
                self.db.run(
                    """UPDATE jobs SET state = 'queued', spent = max(?1 - started, 0.001),
                    queued = ?1, attempts = attempts - 1 WHERE id = ?2 AND NOT stop""",
                    *(now, job_id),
                )

    def should_stop(self, job_id: int) -> bool:
        """True too if the job has gone, with its scenario."""
        return self.db.value("SELECT stop FROM jobs WHERE id = ?", job_id) != 0

    def save_progress(self, job_id: int, progress: dict[str, Any]) -> None:
        self.db.run("UPDATE jobs SET progress = ? WHERE id = ?", json.dumps(progress), job_id)

    def save_output(self, job_id: int, output: Any) -> None:
        sql = "UPDATE jobs SET output = ?, outputs = outputs + 1 WHERE id = ?"
        self.db.run(sql, json.dumps(output), job_id)

    def finish(self, job_id: int, output: Any = None, failure: Failure | None = None) -> None:
        """Without an `output`, the best one stored so far stands."""
        with self.db.transaction():
            if output is not None:
                self.save_output(job_id, output)
            self.db.run(
                """UPDATE jobs SET failure = ?, state = CASE WHEN stop THEN 'stopped' ELSE ? END
                WHERE id = ?""",
                *(failure and json.dumps(asdict(failure)), "failed" if failure else "done", job_id),
            )
            # The group has had its turn, so the rest of its jobs go to the back of the line.
            self.db.run(
                """UPDATE jobs SET queued = ? WHERE state = 'queued'
                AND (workspace, lane) = (SELECT workspace, lane FROM jobs WHERE id = ?)""",
                *(time.time(), job_id),
            )

    def _requeue(self, server: str) -> None:
        sql = "SELECT id, stop, attempts FROM jobs WHERE state = 'running' AND server = ?"
        for job_id, stop, attempts in self.db.run(sql, server):
            if stop or attempts >= MAX_ATTEMPTS:
                message = "The server ended while this was running."
                self.finish(job_id, failure=Failure("WorkerDied", message))
            else:
                self.db.run("UPDATE jobs SET state = 'queued' WHERE id = ?", job_id)

    def _lock_path(self, server: str) -> Path:
        folder = self.db.folder / "servers"
        folder.mkdir(exist_ok=True)
        return folder / f"{server}.lock"
