"""The worker process. It is a `Child` of the server.

Orders are ("run", task, scenario, options, earlier) and ("stop",). Answers are ("progress", dict),
("partial", output), and one ("done", output) or ("failed", kind, message) for each run.
"""

import os
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from importlib import import_module
from queue import SimpleQueue
from typing import Any

from solver.model.errors import ReliefError
from solver.model.scenario import Scenario
from solver.runtime.child import connect
from solver.warm import warm
from solver.workspace.tasks import Monitor

REPORT_EVERY = 0.15
# Most solves are over by then, and their pages are drawn only once.
PARTIAL_EVERY = 1.2
Order = tuple[str, Scenario | None, dict[str, Any], Monitor]


def main() -> None:
    orders: SimpleQueue[Order] = SimpleQueue()
    monitor = Monitor()

    def receive(message: tuple[Any, ...]) -> None:
        nonlocal monitor
        match message:
            case ("run", task, scenario, options, earlier):
                monitor = Monitor(earlier)
                orders.put((task, scenario, options, monitor))
            case ("stop",):
                monitor.stop.set()

    answer = connect(receive)
    threading.Thread(target=warm, kwargs={"give_way": True}, daemon=True).start()
    with ThreadPoolExecutor(1) as runner:
        try:
            while True:
                order = orders.get()
                _follow(runner.submit(_perform, *order), order[-1], answer)
        except OSError:
            os._exit(0)


def _perform(
    task: str, scenario: Scenario | None, options: dict[str, Any], monitor: Monitor
) -> Any:
    return import_module(f"solver.workspace.tasks.{task}").run(scenario, options, monitor)


def _follow(outcome: Future[Any], monitor: Monitor, answer: Callable[..., None]) -> None:
    progress, partial = monitor.progress, None
    next_partial = time.monotonic() + PARTIAL_EVERY
    while not wait([outcome], REPORT_EVERY).done:
        if monitor.progress is not progress:
            answer("progress", progress := monitor.progress)
        if monitor.partial not in (None, partial) and (began := time.monotonic()) >= next_partial:
            partial = monitor.partial
            if (output := _build(monitor)) is not None:
                answer("partial", output)
            # Building a large plan must not take much from the search for a better one.
            next_partial = began + max(PARTIAL_EVERY, 20 * (time.monotonic() - began))
    match outcome.exception():
        case None:
            answer("done", outcome.result())
        case ReliefError() as error:
            answer("failed", type(error).__name__, str(error))
        case error:
            traceback.print_exception(error)
            answer("failed", "Crash", f"{type(error).__name__}: {error}")


def _build(monitor: Monitor) -> Any:
    try:
        return monitor.partial() if monitor.partial else None
    except Exception:
        traceback.print_exc()
        return None
