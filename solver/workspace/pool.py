"""A few long-lived workers, each fed from the queue by a thread of the server."""

import logging
import math
import os
import threading
import time

from solver.runtime.child import Child
from solver.workspace.database import Database
from solver.workspace.jobs import Failure
from solver.workspace.queue import Claim, Queue
from solver.workspace.versions import load_version

WORKER = "solver.workspace.worker"
DEFAULT_WORKERS = 2
# A task that has not returned this many seconds after Stop is ended. Its best so far stands.
STOP_GRACE = 5.0
_log = logging.getLogger(__name__)


class Pool:
    def __init__(self, db: Database, size: int) -> None:
        self._queue = Queue(db)
        self._queue.recover()
        self._closed = False
        self._news = threading.Condition()
        self.workers = [Child(WORKER) for _ in range(size)]
        self._threads = [
            threading.Thread(target=self._serve, args=(seat,), daemon=True) for seat in range(size)
        ]
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        """Say that a job has been queued, so that it need not wait for the next look."""
        with self._news:
            self._news.notify_all()

    def close(self) -> None:
        """End the workers. Running jobs are left for the next pool to queue again."""
        self._closed = True
        self.wake()
        for thread in self._threads:
            thread.join()
        for worker in self.workers:
            worker.close()
        self._queue.close()

    def _serve(self, seat: int) -> None:
        while not self._closed:
            try:
                self._take_turn(seat)
            except Exception:
                # A full disk, say. The seat must outlive it, or the queue would stall for good.
                _log.exception("The job queue failed, and will try again")
                time.sleep(1)

    def _take_turn(self, seat: int) -> None:
        with self._news:
            claim = self._queue.claim()
            if claim is None and not self._news.wait(1):
                self._queue.recover()
        if not self.workers[seat].alive:
            self.workers[seat].close()
            self.workers[seat] = Child(WORKER)
        if claim is None:
            return
        try:
            self._run(claim, self.workers[seat])
        except Exception as error:
            self.workers[seat].close()
            self._queue.finish(claim.id, failure=Failure("Crash", str(error)))
            raise

    def _run(self, claim: Claim, worker: Child) -> None:
        queue, give_up = self._queue, math.inf
        scenario = load_version(queue.db, claim.version) if claim.version else None
        worker.send("run", claim.task, scenario, claim.options, claim.output)
        while not self._closed:
            match worker.receive(timeout=0.1):
                case ("progress", progress):
                    queue.save_progress(claim.id, progress)
                case ("partial", output):
                    queue.save_output(claim.id, output)
                case ("done", output):
                    return queue.finish(claim.id, output)
                case ("failed", kind, message):
                    return queue.finish(claim.id, failure=Failure(kind, message))
                case ("died",):
                    worker.close()
                    message = "Its process ended unexpectedly, perhaps for lack of memory."
                    return queue.finish(claim.id, failure=Failure("WorkerDied", message))
            if give_up == math.inf and queue.should_stop(claim.id):
                worker.send("stop")
                give_up = time.monotonic() + STOP_GRACE
            elif time.monotonic() > give_up:
                worker.close()
                return queue.finish(claim.id)
        return None


_pools: dict[Database, Pool] = {}
_starting = threading.Lock()


def pool(db: Database) -> Pool:
    """The server's pool, started at the first call. RELIEF_WORKERS sets its size."""
    with _starting:
        if db not in _pools:
            _pools[db] = Pool(db, _size())
        return _pools[db]


def _size() -> int:
    wanted = os.environ.get("RELIEF_WORKERS", str(DEFAULT_WORKERS))
    if wanted.isdecimal() and int(wanted) > 0:
        return int(wanted)
    _log.warning("RELIEF_WORKERS must be 1 or more, not %r. Using %d.", wanted, DEFAULT_WORKERS)
    return DEFAULT_WORKERS
