"""Following and stopping long work from a terminal."""

import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver.model.plan import Progress

_REDRAW_SECONDS = 0.25


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event. A second one ends the program at once."""
    stopped = threading.Event()

    def stop(*_: object) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    earlier = signal.signal(signal.SIGINT, stop)
    try:
        yield stopped
    finally:
        signal.signal(signal.SIGINT, earlier)


@contextmanager
def progress_line(time_limit: float) -> Iterator[Callable[[Progress], None] | None]:
    """One line on standard error that is redrawn in place. None where that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    latest, done, began = Progress(0, None, None, "Starting"), threading.Event(), time.monotonic()

    def keep(progress: Progress) -> None:
        nonlocal latest
        latest = progress

    def follow() -> None:
        while not done.wait(_REDRAW_SECONDS):
            best = "no plan yet" if latest.objective is None else f"best {latest.objective:,.2f}"
            bound = f", bound {latest.lower_bound:,.2f}" if latest.lower_bound else ""
            _draw(f"{time.monotonic() - began:.0f}/{time_limit:g} s  {best}{bound}  {latest.stage}")
        _draw("")

    thread = threading.Thread(target=follow, daemon=True)
    thread.start()
    try:
        yield keep
    finally:
        done.set()
        thread.join()


@contextmanager
def share_line() -> Iterator[Callable[[str, float], None]]:
    """The same for work that knows what share of it is done."""
    shown = sys.stderr.isatty()
    try:
        yield lambda stage, share: _draw(f"{share:4.0%}  {stage}") if shown else None
    finally:
        if shown:
            _draw("")


def _draw(text: str) -> None:
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)
