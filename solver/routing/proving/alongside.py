"""Work on the bound while the search runs, in the time that the search has no use for."""

import os
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field

from solver.model.arrays import Floats
from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.routing.proving import KERNELS
from solver.routing.proving.listing import is_small, try_all
from solver.routing.proving.rounds import FEW, can_bound, raise_bound
from solver.runtime.compiling import wait_for_kernels
from solver.runtime.run import Run
from solver.supply.selection import Selection, equal_selections

SEARCH_CORES = 2
MOSTLY_GIVEN = 15
# The search is idle once it has gained less than `GAIN` in this share of its time so far.
IDLE_SHARE, GAIN, LEAST_IDLE_SECONDS = 0.25, 1e-3, 0.5


@dataclass
class Turns:
    """The bound's turn comes when a core is spare, or the search is idle or has `ended`."""

    choice: Choice
    ended: threading.Event = field(default_factory=threading.Event)
    abandoned: bool = False

    def __post_init__(self) -> None:
        self._began = self._gained = time.monotonic()
        self._objective = self.choice.objective
        # With few hospitals the proof is quicker than the search, and ends it.
        few = self.choice.network.hospital_count <= FEW
        self._always = few or (os.cpu_count() or 1) > SEARCH_CORES

    def wait(self) -> bool:
        """Wait for a turn. True if there is nothing more to do."""
        while not (self.abandoned or self.choice.over()):
            if self._always or self._search_is_idle() or self.ended.wait(0.05):
                return False
        return True

    def _search_is_idle(self) -> bool:
        now = time.monotonic()
        if self.choice.objective < self._objective * (1 - GAIN):
            self._objective, self._gained = self.choice.objective, now
        return now - self._gained > max(LEAST_IDLE_SECONDS, IDLE_SHARE * (now - self._began))


@contextmanager
def proving(
    choice: Choice, problem: RouteProblem, selection: Selection, supplied: Floats, soonest: Floats
) -> Iterator[threading.Event]:
    """Set the event when the search ends. Leaving waits until the bound can rise no more."""
    turns = Turns(choice)
    budget = choice.budget.until(turns.wait)

    def prove() -> None:
        if budget.spent() or not (sets := equal_selections(problem.network, selection)):
            return
        # Labels take the teams in turn, which is slow on long given routes.
        given = not problem.has_choice or problem.kept.sum() > MOSTLY_GIVEN
        if given and is_small(problem, sets):
            try_all(choice, problem, sets, supplied, budget)
        elif can_bound(sets) and wait_for_kernels(Run(problem.network, budget), *KERNELS):
            raise_bound(choice, problem, sets, soonest, budget)

    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(prove)
        try:
            yield turns.ended
            turns.ended.set()
            if not (work.done() or choice.over()):
                choice.announce("Checking how much better any plan could be")
            work.result()
        finally:
            turns.abandoned = True
