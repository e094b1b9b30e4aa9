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
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from solver.errors import ReliefError
from solver.network import Network
from solver.run import Budget, Run

# Below this many batch-hospital pairs HiGHS stops promptly, and a child would only add start-up.
SMALL_PAIRS = 500


def is_small(network: Network) -> bool:
    return network.hospital_count * len(network.arrival) < SMALL_PAIRS


def run_isolated(work: Callable[[Run], None], run: Run) -> None:
    """Call `work(run)`, in a child process if the network is large. `work` must be picklable."""
    if run.over():
        return
    if is_small(run.network):
        work(run)
        return
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
    budget = Budget(run.budget.deadline, run.budget.seed)
    task = work, replace(run.network), budget, run.allocation, run.bound
    with subprocess.Popen(
        [sys.executable, "-c", f"from {__name__} import main; main()"],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,  # Ctrl-C is for the parent, which then keeps the best plan.
    ) as child:
        talker = threading.Thread(target=_talk, args=(child, task, messages), daemon=True)
        talker.start()
        try:
            _follow(run, messages)
        finally:
            child.kill()
            talker.join()


def _talk(child: subprocess.Popen[bytes], task: object, messages: queue.SimpleQueue[Any]) -> None:
    assert child.stdin and child.stdout
    try:
        with open(child.stdin.fileno(), "wb", closefd=False) as pipe:
            pickle.dump(task, pipe)
        with open(child.stdout.fileno(), "rb", closefd=False) as pipe:
            while True:
                messages.put(pickle.load(pipe))
    except (OSError, EOFError, pickle.UnpicklingError):
        messages.put(("lost", None))


def _follow(run: Run, messages: queue.SimpleQueue[Any]) -> None:
    while not (run.over() and messages.empty()):
        try:
            kind, content = messages.get(timeout=0.05)
        except queue.Empty:
            continue
        if kind == "change":
            allocation, bound, stage = content
            if allocation is not None:
                run.offer(allocation)
            run.prove(bound)
            if stage != run.stage:
                run.announce(stage)
        elif kind == "error":
            raise content
        else:
            run.notes += content if kind == "done" else ["The solver's process ended early."]
            return


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    work, network, budget, allocation, bound = pickle.load(requests)

    def exit_with_parent() -> None:
        os.read(requests.fileno(), 1)
        os._exit(1)

    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    def report(run: Run) -> None:
        nonlocal allocation
        send(
            "change",
            (None if run.allocation is allocation else run.allocation, run.bound, run.stage),
        )
        allocation = run.allocation

    threading.Thread(target=exit_with_parent, daemon=True).start()
    run = Run(network, budget)
    run.prove(bound)
    if allocation is not None:
        run.offer(allocation)
    run.on_change = report
    try:
        work(run)
        send("done", run.notes)
    except ReliefError as error:
        send("error", error)


def main() -> None:
    """The child process."""
    # Anything that a library prints must not land among the replies.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    _serve(sys.stdin.buffer, channel)
