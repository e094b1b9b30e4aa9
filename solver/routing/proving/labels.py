"""A proof for few hospitals: search with the cuts known, check by flow, add the cuts missed."""

from collections.abc import Iterator

import numpy as np

from solver.methods.exact.checking import check
from solver.methods.exact.labels import Schedule
from solver.model.arrays import Floats
from solver.routing.choice import Choice
from solver.routing.proving.cuts import Cuts, cuts_of
from solver.routing.proving.label_kernels import (
    EXHAUSTED,
    FULL,
    PAUSED,
    Labels,
    Outlook,
    advance,
)
from solver.routing.proving.prices import Relaxation
from solver.routing.proving.visits import NONE, Visits
from solver.rules.bounds import earliest_starts
from solver.rules.network import OPEN, Network
from solver.rules.stops import stops_of
from solver.runtime.run import Budget, Run, proof_margin

# A set of visits is one whole number.
MOST_VISITS = 62
# Work for one kernel call, in pairs of visits times cuts and teams: some tens of milliseconds.
CHUNK = 4_000_000


class LabelSearch:
    """Remembers the cuts that its checks have found, from one search to the next."""

    def __init__(self, choice: Choice, network: Network, visits: Visits) -> None:
        self._choice, self._network, self._visits = choice, network, visits
        self._found = cuts_of(network, visits, [])

    def search(
        self, relaxation: Relaxation, point: Floats, most: int, budget: Budget
    ) -> Iterator[float]:
        """Ever higher bounds, until none is below the best plan or `most` labels are too few."""
        choice, visits = self._choice, self._visits
        bound, (rewards, prices) = relaxation.evaluate(point)[0], relaxation.split(point)
        # The ascent leaves no price at exactly zero, and a tracked cut slows every label.
        priced = prices * relaxation.cuts.capacity > 1e-3 * (choice.objective - bound)
        prices = prices * priced
        relaxation.evaluate(np.append(rewards, prices))
        while True:
            cuts = relaxation.cuts.only(priced).joined(self._found)
            padded = np.pad(prices[priced], (0, len(cuts.dc) - priced.sum()))
            outlook = Outlook(
                relaxation.grid, relaxation.states, relaxation.values, rewards, padded
            )
            labels, outcome = _first_label(visits, cuts, most, budget.memory_bytes // 3), PAUSED
            width = len(visits.hospital) ** 2 * (len(cuts.dc) + len(visits.release))
            while outcome == PAUSED:
                cutoff = choice.objective - proof_margin(choice.objective) / 2
                rounds = CHUNK // (width * len(visits.supplied)) + 1
                outcome = advance(labels, visits, cuts, outlook, cutoff, rounds)
                yield cutoff if outcome == EXHAUSTED else labels.bound[labels.queue[0]]
            if outcome in (EXHAUSTED, FULL):
                return
            self._found = self._found.joined(self._check(labels, outcome, budget))
            if len(cuts.joined(self._found).dc) == len(cuts.dc):
                return

    def _check(self, labels: Labels, last: int, budget: Budget) -> Cuts:
        """Offer the plans that a complete label leads to. Return the cuts that it overflows."""
        visits, chain = self._visits, [last]
        while labels.parent[chain[-1]] != NONE:
            chain.append(labels.parent[chain[-1]])
        steps = [(labels.team[label], label) for label in reversed(chain[:-1])]
        made = [label for team, label in sorted(steps) if labels.place[label, team] != NONE]
        teams = labels.team[made]
        hospitals = visits.hospital[labels.place[made, teams]]
        network = self._network.with_routes(
            hospitals[teams == team].tolist() for team in range(len(visits.release))
        )

        def pass_on(run: Run) -> None:
            if run.allocation is not None:
                # Not on `network`, which may have DCs fixed that the planner left open.
                self._choice.keep(self._choice.network.with_routes(network.routes), run.allocation)

        chooses = network.single & (network.demand[hospitals] > 0)
        starts, sources = labels.start[made], np.where(chooses, labels.source[made], OPEN)
        schedule = Schedule(starts, sources, np.argsort(starts, kind="stable"), labels.cost[last])
        stops = stops_of(network, earliest_starts(network))
        return cuts_of(network, visits, check(Run(network, budget, pass_on), stops, schedule))


def _first_label(visits: Visits, cuts: Cuts, most: int, memory: int) -> Labels:
    teams = len(visits.release)
    size = min(most, memory // (8 * (len(Labels._fields) + 2 * teams + len(cuts.dc))))
    made, team, source, parent, rival, queue = np.zeros((6, size), np.int64)
    start, cost, bound = np.zeros((3, size))
    place, free = np.zeros((size, teams), np.int64), np.zeros((size, teams))
    place[0], free[0], parent[0] = len(visits.hospital) + np.arange(teams), visits.release, NONE
    load = np.zeros((size, len(cuts.dc)))
    table = np.full(1 << size.bit_length() - 1, NONE, np.int64)
    numbers = made, team, place, source, parent, rival
    return Labels(*numbers, start, free, cost, bound, load, queue, table, np.ones(2, np.int64))
