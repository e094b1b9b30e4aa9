"""A model of the supplies that fixed routes can have without more lateness."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

import numpy as np
import pulp

from solver.methods.model import Timing
from solver.replanning.future import Proposal
from solver.rules.evaluate import starts_of, units_by_dc
from solver.rules.network import Allocation
from solver.rules.stops import as_late_as_is_free, stops_of
from solver.runtime.highs import optimise
from solver.runtime.run import Budget

# Up to this many hospitals, and with no shifts, the model may also move lateness between them.
MOST_FOR_TIMING = 12
# It stands for no due time, as a model cannot hold an infinite one.
_FAR_OFF = 1e8


class Shares:
    """`shares[hospital][batch]` is the part of the order for that batch's item that it gives."""

    def __init__(self, proposal: Proposal) -> None:
        self.network = network = proposal.network
        # Units by `[batch, hospital]`, for a share of one.
        self.whole = network.orders[network.batch_item] * (network.team_of >= 0)
        self._names = count()
        stops = stops_of(network, starts_of(*proposal))
        timing = None
        if len(stops.hospital) <= MOST_FOR_TIMING and not network.scenario.shifts:
            timing = Timing(replace(network, due=np.minimum(network.due, _FAR_OFF)), "shares")
        self.problem = timing.problem if timing else pulp.LpProblem("shares")
        latest = as_late_as_is_free(stops, stops.earliest, network.all_supplied) + 1e-9
        self.shares: dict[int, dict[int, pulp.LpVariable]] = {}
        for h, limit in zip(stops.hospital.tolist(), latest, strict=True):
            usable = (network.reach[:, h] < (np.inf if timing else limit)) & (self.whole[:, h] > 0)
            if usable.any():
                self.shares[h] = {b: self.variable() for b in np.flatnonzero(usable).tolist()}
                self._fill_order(h)
        self._keep_to_stock()
        if timing:
            self._keep_lateness(timing, proposal.rank.objective)

    def variable(self, kind: str = "Continuous") -> pulp.LpVariable:
        return self.problem.add_variable(f"v{next(self._names)}", 0, 1, kind)

    def by_dc(self, hospital: int) -> dict[int, pulp.LpAffineExpression]:
        """Each DC's part of an order, with every item counting alike."""
        parts, items = defaultdict(list), int((self.network.orders[:, hospital] > 0).sum())
        for batch, share in self.shares[hospital].items():
            parts[int(self.network.batch_dc[batch])].append((share, 1 / items))
        return {dc: pulp.LpAffineExpression(terms) for dc, terms in parts.items()}

    def _fill_order(self, hospital: int) -> None:
        items = defaultdict(list)
        for batch, share in self.shares[hospital].items():
            items[self.network.batch_item[batch]].append(share)
        for shares in items.values():
            self.problem += pulp.lpSum(shares) == 1
        for part in self.by_dc(hospital).values() if self.network.single else ():
            self.problem += part == self.variable("Integer")

    def _keep_to_stock(self) -> None:
        for batch, units in enumerate(self.network.quantity.tolist()):
            rows = ((h, row[batch]) for h, row in self.shares.items() if batch in row)
            if drawn := [(share, float(self.whole[batch, h])) for h, share in rows]:
                self.problem += pulp.LpAffineExpression(drawn) <= units

    def _keep_lateness(self, timing: Timing, most: float) -> None:
        self.problem += timing.cost <= most + 1e-7
        for h, start in timing.start.items():
            self.problem += start >= float(self.network.ready[h])
            for batch, share in self.shares.get(h, {}).items():
                self.problem += share <= (used := self.variable("Integer"))
                self.problem += start >= float(self.network.reach[batch, h]) * used

    def minimise(
        self, first: pulp.LpAffineExpression, second: pulp.LpAffineExpression, budget: Budget
    ) -> Allocation | None:
        """The `second` aim has only the shares left to choose."""
        problem, network = self.problem, self.network
        problem.setObjective(first)
        if not (values := optimise(problem, budget.within(0.8 * budget.remaining)).values):
            return None
        for each in problem.variables():
            if each.cat == "Integer":
                problem += each == round(values(each))
        problem.setObjective(second)
        values = optimise(problem, budget, relaxed=True).values or values
        units = np.zeros(self.whole.shape)
        for h, row in self.shares.items():
            units[list(row), h] = list(map(values, row.values()))
        units = np.maximum(0, (units * self.whole).round(9))
        allocation = {(batch, h): units[batch, h] for batch, h in np.argwhere(units).tolist()}
        # The model's tolerances are looser than the validator's.
        received = (network.batch_item == np.arange(len(network.items))[:, None]) @ units
        wrong = abs(received - network.orders * (network.team_of >= 0)).max(initial=0)
        overdrawn = (units.sum(axis=1) - network.quantity).max(initial=0)
        mixed = network.single and ((units_by_dc(network, allocation) > 0).sum(axis=1) > 1).any()
        return None if mixed or max(wrong, overdrawn) > 1e-8 else allocation
