"""A run whose routes change: the best routes so far, with their allocation."""

import math
from dataclasses import dataclass, field

from solver.methods import run_method
from solver.rules.network import Allocation, Network, Routes
from solver.runtime.run import Budget, Run, proof_margin


@dataclass
class Choice(Run):
    """`bound` holds for all routes, and `route_bounds` only for the routes that they are under."""

    route_bounds: dict[Routes, float] = field(default_factory=dict)

    def rules_out(self, bound: float) -> bool:
        """Whether nothing at or above `bound` can beat the best plan."""
        return self.objective < math.inf and bound >= self.objective - proof_margin(self.objective)

    def settled(self, routes: Routes) -> bool:
        """Whether it is proven that no plan on these routes beats the best plan."""
        return self.rules_out(self.route_bounds.get(routes, 0.0))

    def settle(
        self, method: str, network: Network, budget: Budget, start: Allocation | None = None
    ) -> list[str]:
        """Run a method on the network's routes, while they can still win. Return its notes."""

        def pass_on(run: Run) -> None:
            if run.allocation is not None and run.objective < self.objective:
                self.keep(network, run.allocation)

        def decided() -> bool:
            return self.proved or self.rules_out(run.bound)

        run: Run = Run(network, budget.until(decided), pass_on)
        if start is not None:
            run.offer(start)
        run_method(method, run)
        routes = network.routes
        self.route_bounds[routes] = max(run.bound, self.route_bounds.get(routes, 0.0))
        return run.notes
