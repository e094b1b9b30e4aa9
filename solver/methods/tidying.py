"""Among supplies of equal lateness, prefer those that serve people sooner, then drive less."""

import numpy as np

from solver.model.arrays import Flags, Floats
from solver.rules.evaluate import objective_of, starts_of
from solver.rules.network import Allocation, Network
from solver.rules.units import Units
from solver.runtime.run import Budget, Run, proof_margin
from solver.supply import flow
from solver.supply.least_driving import least_driving

KERNELS = "solver.methods.exact"
# A flow cannot be stopped, and beyond this many pairs it would overrun a time limit.
MOST_PAIRS = 4_000_000


def tidy_supplies(network: Network, allocation: Allocation, budget: Budget) -> Allocation:
    """No hospital starts later than it did. The routes stay."""
    units = Units.of(network)
    tidy = _tidy(units.applied(network), units.converted(network, allocation), budget)
    return units.converted(network, tidy, back=True)


def _tidy(network: Network, allocation: Allocation, budget: Budget) -> Allocation:
    # Numba is slow to import, and some methods do without it.
    from solver.methods.exact.checking import route_stock
    from solver.runtime import uncompiled
    from solver.runtime.compiling import is_loaded, wait_for_kernels

    pairs, objective = (
        network.hospital_count * len(network.arrival),
        objective_of(network, allocation),
    )
    if not allocation or pairs > MOST_PAIRS or budget.spent():
        return allocation
    if pairs > uncompiled.MOST_PAIRS and not wait_for_kernels(Run(network, budget), KERNELS):
        return allocation
    compiled = route_stock if is_loaded(KERNELS) else None

    def resupplied(allowed: Flags, sooner: bool) -> Allocation:
        found = flow.supply(
            network, starts_of(network, allocation), None, allowed, compiled, sooner
        )
        if found.allocation is None or found.cuts:
            return allocation
        later = objective_of(network, found.allocation) > objective + proof_margin(objective) / 100
        return allocation if later else found.allocation

    def drawn() -> Floats:
        units = np.zeros((len(network.items), network.dc_count, network.hospital_count))
        rows, hospitals = np.array(list(allocation)).T
        np.add.at(
            units,
            (network.batch_item[rows], network.batch_dc[rows], hospitals),
            [*allocation.values()],
        )
        return units

    allocation = resupplied(
        drawn().sum(axis=0) > 0 if network.single else network.allowed, sooner=True
    )
    trips = least_driving(network, starts_of(network, allocation), drawn(), budget)
    return allocation if (trips == drawn().any(axis=0)).all() else resupplied(trips, sooner=False)
