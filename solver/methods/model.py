"""The mixed-integer model of chapter 3, with weights and the sourcing rules added."""

from collections import defaultdict

import numpy as np
import pulp

from solver.model.arrays import Floats
from solver.rules.network import OPEN, Allocation, Network
from solver.runtime.highs import Values

# PuLP takes about 2 kB for each batch-hospital pair, and HiGHS more.
MAX_PAIRS = 200_000


class Timing:
    """Start times along the routes, and the weighted tardiness that follows from them."""

    def __init__(self, network: Network, name: str) -> None:
        self.network = network
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.stops = [hospital for route in network.routes for hospital in route]
        ready = network.ready.tolist()
        self.start = {h: self.problem.add_variable(f"start_{h}", ready[h]) for h in self.stops}
        self.tardiness = {h: self.problem.add_variable(f"tardiness_{h}", 0) for h in self.stops}
        self.cost = pulp.lpSum(float(network.weight[h]) * self.tardiness[h] for h in self.stops)
        self.problem.setObjective(self.cost)
        self._follow_routes()
        self._measure_tardiness()

    def _follow_routes(self) -> None:
        """(3.6) Work starts after the team is there."""
        network = self.network
        for free, route in zip(network.release.tolist(), network.routes, strict=True):
            for h in route:
                self.problem += self.start[h] >= free + float(network.leg[h]), f"route_{h}"
                free = self.start[h] + float(network.service[h])

    def _measure_tardiness(self) -> None:
        """(3.7) Tardiness is the time from due to finish."""
        latest = (self.network.due - self.network.service).tolist()
        for h in (h for h in self.stops if latest[h] < np.inf):
            self.problem += self.tardiness[h] >= self.start[h] - latest[h], f"due_{h}"


class Model(Timing):
    """`units[batch, hospital]` is shipped, and `uses[batch, hospital]` says whether any is."""

    def __init__(self, network: Network) -> None:
        super().__init__(network, "relief")
        self._wanted = (network.orders * (network.team_of >= 0))[network.batch_item]
        usable = np.isfinite(network.reach) & (self._wanted > 0) & (network.quantity > 0)[:, None]
        self.pairs = [(batch, h) for batch, h in np.argwhere(usable).tolist()]
        add = self.problem.add_variable
        self.units = {(b, h): add(f"units_{b}_{h}", 0) for b, h in self.pairs}
        self.uses = {(b, h): add(f"uses_{b}_{h}", 0, 1, pulp.LpInteger) for b, h in self.pairs}
        self._meet_demand_from_stock()
        self._wait_for_supplies()
        if network.single:
            self._use_one_dc()

    def _meet_demand_from_stock(self) -> None:
        """(3.2) Each order is filled, and (3.3) no batch ships more than it holds."""
        received, shipped = defaultdict(list), defaultdict(list)
        for (batch, h), units in self.units.items():
            received[int(self.network.batch_item[batch]), h].append(units)
            shipped[batch].append(units)
        for (item, h), parts in received.items():
            order = float(self.network.orders[item, h])
            self.problem += pulp.lpSum(parts) == order, f"demand_{h}" + f"_{item}" * (item > 0)
        for batch, parts in shipped.items():
            held = float(self.network.quantity[batch])
            self.problem += pulp.lpSum(parts) <= held, f"stock_{batch}"

    def _wait_for_supplies(self) -> None:
        """(3.4) A batch that ships is used, and (3.5) work waits for every batch used."""
        network = self.network
        for (batch, h), uses in self.uses.items():
            most = float(min(network.quantity[batch], self._wanted[batch, h]))
            self.problem += self.units[batch, h] <= most * uses, f"link_{batch}_{h}"
            there = float(network.reach[batch, h])
            self.problem += self.start[h] >= there * uses, f"wait_{batch}_{h}"

    def _use_one_dc(self) -> None:
        """Under single sourcing, a whole order comes from one DC."""
        network, parts, choices = self.network, defaultdict(list), defaultdict(list)
        for (batch, h), units in self.units.items():
            if network.fixed_dc[h] == OPEN:
                parts[int(network.batch_dc[batch]), h].append(units)
        for (dc, h), units in parts.items():
            chosen = self.problem.add_variable(f"source_{dc}_{h}", 0, 1, pulp.LpInteger)
            order = float(network.needed[h])
            self.problem += pulp.lpSum(units) == order * chosen, f"whole_{dc}_{h}"
            choices[h].append(chosen)
        for h, options in choices.items():
            self.problem += pulp.lpSum(options) == 1, f"single_{h}"

    def shipped(self, values: Values) -> Allocation:
        """The solver's own quantities, less its rounding noise."""
        amounts = ((pair, values(units)) for pair, units in self.units.items())
        return {pair: units for pair, units in amounts if units > 1e-6 * self._wanted[pair]}

    def starts(self, values: Values) -> Floats:
        starts = np.zeros(self.network.hospital_count)
        starts[self.stops] = [values(self.start[h]) for h in self.stops]
        return starts
