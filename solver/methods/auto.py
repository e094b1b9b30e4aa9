"""A plan at once, then `exact` on one core and `search` on another, sharing their best plan."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from solver.methods import exact
from solver.methods.search.annealing import improve
from solver.runtime.run import Run

# Most proofs take less, and their plan then does not depend on a race between threads.
HEAD_START_SECONDS = 0.3


def solve(run: Run) -> None:
    if not exact.prepare(run):
        return
    finished = threading.Event()
    budget = replace(run.budget.until(finished.is_set), iterations=None)

    def search() -> None:
        if not finished.wait(HEAD_START_SECONDS):
            improve(run, replace(budget, seed=budget.seed + 1))

    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search)
        try:
            exact.prove(run)
        finally:
            finished.set()
        searching.result()
