"""A small MIP over which order comes from which DC, solved by HiGHS."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.network import Network, only
from solver.runtime.child import Send, in_child
from solver.runtime.run import Budget

# On more choices than this HiGHS can go for seconds without a look at the clock, so it gets a
# process of its own, which can be ended.
MAX_CHOICES_IN_PROCESS = 400
Answer = tuple[Floats | None, bool]


@dataclass
class Model:
    """A yes or no for each hospital and source, then any continuous columns.

    A row is (columns, coefficients, least, most).
    """

    hospitals: Ints
    dcs: Ints
    rows: list[tuple[Ints, Floats, float, float]] = field(default_factory=list)
    options: Mapping[str, Any] = field(default_factory=dict)
    _limited: set[bytes] = field(default_factory=set)

    @classmethod
    def of(
        cls, network: Network, among: Flags, one_dc: bool, least: int, more: bool = False
    ) -> Self:
        """Each order has between `least` and one sources. `one_dc` lists them DC by DC.

        The orders must fit in the DCs, unless each may get `more`: a column by item and DC.
        """
        pairs = [
            (h, dc)
            for h in np.flatnonzero(among)
            for dc in (
                np.flatnonzero(network.allowed[:, h])
                if one_dc and network.demand[h] > 0
                else [network.fixed_dc[h]]
            )
        ]
        model = cls(*np.array(pairs, np.int64).reshape(-1, 2).T)
        starts = np.flatnonzero(np.diff(model.hospitals)) + 1
        for columns in np.split(np.arange(len(pairs)), starts):
            model.rows.append((columns, np.ones(len(columns)), least, 1))
        if not more:
            model.limit(network, np.ones(network.dc_count, np.bool_))
        for dc, alone in enumerate(np.eye(network.dc_count, dtype=np.bool_)):
            model.limit(network, alone, len(pairs) + dc if more else None)
        return model

    def limit(self, network: Network, dcs: Flags, more: int | None = None) -> bool:
        """The orders confined to these DCs must fit in them. False if that was stated already."""
        if dcs.tobytes() in self._limited:
            return False
        self._limited.add(dcs.tobytes())
        sources = network.allowed[:, self.hospitals] & only(self.dcs, network.dc_count)
        confined = ~sources[~dcs].any(axis=0)
        for item, orders in enumerate(network.orders[:, self.hospitals]):
            own, unit = np.flatnonzero(confined & (orders > 0)), orders.sum() / len(orders) or 1.0
            loads = orders[own] / unit
            if more is not None:
                own, loads = np.append(own, more + item * network.dc_count), np.append(loads, -1)
            self.rows.append((own, loads, -np.inf, network.supply[item, dcs].sum() / unit))
        return True

    def packing(self, network: Network, chosen: Flags) -> tuple[Flags, Ints]:
        """Who is chosen, and from which DC."""
        served, dcs = np.zeros(network.hospital_count, np.bool_), network.fixed_dc.copy()
        served[self.hospitals[chosen]], dcs[self.hospitals[chosen]] = True, self.dcs[chosen]
        return served, dcs

    def minimise(self, costs: Floats, budget: Budget) -> tuple[Flags | None, bool]:
        """The best choices found, and whether they are proven best, or that there are none."""
        values, proved = self.values(costs, budget)
        return None if values is None else values[: len(self.hospitals)] > 0.5, proved

    def values(self, costs: Floats, budget: Budget) -> Answer:
        if budget.spent():
            return None, False
        if len(self.hospitals) <= MAX_CHOICES_IN_PROCESS:
            return self.solve_here(costs, budget)
        # The child stops a little early, to hand over its best.
        early = Budget(budget.within(0.9 * budget.remaining).deadline)
        answers: list[Answer] = [(None, False)]
        in_child(partial(self._send_answer, costs, early), answers.append, budget.spent)
        return answers[-1]

    def _send_answer(self, costs: Floats, budget: Budget, send: Send) -> None:
        send(self.solve_here(costs, budget))

    def solve_here(self, costs: Floats, budget: Budget) -> Answer:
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
            **self.options,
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
            return None, highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(solution.col_value), proved
