"""Fitting whole orders into the DCs' total supply. When it arrives plays no part."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.network import OPEN, Network
from solver.run import Budget


def fits(network: Network, served: Flags, dcs: Ints) -> bool:
    """Whether supply covers the served, each from its DC in `dcs`, or from any if `OPEN`."""
    demand, supply = network.demand * served, network.dc_supply
    loads = np.bincount(dcs[dcs != OPEN], demand[dcs != OPEN], network.dc_count)
    total = demand.sum() <= supply.sum() + network.tolerance
    return bool(total and (loads <= supply + network.tolerance).all())


def pack(network: Network, order: Sequence[int]) -> tuple[Flags, Ints]:
    """Take each hospital in turn if it fits, from the fullest DC that can. Return who, and whence."""
    served, dcs = network.demand == 0, network.fixed_dc.copy()
    room, total = network.dc_supply + network.tolerance, network.dc_supply.sum() + network.tolerance
    for hospital in order:
        demand, dc = network.demand[hospital], dcs[hospital]
        if served[hospital] or demand > total:
            continue
        if dc == OPEN and network.single and len(room):
            dc = np.where(room >= demand, room, np.inf).argmin()
        if dc != OPEN:
            if demand > room[dc]:
                continue
            room[dc] -= demand
        served[hospital], dcs[hospital], total = True, dc, total - demand
    return served, dcs


def hardest_first(network: Network, hospitals: Flags) -> list[int]:
    order = np.lexsort((-network.demand, network.fixed_dc == OPEN))
    return order[hospitals[order]].tolist()


@dataclass
class Model:
    """A MIP with a yes or no for each hospital and source, then any continuous columns."""

    hospitals: Ints
    dcs: Ints
    rows: list[tuple[Ints, Floats, float, float]] = field(default_factory=list)

    @classmethod
    def of(cls, network: Network, one_dc: bool, least: int) -> "Model":
        """Each order has between `least` and one sources. `one_dc` lists them DC by DC."""
        fixed = network.fixed_dc
        pairs = [
            (hospital, dc)
            for hospital in np.flatnonzero(network.demand > 0)
            for dc in (
                range(network.dc_count) if one_dc and fixed[hospital] == OPEN else [fixed[hospital]]
            )
        ]
        model = cls(*np.array(pairs, np.int64).reshape(-1, 2).T)
        starts = np.flatnonzero(np.diff(model.hospitals)) + 1
        for columns in np.split(np.arange(len(pairs)), starts):
            model.rows.append((columns, np.ones(len(columns)), least, 1))
        return model

    def minimise(self, costs: Floats, budget: Budget) -> tuple[Flags | None, bool]:
        """The best answer found, and whether it is proven best."""
        import highspy

        highs, choices, width = highspy.Highs(), len(self.hospitals), len(costs)
        options = {
            "output_flag": False,
            # Presolve is slow on long knapsack rows, and cannot be interrupted.
            "presolve": "off",
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 1e-9,
            "mip_feasibility_tolerance": 1e-9,
            "time_limit": budget.remaining,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        numbers = np.arange(width, dtype=np.int32)
        highs.addVars(width, np.zeros(width), np.where(numbers < choices, 1.0, np.inf))
        highs.changeColsCost(width, numbers, costs)
        highs.changeColsIntegrality(choices, numbers[:choices], np.ones(choices, np.uint8))
        for columns, values, low, high in self.rows:
            highs.addRow(low, high, len(columns), columns.astype(np.int32), values)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.spent()))
        highs.run()
        solution = highs.getSolution()
        if not solution.value_valid:
            return None, False
        proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(solution.col_value[:choices]) > 0.5, proved
