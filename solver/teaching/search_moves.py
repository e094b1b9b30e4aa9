"""Record the moves of the real search. Its kernel runs as plain Python, so it can be watched."""

import copy
import math
import sys
from dataclasses import dataclass, replace
from types import FunctionType

from solver.methods.search.chain import PlanChain
from solver.methods.search.decoder import HOSPITAL, SOURCE, Solution, decode
from solver.methods.search.randomness import Random
from solver.methods.search.steps import Workspace, take_steps
from solver.methods.search.terms import Terms, terms_of
from solver.model.plan import Plan
from solver.rules.evaluate import evaluate
from solver.rules.network import Network
from solver.runtime.uncompiled import runnable


@dataclass(frozen=True)
class Order:
    """The hospitals as they take stock, the DC that each waits for or `OPEN`, and the result."""

    hospitals: list[int]
    sources: list[int]
    plan: Plan


@dataclass(frozen=True)
class Move:
    """The `number`th try. It is kept if it adds no more than the `allowance` to the cost."""

    number: int
    before: Order
    after: Order
    allowance: float
    kept: bool = False

    @property
    def change(self) -> float:
        return self.after.plan.objective - self.before.plan.objective


class WatchedChain(PlanChain):
    """The search's own chain, for use within `uncompiled`. It lists its `moves`."""

    def __init__(self, network: Network) -> None:
        super().__init__(terms_of(network), network)
        self.moves: list[Move] = []
        self.tried = 0
        plain = runnable(take_steps)
        self._kernels = plain.__globals__
        watchers = {"_compare": self._on_compare, "_splice": self._on_splice}
        self._take_steps = FunctionType(plain.__code__, self._kernels | watchers)

    def advance(self, random: Random, steps: int, temperature: float) -> None:
        self._cost, self.best = self._take_steps(
            self._terms, self._space, random, self._cost, self.best, steps, temperature
        )

    def _decode(self, solution: Solution, redraw: bool) -> float:
        return runnable(decode)(self._terms, self._space.here, solution, redraw)

    def _on_compare(
        self, terms: Terms, space: Workspace, first: int, last: int, give_up: float
    ) -> tuple[float, int]:
        self.tried += 1
        # The search gives up early on a poor move. A copy is worked out to the end, to be shown.
        whole = copy.deepcopy(space)
        change, end = self._kernels["_compare"](terms, whole, first, last, math.inf)
        if change < math.inf:
            self._kernels["_splice"](whole.current, whole.trial, first, end)
            allowance = sys._getframe(1).f_locals["allowance"]
            orders = self._order_in(space.current), self._order_in(whole.current)
            self.moves.append(Move(self.tried, *orders, allowance))
        return self._kernels["_compare"](terms, space, first, last, give_up)

    def _on_splice(self, target: Solution, source: Solution, low: int, high: int) -> None:
        if target is self._space.current:
            self.moves[-1] = replace(self.moves[-1], kept=True)
        self._kernels["_splice"](target, source, low, high)

    def _order_in(self, solution: Solution) -> Order:
        view = copy.copy(self)
        view._space = self._space._replace(best=solution)
        hospitals, sources = solution.visits[:, [HOSPITAL, SOURCE]].T.tolist()
        return Order(hospitals, sources, evaluate(*view.plan()))
