"""Find the best start times that overflow none of the cuts known so far.

Labels grow one stop at a time, in the order in which the stops draw stock. One is pruned if
another dominates it, or if its priced bound cannot beat the best plan. A pass keeps at most
`width` labels a step; the least bound that it had to drop limits what it proves.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.methods.exact.cuts import Cuts
from solver.methods.exact.label_kernels import NONE, Labels, Tables, expand, keep
from solver.methods.exact.outlook import fill_waits, outlook_of
from solver.methods.stops import Stops
from solver.network import OPEN, Network
from solver.run import Run, proof_margin

# One kernel call, in rough inner-loop turns: some tens of milliseconds.
WORK = 8_000_000


@dataclass(frozen=True)
class Schedule:
    """Start times and chosen DCs by stop, and the order in which the stops drew stock."""

    starts: Floats
    sources: Ints
    order: Ints
    cost: float


@dataclass(frozen=True)
class Pass:
    """`best` is the best schedule found below the run's best plan. `bound` is proven."""

    best: Schedule | None
    bound: float
    truncated: bool


class LabelSearch:
    def __init__(self, run: Run, stops: Stops, cuts: Cuts, prices: Floats) -> None:
        self._run, self._stops, self._cuts, self._prices = run, stops, cuts, prices.copy()
        self._teams, self._tracked = len(stops.first) - 1, len(prices) - cuts.pooled
        self._sources, self._source_count = _choices(run.network, stops)
        self._outlook = outlook_of(stops, cuts, prices)
        for stop in reversed(range(len(stops.demand))):
            if stop % 16 == 0 and run.over():
                break
            fill_waits(stops, self._outlook, stop)

    @property
    def widest(self) -> int:
        """The most labels a step that the memory budget allows."""
        label_bytes = 12 * self._teams + 8 * self._tracked + 56
        per_label = 4 * label_bytes + 18 * len(self._stops.demand)
        return max(1, self._run.budget.memory_bytes // per_label)

    def search(self, width: int) -> Pass | None:
        """None if the run was over first."""
        run, stops, cuts = self._run, self._stops, self._cuts
        room = 2 * width + self._teams * self._sources.shape[1] * (self._tracked + 1)
        old, new, tables = self._labels(room), self._labels(room), self._tables(room)
        old.stop[0], old.ready[0] = stops.first[:-1], stops.earliest[stops.first[:-1]]
        old.slack[0], old.bound[0] = cuts.capacity[cuts.pooled :], -np.inf
        if cuts.pooled:
            for team, stop in enumerate(old.stop[0]):
                level = np.searchsorted(
                    cuts.capacity[: cuts.pooled], stops.demand[stop] - tables.tolerance
                )
                if level:
                    old.ready[0, team] = max(old.ready[0, team], cuts.escape[stop, level - 1])

        parents, dropped, history = 1, np.inf, []
        for _ in stops.demand:
            # Other threads may have found a better plan meanwhile.
            cutoff = (
                run.objective - proof_margin(run.objective) / 2
                if run.allocation is not None
                else np.inf
            )
            parent, count, threshold = 0, 0, np.inf
            sized = tables._replace(
                bucket=tables.bucket[: 1 << (2 * self._teams * parents).bit_length()]
            )
            sized.bucket[:] = NONE
            while parent < parents:
                if run.over():
                    return None
                parent, count, least = expand(
                    stops,
                    cuts,
                    self._outlook,
                    sized,
                    old,
                    new,
                    parent,
                    parents,
                    count,
                    cutoff,
                    threshold,
                    WORK,
                )
                dropped = min(dropped, least)
                if parent == parents or count > 2 * width:
                    kept = np.flatnonzero(new.bound[:count] < np.inf)
                    if len(kept) > width:
                        ranked = kept[np.argpartition(new.bound[kept], width)]
                        threshold = float(new.bound[ranked[width]])
                        dropped, kept = min(dropped, threshold), np.sort(ranked[:width])
                    keep(sized, new, kept)
                    count = len(kept)
            old, new, parents = new, old, count
            if not parents:
                return Pass(None, min(dropped, cutoff), dropped < cutoff)
            run.prove(min(dropped, cutoff, old.bound[:count].min()))
            history.append(
                [c[:count].copy() for c in (old.parent, old.served, old.start, old.source)]
            )

        label = int(old.cost[:parents].argmin())
        cost, size = float(old.cost[label]), len(stops.demand)
        best = Schedule(np.empty(size), np.empty(size, np.int64), np.empty(size, np.int64), cost)
        for turn, (parent_of, served, start, source) in reversed(list(enumerate(history))):
            best.order[turn] = stop = served[label]
            best.starts[stop], best.sources[stop] = start[label], source[label]
            label = parent_of[label]
        return Pass(best, min(cost, dropped), dropped < cost - proof_margin(cost) / 2)

    def _labels(self, room: int) -> Labels:
        return Labels(
            stop=np.zeros((room, self._teams), np.int32),
            ready=np.zeros((room, self._teams)),
            slack=np.zeros((room, self._tracked)),
            used=np.zeros(room),
            cost=np.zeros(room),
            bound=np.zeros(room),
            parent=np.zeros(room, np.int32),
            served=np.zeros(room, np.int32),
            start=np.zeros(room),
            source=np.zeros(room, np.int16),
        )

    def _tables(self, room: int) -> Tables:
        price, capacity = (
            self._prices[: self._cuts.pooled],
            self._cuts.capacity[: self._cuts.pooled],
        )
        places = len(self._stops.demand) + self._teams
        return Tables(
            price=self._prices,
            pooled_price=np.append(price[::-1].cumsum()[::-1], 0.0),
            pooled_worth=np.append((price * capacity)[::-1].cumsum()[::-1], 0.0),
            sources=self._sources,
            source_count=self._source_count,
            stop_hash=np.random.default_rng(0).integers(0, 1 << 40, places),
            bucket=np.empty(1 << room.bit_length(), np.int32),
            next_in_bucket=np.empty(room, np.int32),
            tolerance=self._run.network.tolerance,
            load=np.empty(self._tracked),
            at_risk=np.empty(self._tracked, bool),
            own_cost=np.empty(self._teams),
        )


def _choices(network: Network, stops: Stops) -> tuple[Ints, Ints]:
    """By stop: the DCs to choose from, nearest first, and how many. OPEN stands for no choice."""
    size = len(stops.demand)
    choosing = (network.fixed_dc[stops.hospital] == OPEN) & (stops.demand > 0)
    if not (network.single and choosing.any()):
        return np.full((size, 1), OPEN), np.ones(size, np.int64)
    usable = network.allowed[:, stops.hospital].T & (network.dc_supply > 0)
    hours = np.where(usable, network.delivery[:, stops.hospital].T, np.inf)
    nearest = np.ascontiguousarray(np.argsort(hours, axis=1, kind="stable"))
    return nearest, np.where(choosing, usable.sum(axis=1), 1)
