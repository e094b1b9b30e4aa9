"""Find the best start times that overflow none of the cuts known so far.

Labels grow one stop at a time, in the order in which the stops draw stock. One is pruned if
another dominates it, or if its priced bound cannot beat the best plan. A pass keeps at most
`width` labels a step; the least bound that it had to drop limits what it proves.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.methods.exact.cuts import Cuts
from solver.methods.exact.label_kernels import MAX_RIVALS, NONE, Labels, Rests, Tables, expand, keep
from solver.methods.exact.outlook import fill_waits, outlook_of
from solver.model.arrays import Floats, Ints
from solver.rules.network import OPEN, Network
from solver.rules.stops import Stops
from solver.runtime.run import Run, proof_margin
from solver.runtime.uncompiled import runnable, slowdown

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
    def __init__(
        self,
        run: Run,
        stops: Stops,
        cuts: Cuts,
        prices: Floats,
        rests: Rests | None = None,
        split: bool = False,
    ) -> None:
        self._run, self._stops, self._cuts, self._prices = run, stops, cuts, prices.copy()
        self._teams, self._tracked = len(stops.first) - 1, len(prices) - cuts.pooled
        self._items = cuts.orders.shape[1]
        self._sources, self._source_count = _choices(
            run.network, stops, run.network.single and not split
        )
        self._stop_hash = np.random.default_rng(0).integers(
            0, 1 << 40, len(stops.demand) + self._teams
        )
        self._rests = rests or self._rests_of([self._labels(0)])
        self._outlook = outlook_of(stops, cuts, prices)
        for stop in reversed(range(len(stops.demand))):
            if stop % 16 == 0 and run.over():
                break
            runnable(fill_waits)(stops, self._outlook, stop)

    @property
    def widest(self) -> int:
        """The most labels a step that the memory budget allows."""
        label_bytes = 12 * self._teams + 8 * (self._tracked + self._items) + 48
        per_label = 4 * label_bytes + 18 * len(self._stops.demand)
        return max(1, self._run.budget.memory_bytes // per_label)

    def search(self, width: int, layers: list[Labels] | None = None) -> Pass | None:
        """None if the run was over first. Each step's labels are added to `layers`."""
        room = 2 * width + self._most_children
        old, new, tables = self._root(self._labels(room)), self._labels(room), self._tables(room)
        count, dropped, history = 1, np.inf, []
        for _ in self._stops.demand:
            if (step := self._step(tables, old, new, count, width)) is None:
                return None
            old, new, count, dropped = new, old, step[0], min(dropped, step[1])
            if not count:
                return Pass(None, dropped, dropped < self.cutoff)
            self._run.prove(min(dropped, old.bound[:count].min()))
            if layers is not None:
                layers.append(Labels._make(column[:count].copy() for column in old))
            history.append(
                [c[:count].copy() for c in (old.parent, old.served, old.start, old.source)]
            )

        label = int(old.cost[:count].argmin())
        cost, size = float(old.cost[label]), len(history)
        best = Schedule(np.empty(size), np.empty(size, np.int64), np.empty(size, np.int64), cost)
        for turn, (parent_of, served, start, source) in reversed(list(enumerate(history))):
            best.order[turn] = stop = served[label]
            best.starts[stop], best.sources[stop] = start[label], source[label]
            label = parent_of[label]
        return Pass(best, min(cost, dropped), dropped < cost - proof_margin(cost) / 2)

    def root(self) -> Labels:
        """The one label that has served nobody."""
        return self._root(self._labels(1))

    def children(self, old: Labels) -> Labels:
        """Every way to serve one more stop, before any is pruned."""
        new = self._labels((len(old.cost) + 1) * self._most_children)
        tables = self._tables(len(new.cost))._replace(most_rivals=0)
        problem = self._stops, self._cuts, self._outlook, tables, old, new
        count = runnable(expand)(*problem, 0, len(old.cost), 0, np.inf, 1 << 60)[1]
        return Labels._make(column[:count] for column in new)

    def rests(self, width: int) -> Rests:
        """Search, and work back from the end. Under pooled cuts alone, it holds for any others."""
        layers = [self._labels(0)]
        self.search(width, layers)
        rests, new = self._rests_of(layers), self._labels((width + 1) * self._most_children)
        tables = self._tables(1)._replace(
            rests=rests, most_rivals=0, next=np.empty(len(new.cost), np.int32)
        )
        places = np.split(
            np.argsort(self._order_of(layers)), np.cumsum([len(one.cost) for one in layers])
        )
        for step, old in reversed(list(enumerate(layers))):
            if self._run.over():
                break
            old.cost[:], old.bound[:] = 0.0, -np.inf
            problem = self._stops, self._cuts, self._outlook, tables, old, new
            count = runnable(expand)(*problem, 0, len(old.cost), 0, np.inf, 1 << 60)[1]
            least = np.full(len(old.cost), 0.0 if step == len(self._stops.demand) else np.inf)
            np.minimum.at(least, new.parent[:count], new.bound[:count])
            rests.cost[places[step]] = least
        return rests

    def _keys(self, stop: NDArray[np.int32]) -> Ints:
        return self._stop_hash[stop + np.arange(self._teams)].sum(axis=1)

    def _order_of(self, layers: list[Labels]) -> Ints:
        return np.argsort(self._keys(np.vstack([one.stop for one in layers])), kind="stable")

    def _rests_of(self, layers: list[Labels]) -> Rests:
        order = self._order_of(layers)
        stop = np.vstack([one.stop for one in layers])[order]
        ready = np.vstack([one.ready for one in layers])[order]
        return Rests(self._keys(stop), stop, ready, np.zeros(len(order)))

    @property
    def _most_children(self) -> int:
        return self._teams * self._sources.shape[1] * (self._tracked + 1)

    @property
    def cutoff(self) -> float:
        """A label must promise less than this. Another thread may lower it at any time."""
        objective = self._run.objective
        return objective - proof_margin(objective) / 2 if objective < np.inf else np.inf

    def _step(
        self, tables: Tables, old: Labels, new: Labels, parents: int, width: int
    ) -> tuple[int, float] | None:
        """Serve one more stop. Return the labels kept, and the least bound dropped."""
        tables = tables._replace(
            bucket=tables.bucket[: 1 << (2 * self._teams * parents).bit_length()]
        )
        tables.bucket[:] = NONE
        problem = self._stops, self._cuts, self._outlook, tables
        parent, count, limit, dropped = 0, 0, self.cutoff, np.inf
        while parent < parents:
            if self._run.over():
                return None
            parent, count, least = runnable(expand)(
                *problem, old, new, parent, parents, count, limit, WORK // slowdown()
            )
            dropped = min(dropped, least)
            if parent == parents or count > 2 * width:
                kept = np.flatnonzero(new.bound[:count] < np.inf)
                if len(kept) > width:
                    ranked = kept[np.argpartition(new.bound[kept], width)]
                    limit = float(new.bound[ranked[width]])
                    dropped, kept = min(dropped, limit), np.sort(ranked[:width])
                runnable(keep)(tables, new, kept)
                count = len(kept)
        return count, dropped

    def _root(self, labels: Labels) -> Labels:
        stops, cuts = self._stops, self._cuts
        labels.stop[0] = heads = stops.first[:-1]
        labels.slack[0], labels.bound[0] = cuts.capacity[cuts.pooled :], -np.inf
        wanted = cuts.orders[heads][:, cuts.item[: cuts.pooled]] - self._run.network.tolerance
        too_small = cuts.capacity[: cuts.pooled] < wanted
        supplied = cuts.escape[heads, : cuts.pooled].max(axis=1, where=too_small, initial=0)
        labels.ready[0] = np.maximum(stops.earliest[heads], supplied)
        return labels

    def _labels(self, room: int) -> Labels:
        return Labels(
            stop=np.zeros((room, self._teams), np.int32),
            ready=np.zeros((room, self._teams)),
            slack=np.zeros((room, self._tracked)),
            used=np.zeros((room, self._items)),
            cost=np.zeros(room),
            bound=np.zeros(room),
            parent=np.zeros(room, np.int32),
            served=np.zeros(room, np.int32),
            start=np.zeros(room),
            source=np.zeros(room, np.int16),
        )

    def _tables(self, room: int) -> Tables:
        pooled, shape = self._cuts.pooled, (-1, self._items)
        price = np.append(self._prices[:pooled], np.zeros(self._items)).reshape(shape)
        worth = (price[:-1] * self._cuts.capacity[:pooled].reshape(shape)).sum(axis=1)
        return Tables(
            price=self._prices,
            pooled_price=price[::-1].cumsum(axis=0)[::-1].copy(),
            pooled_worth=np.append(worth[::-1].cumsum()[::-1], 0.0),
            sources=self._sources,
            source_count=self._source_count,
            stop_hash=self._stop_hash,
            bucket=np.empty(1 << room.bit_length(), np.int32),
            next=np.empty(room, np.int32),
            tolerance=self._run.network.tolerance,
            rests=self._rests,
            most_rivals=MAX_RIVALS,
            scratch=(
                np.empty(self._tracked),
                np.empty(self._tracked),
                np.empty(self._tracked, bool),
                np.empty(self._teams),
                np.empty((self._teams, self._tracked)),
            ),
        )


def _choices(network: Network, stops: Stops, single: bool) -> tuple[Ints, Ints]:
    """By stop: the DCs to choose from, nearest first, and how many. OPEN stands for no choice."""
    size = len(stops.demand)
    choosing = (network.fixed_dc[stops.hospital] == OPEN) & (stops.demand > 0)
    if not (single and choosing.any()):
        return np.full((size, 1), OPEN), np.ones(size, np.int64)
    lacks_an_item = (network.orders[:, stops.hospital].T > 0) @ (network.supply == 0)
    usable = network.allowed[:, stops.hospital].T & ~lacks_an_item
    hours = np.where(usable, network.delivery[:, stops.hospital].T, np.inf)
    nearest = np.ascontiguousarray(np.argsort(hours, axis=1, kind="stable"))
    return nearest, np.where(choosing, usable.sum(axis=1), 1)
