"""One method's run on given routes: its clock, its best allocation and its proven bound."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from solver.rules.evaluate import objective_of
from solver.rules.network import Allocation, Network

STILL_PREPARING = "The fast solvers were still being prepared. Solve again."


def proof_margin(objective: float) -> float:
    """A bound within this of the objective proves it: the rest is floating-point noise."""
    return 1e-6 + 1e-9 * abs(objective)


def never() -> bool:
    return False


@dataclass(frozen=True)
class Budget:
    """What a solve may spend. With `iterations`, a search paces itself by steps, not by time."""

    deadline: float
    seed: int = 0
    iterations: int | None = None
    should_stop: Callable[[], bool] = never
    memory_bytes: int = 1_000_000_000

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def spent(self) -> bool:
        return self.remaining <= 0 or self.should_stop()

    def within(self, seconds: float) -> Self:
        """The same budget, ending after `seconds` at the latest."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def until(self, done: Callable[[], bool]) -> Self:
        """The same budget, with one more reason to stop."""
        return replace(self, should_stop=lambda: self.should_stop() or done())


@dataclass
class Run:
    """A method offers allocations and proves bounds here. Threads may share a run."""

    network: Network
    budget: Budget
    on_change: Callable[["Run"], None] = lambda run: None
    allocation: Allocation | None = None
    objective: float = math.inf
    bound: float = 0.0
    stage: str = "Starting"
    notes: list[str] = field(default_factory=list)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def offer(self, allocation: Allocation) -> float:
        """Keep a complete allocation if it is the best so far. Return its objective."""
        return self.keep(self.network, allocation)

    def keep(self, network: Network, allocation: Allocation, ties: bool = False) -> float:
        """`offer`, on routes that may be others. Rounding noise is no reason to change them."""
        objective = objective_of(network, allocation)
        with self._lock:
            noise = 0.0 if network is self.network else 1e-9
            if objective < self.objective - noise or (ties and objective <= self.objective + noise):
                self.network, self.allocation, self.objective = network, allocation, objective
                self.on_change(self)
        return objective

    def best(self) -> tuple[Network, Allocation, float]:
        with self._lock:
            assert self.allocation is not None
            return self.network, self.allocation, self.objective

    def prove(self, bound: float) -> None:
        """Record that no plan on these routes is below `bound`."""
        with self._lock:
            if bound > self.bound:
                self.bound = float(bound)
                self.on_change(self)

    def announce(self, stage: str) -> None:
        with self._lock:
            self.stage = stage
            self.on_change(self)

    def part(self, budget: Budget) -> "Run":
        """A run on a smaller budget, whose plans and bounds are passed on to this one."""

        def pass_on(part: Run) -> None:
            if part.allocation is not None and part.objective < self.objective:
                self.offer(part.allocation)
            self.prove(part.bound)

        return Run(self.network, budget.until(self.over), pass_on)

    @property
    def proved(self) -> bool:
        found = self.allocation is not None
        return found and self.bound >= self.objective - proof_margin(self.objective)

    def over(self) -> bool:
        """Whether the method should return now."""
        return self.proved or self.budget.spent()
