"""The server's end of one worker process."""

import os
import pickle
import subprocess
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from solver.runtime.child import python_call


class WorkerProcess:
    """Speaks the protocol of worker.py, and adds the answer ("died",)."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            **python_call("solver.workspace.worker", "main()"),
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
