"""Run work in a child process, so that a time limit or Stop can end it at any moment.

Building a large PuLP model, and parts of HiGHS, cannot be interrupted from within.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from solver.model.errors import ReliefError

Send = Callable[[Any], None]


def in_child(work: Callable[[Send], None], receive: Send, over: Callable[[], bool]) -> bool:
    """Call `work(send)` in a child, and `receive` here with all that it sends, until `over()`.

    `work` must be picklable. Its `ReliefError` is raised here. False if the child died.
    """
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    with subprocess.Popen(
        **python_call(__name__, "main()"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,  # Ctrl-C is for the parent, which then keeps the best plan.
    ) as child:
        talker = threading.Thread(target=_talk, args=(child, work, messages), daemon=True)
        talker.start()
        try:
            while not (over() and messages.empty()):
                try:
                    kind, content = messages.get(timeout=0.05)
                except queue.Empty:
                    continue
                if kind == "error":
                    raise content
                if kind != "sent":
                    return kind == "done"
                receive(content)
            return True
        finally:
            child.kill()
            talker.join()


def python_call(module: str, call: str) -> dict[str, Any]:
    """`Popen` arguments that run a call in one of our modules, installed or in a checkout."""
    code = f"import {module} as module; module.{call}"
    return {"args": [sys.executable, "-c", code], "cwd": Path(__file__).parents[2]}


def exit_with_parent() -> None:
    """End this process when its standard input closes, as it does however the parent ends."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _talk(child: subprocess.Popen[bytes], work: object, messages: queue.SimpleQueue[Any]) -> None:
    assert child.stdin and child.stdout
    try:
        with open(child.stdin.fileno(), "wb", closefd=False) as pipe:
            pickle.dump(work, pipe)
        with open(child.stdout.fileno(), "rb", closefd=False) as pipe:
            while True:
                messages.put(pickle.load(pipe))
    except (OSError, EOFError, pickle.UnpicklingError):
        messages.put(("lost", None))


def main() -> None:
    """The child's side."""
    # Anything that a library prints must not land among the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    work = pickle.load(sys.stdin.buffer)
    exit_with_parent()

    def reply(kind: str, content: object = None) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    try:
        work(lambda content: reply("sent", content))
        reply("done")
    except ReliefError as error:
        reply("error", error)
