"""Work out a study's cases through joblib: here, on all cores, or on a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

import psutil
from joblib import Parallel, delayed, parallel_config

from solver.model.errors import refusal
from solver.runtime.run import never
from solver.studies.study import Stop, Study
from solver.studies.summary import Row

CONNECT_SECONDS = 10


def run_cases(
    study: Study,
    cases: Iterable[Row],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    should_stop: Stop = never,
) -> Generator[Row, None, None]:
    """Rows in the order of the cases, so that stopping never favours the quick ones.

    With one job no process is started, and `should_stop` can end a case part-way. Closing the
    generator ends the work under way.
    """
    inside = should_stop if jobs == 1 and not scheduler else never
    with _backend(scheduler) as options, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # Of cases dropped on stopping.
        parallel = Parallel(jobs or -1, return_as="generator", batch_size=1, **options)
        with closing(parallel(delayed(_row)(study, case, inside) for case in cases)) as rows:
            for row in rows:
                if row:
                    yield row
                if should_stop():
                    return


def _row(study: Study, case: Row, should_stop: Stop) -> Row | None:
    figures = study.measure(case, should_stop)
    return None if should_stop() else case | figures


@contextmanager
def _backend(scheduler: str | None) -> Iterator[dict[str, Any]]:
    if scheduler is None:
        yield {"initializer": _follow, "initargs": (os.getpid(),)}
        return
    try:
        from distributed import Client
    except ImportError as error:
        mend = 'In the project\'s folder, run: pip install ".[cluster]"'
        raise refusal("A scheduler needs Dask, which is not installed.", mend) from error
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        problem = f'No Dask scheduler answers at "{scheduler}".'
        raise refusal(problem, "Give its address, such as tcp://127.0.0.1:8786.") from error
    with client, parallel_config("dask"):
        yield {}


def _follow(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it even if that is killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
