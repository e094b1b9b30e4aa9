"""The kinds of background job. To add one, add a module with

    def run(scenario: Scenario | None, options: dict[str, Any], monitor: Monitor) -> Any

and submit it by name. Options and result are anything that JSON can hold. A task runs in a
worker, so it imports no Streamlit. A `ReliefError` that it raises is shown to the user.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Monitor:
    """A task's line to the page. Reporting is cheap: the worker passes on only the latest.

    `earlier` is the last partial result of an attempt that a server restart cut short.
    """

    earlier: Any = None
    stop: threading.Event = field(default_factory=threading.Event)
    progress: dict[str, Any] = field(default_factory=dict)
    partial: Callable[[], Any] | None = None

    def should_stop(self) -> bool:
        return self.stop.is_set()

    def report(self, stage: str, **figures: Any) -> None:
        """Say what is going on. A `fraction` from 0 to 1 drives the progress bar."""
        self.progress = {"stage": stage, **figures}

    def offer(self, build: Callable[[], Any]) -> None:
        """There is a new best result so far. `build` may be called later, on another thread."""
        self.partial = build
