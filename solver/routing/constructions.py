"""The dissertation's outlines for choosing routes too: a way to route, then one to supply."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags
from solver.errors import NotApplicableError
from solver.evaluate import start_times
from solver.methods import greedy
from solver.network import Allocation, Network, Routes
from solver.routing import builders
from solver.routing.problem import RouteProblem
from solver.run import Budget, Run


def _first_come(network: Network, budget: Budget) -> Allocation | None:
    return greedy.allocate(network, network.fixed_dc.tolist())


def _by_transportation(network: Network, budget: Budget) -> Allocation | None:
    """Give each hospital a DC by the transportation problem, then draw stock greedily."""
    # Imported here, as SciPy is slow to load.
    from solver.methods.flow import oldest_first
    from solver.methods.transport import assign_dcs

    if (drawn := assign_dcs(network, budget)) is None:
        return None
    if ((drawn > 0).sum(axis=1) <= 1).all() and network.dc_count:
        return greedy.allocate(network, drawn.argmax(axis=1).tolist())
    arrivals = start_times(network, np.zeros(network.hospital_count))
    turns = np.argsort(np.argsort(arrivals, kind="stable"))
    return oldest_first(network, drawn, np.repeat(turns[:, None], network.dc_count, axis=1))


def _by_matching(network: Network, budget: Budget) -> Allocation | None:
    """Match each team with one DC. Where that cannot be done, draw on any DC."""
    run = Run(network, budget)
    with suppress(NotApplicableError):
        pass  # MATCHING
    return run.allocation or _first_come(network, budget)


@dataclass(frozen=True)
class Construction:
    route: Callable[[RouteProblem, Flags], Routes]
    supply: Callable[[Network, Budget], Allocation | None] = _first_come

    @property
    def quick(self) -> bool:
        return self.supply is _first_come


# Table 4.8 and section 6.2. The first is the one to run when there is time for no other.
CONSTRUCTIONS = {
    "approach 3": Construction(builders.by_priority_and_supply),
    "hierarchical": Construction(builders.by_priority),
    "cluster": Construction(builders.by_cluster),
    "approach 1": Construction(builders.by_insertion, _by_transportation),
    "approach 2": Construction(builders.by_insertion, _by_matching),
}
