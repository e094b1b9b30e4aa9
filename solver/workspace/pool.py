"""A few long-lived workers, each fed from the queue by a thread of the server."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from solver.runtime.child import Child
from solver.workspace.database import Database, SaveError
from solver.workspace.jobs import Failure
from solver.workspace.queue import Claim, Queue
from solver.workspace.versions import load_version

DEFAULT_WORKERS = 2
# A task that has not returned this many seconds after Stop is ended. Its best so far stands.
STOP_GRACE = 5.0
_log = logging.getLogger(__name__)


def _new_worker() -> Child:
    # Pages come first.
    return Child("solver.workspace.worker", niceness=3)


class Pool:
    """`unsaved` are the jobs whose results wait for room on the disk."""

    def __init__(self, db: Database, size: int) -> None:
        self._queue = Queue(db)
        self._queue.recover()
        self._closed = False
        self.unsaved: set[int] = set()
        self._news = threading.Condition()
        self.workers = [_new_worker() for _ in range(size)]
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
            self.workers[seat] = _new_worker()
        if claim is None:
            return
        try:
            self._run(claim, self.workers[seat])
        except Exception as error:
            self.workers[seat].close()
            failure = Failure("Crash", str(error))
            self._insist(claim, lambda: self._queue.finish(claim.id, failure=failure))
            raise

    def _run(self, claim: Claim, worker: Child) -> None:
        queue, give_up, pausing = self._queue, math.inf, False
        scenario = load_version(queue.db, claim.version) if claim.version else None
        worker.send("run", claim.task, scenario, claim.options, claim.output)
        output = failure = None
        while True:
            if self._closed:
                return
            with suppress(SaveError):  # The final result waits for room, and these need not.
                match worker.receive(timeout=0.1):
                    case ("progress", progress):
                        queue.save_progress(claim.id, progress)
                    case ("partial", partial):
                        queue.save_output(claim.id, partial)
                    case ("done", output):
                        break
                    case ("failed", kind, message):
                        failure = Failure(kind, message)
                        break
                    case ("died",):
                        worker.close()
                        message = "Its process ended unexpectedly, perhaps for lack of memory."
                        failure, pausing = Failure("WorkerDied", message), False
                        break
            if give_up == math.inf:
                pausing = queue.giving_way() == claim.id
                if pausing or queue.should_stop(claim.id):
                    worker.send("stop")
                    give_up = time.monotonic() + STOP_GRACE
            elif time.monotonic() > give_up:
                worker.close()
                break
        # A solve that is cut short may have found nothing yet. Any other failure is final.
        if pausing and (failure is None or failure.kind == "NotFoundError"):
            self._insist(claim, lambda: queue.pause(claim.id, output))
        else:
            self._insist(claim, lambda: queue.finish(claim.id, output, failure))

    def _insist(self, claim: Claim, save: Callable[[], None]) -> None:
        while not self._closed:
            try:
                save()
                break
            except SaveError:
                self.unsaved.add(claim.id)
                time.sleep(1)
        self.unsaved.discard(claim.id)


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
