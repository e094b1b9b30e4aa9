"""The server's end of one worker process."""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import solver
from solver.samples import APP_ROOT


class WorkerProcess:
    """Speaks the protocol of worker.py, and adds the answer ("died",)."""

    def __init__(self) -> None:
        # -P keeps the working directory, which may hold anything, off the import path.
        pages, library = str(APP_ROOT), str(Path(solver.__file__).parents[1])
        start = (
            f"import sys; sys.path.insert(0, {pages!r}); sys.path.append({library!r});"
            "from pages.components.jobs.worker import main; main()"
        )
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
        )
        self._answers: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, *order: Any) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # If it has died, `receive` says so.
            self._process.stdin.write(pickle.dumps(order))
            self._process.stdin.flush()

    def receive(self, timeout: float) -> tuple[Any, ...] | None:
        try:
            return self._answers.get(timeout=timeout)
        except Empty:
            return None

    def kill(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(pipe))
        self._answers.put(("died",))
