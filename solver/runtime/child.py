"""Child processes of our own, which can be ended at any moment and never outlive their parent.

Both sides exchange pickled tuples. Building a large PuLP model, and parts of HiGHS, cannot be
interrupted from within, so such work is done in a child.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from solver.model.errors import ReliefError

Send = Callable[[Any], None]
# A child does this before it imports anything, since libraries may print or touch standard input.
# On Windows, loading SciPy hangs for as long as another thread reads from there.
_MOVE_PIPES = (
    "import os, sys; sys.parent_pipes = os.dup(0), os.dup(1); "
    "os.dup2(os.open(os.devnull, os.O_RDONLY), 0); os.dup2(2, 1)"
)


def python_call(module: str, call: str, niceness: int = 0) -> dict[str, Any]:
    """`Popen` arguments that run a call in one of our modules, installed or in a checkout.

    The higher its `niceness`, the more it gives way to us when cores are short.
    """
    script = f"{_MOVE_PIPES}; import {module} as module; module.{call}"
    flags = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    if niceness and hasattr(os, "nice"):
        script = f"import os; os.nice({niceness}); {script}"
    elif niceness:
        flags |= getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
    return {
        "args": [sys.executable, "-c", script],
        "cwd": Path(__file__).parents[2],
        "env": {"OPENBLAS_NUM_THREADS": "1", **os.environ},
        # Ctrl-C is for the parent, which then keeps the best plan. Windows heeds only the flags.
        # A session of its own would do too, but Linux may ignore niceness between sessions.
        "process_group": 0,
        "creationflags": flags,
    }


class Child:
    """The parent's end. The call must use `connect`. The last message received is ("died",)."""

    def __init__(self, module: str, call: str = "main()", niceness: int = 0) -> None:
        pipe, arguments = subprocess.PIPE, python_call(module, call, niceness)
        self.process = subprocess.Popen(**arguments, stdin=pipe, stdout=pipe)
        self._inbox: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        for work in (self._write, self._read):
            threading.Thread(target=work, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def send(self, *message: Any) -> None:
        self._outbox.put(pickle.dumps(message))

    def receive(self, timeout: float) -> tuple[Any, ...] | None:
        try:
            return self._inbox.get(timeout=timeout)
        except Empty:
            return None

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._outbox.put(b"")

    def _write(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            while message := self._outbox.get():
                pipe.write(message)
                pipe.flush()

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._inbox.put(pickle.load(pipe))
        self._inbox.put(("died",))


def connect(receive: Send) -> Callable[..., None]:
    """The child's end. Another thread calls `receive` with each message. Return how to answer."""
    inward, outward = vars(sys)["parent_pipes"]
    source, answers = os.fdopen(inward, "rb"), os.fdopen(outward, "wb")

    def listen() -> None:
        try:
            while True:
                receive(pickle.load(source))
        finally:
            # The pipe closes however the parent ends, even by SIGKILL.
            os._exit(0)

    def answer(*message: Any) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    return answer


def in_child(work: Callable[[Send], None], receive: Send, over: Callable[[], bool]) -> bool:
    """Call `work(send)` in a child, and `receive` here with all that it sends, until `over()`.

    `work` must be picklable. Its `ReliefError` is raised here. False if the child died.
    """
    with closing(Child(__name__)) as child:
        child.send(work)
        while (message := child.receive(0 if over() else 0.05)) or not over():
            match message:
                case ("sent", content):
                    receive(content)
                case ("error", error):
                    raise error
                case (end,):
                    return end == "done"
    return True


def main() -> None:
    orders: SimpleQueue[Any] = SimpleQueue()
    answer = connect(orders.put)
    try:
        orders.get()[0](lambda content: answer("sent", content))
        answer("done")
    except ReliefError as error:
        answer("error", error)
