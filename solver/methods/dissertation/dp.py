"""The dynamic programme of section 4.2.2, over how far each team has come.

Each DC serves its stock in the order of the path taken. With several DCs and several teams the
best plan may need orders that cross, so this proves less than Theorem 4.4 claims.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from solver.methods.greedy import first_plan
from solver.model.arrays import Flags, Floats, Ints
from solver.rules.bounds import carried_delivery
from solver.rules.evaluate import units_by_dc
from solver.rules.network import Network
from solver.runtime.run import Run
from solver.supply.flow import oldest_first
from solver.supply.transport import assign_dcs

FIRST_WIDTH = 16
# The working arrays of one step, in numbers. It keeps a step well under a second.
STEP_NUMBERS = 2_000_000
# A state is compared with this many of the cheapest that have come as far.
RIVALS = 12


@dataclass(frozen=True)
class Layer:
    """States with the same number of hospitals served, one a row.

    `served[state, team]` counts its stops, `ready` is when it can start the next, and `used` is
    the stock drawn at each DC. `ahead` is each route's remaining cost if it never waits again.
    The state came from row `parent` of the layer before, by `team` serving its next hospital.
    """

    served: Ints
    ready: Floats
    used: Floats
    cost: Floats
    ahead: Floats
    parent: Ints
    team: Ints

    def rows(self, kept: Ints | Flags) -> Self:
        return type(self)(*(getattr(self, field.name)[kept] for field in fields(self)))

    @property
    def promise(self) -> Floats:
        """No plan through the state costs less."""
        return self.cost + self.ahead.sum(axis=1)


def solve(run: Run) -> None:
    for _ in passes(run):
        pass


def passes(run: Run) -> Iterator[tuple["Programme", int, float]]:
    """Solve, and after each pass yield the programme with the width and cutoff that it had."""
    network = run.network
    run.announce("Assigning hospitals to DCs")
    units = assign_dcs(network, run.budget)
    if units is None:
        if (allocation := first_plan(run)) is None:
            return
        units = units_by_dc(network, allocation)

    programme, width = Programme(network, units), FIRST_WIDTH
    teams, stops = len(programme.routes), programme.steps
    widest = min(
        STEP_NUMBERS // (teams * (3 * teams + network.dc_count) + 1),
        run.budget.memory_bytes // (16 * stops + 1),
    )
    while not run.over():
        width = max(1, min(width, widest))
        run.announce(f"Keeping up to {width:,} states a step")
        cutoff = run.objective
        if not _one_pass(run, programme, width):
            return
        yield programme, width, cutoff
        if not programme.truncated:
            if _covers_every_plan(network):
                run.prove(run.objective)
            return
        if width >= widest:
            run.notes.append(f"To stay within memory, only the best {width:,} states were kept.")
            return
        width *= 8


def _one_pass(run: Run, programme: "Programme", width: int) -> bool:
    links = []
    for layer in programme.layers(width, run.objective):
        if run.over():
            return False
        links.append((layer.parent, layer.team))
    if len(layer.cost):
        state, teams = int(layer.cost.argmin()), []
        for parents, movers in reversed(links[1:]):
            teams.append(int(movers[state]))
            state = parents[state]
        pending = [iter(route) for route in programme.routes]
        rank = np.zeros(programme.units.shape, np.int64)
        for turn, team in enumerate(reversed(teams)):
            rank[next(pending[team])] = turn
        run.offer(oldest_first(run.network, programme.units, rank))
    return True


def _covers_every_plan(network: Network) -> bool:
    """True with one stocked DC, if no stop gets supplies sooner by way of the stop before.

    One team with fixed DCs needs no rule here: its plan then meets the route bound.
    """
    stocked = np.flatnonzero(network.dc_supply > 0)
    pairs = np.ix_(stocked, np.flatnonzero(network.needed > 0))
    direct = np.all(carried_delivery(network)[pairs] >= network.delivery[pairs] - 1e-9)
    return len(stocked) == 1 and bool(direct)


class Programme:
    """The states for given `units[hospital, dc]`. Tables are by `[team, stop]`, padded."""

    def __init__(self, network: Network, units: Floats) -> None:
        self.network, self.units = network, units
        self.teams = [team for team, route in enumerate(network.routes) if route]
        self.routes = [network.routes[team] for team in self.teams]
        self.lengths = np.array([len(route) for route in self.routes], np.int64)
        self.steps = int(self.lengths.sum())
        self.truncated = False

        self.hospital = np.zeros((len(self.routes), self.lengths.max(initial=0) + 1), np.int64)
        for row, route in zip(self.hospital, self.routes, strict=True):
            row[: len(route)] = route
        real = np.arange(self.hospital.shape[1]) < self.lengths[:, None]
        self.weight = np.where(real, network.weight[self.hospital], 0)
        self.latest = (network.due - network.service)[self.hospital]
        service = network.service[self.hospital]
        self.offset = np.cumsum(network.leg[self.hospital] + service, axis=1) - service
        self.draws = np.where(real[..., None], units[self.hospital], 0)

    def layers(self, width: int, cutoff: float = np.inf) -> Iterator[Layer]:
        """Yield each step's states: at most `width`, and none that cannot beat `cutoff`."""
        self.truncated = False
        first = self.network.release[self.teams] + self.offset[:, 0]
        nothing, origin = np.zeros((1, len(self.teams))), np.zeros(1, np.int64)
        used = np.zeros((1, self.network.dc_count))
        layer = self._settle(
            Layer(nothing.astype(np.int64), first[None], used, np.zeros(1), nothing, origin, origin)
        )
        yield layer
        for _ in range(self.steps):
            layer = self.successors(layer)
            layer = undominated(layer.rows(layer.promise < cutoff))
            if len(layer.cost) > width:
                self.truncated = True
                layer = layer.rows(np.argpartition(layer.promise, width)[:width])
            yield layer

    def successors(self, layer: Layer) -> Layer:
        """Every state one hospital further on, before any is pruned."""
        return self._settle(self._expand(layer))

    def _expand(self, layer: Layer) -> Layer:
        parent, team = np.nonzero(layer.served < self.lengths)
        child, row = layer.rows(parent), np.arange(len(parent))
        stop, start = child.served[row, team], child.ready[row, team]
        child.served[row, team] += 1
        onward = start + self.offset[team, stop + 1] - self.offset[team, stop]
        child.ready[row, team] = np.where(stop + 1 < self.lengths[team], onward, 0)
        child.ahead[row, team] = np.nan
        cost = child.cost + self.weight[team, stop] * np.maximum(0, start - self.latest[team, stop])
        used = child.used + self.draws[team, stop]
        return Layer(child.served, child.ready, used, cost, child.ahead, parent, team)

    def _settle(self, layer: Layer) -> Layer:
        """Raise each ready time to when the next stop's stock can be there. Many states merge."""
        network = self.network
        before, teams = layer.ready.copy(), np.arange(len(self.teams))
        for dc in range(network.dc_count):
            state, team = np.nonzero(self.draws[teams, layer.served, dc] > network.tolerance)
            stop = layer.served[state, team]
            total = np.minimum(
                layer.used[state, dc] + self.draws[team, stop, dc], network.dc_supply[dc]
            )
            there = network.stocked_at(dc, total) + network.delivery[dc, self.hospital[team, stop]]
            layer.ready[state, team] = np.maximum(layer.ready[state, team], there)

        changed = (layer.ready > before) | np.isnan(layer.ahead) | (layer.served.sum() == 0)
        for mover in teams:
            states = np.flatnonzero(changed[:, mover])
            stops = layer.served[states, mover]
            delay = layer.ready[states, mover] - self.offset[mover, stops]
            # Few (stop, delay) pairs are distinct, so each is costed once.
            cases, case_of = np.unique(stops + 1j * delay, return_inverse=True)
            late = np.maximum(0, cases.imag[:, None] + self.offset[mover] - self.latest[mover])
            to_come = np.arange(late.shape[1]) >= cases.real[:, None]
            layer.ahead[states, mover] = ((late * to_come) @ self.weight[mover])[case_of]
        return layer


def undominated(layer: Layer) -> Layer:
    """Drop a state if another has come as far, at no more cost, with no team later."""
    layer = layer.rows(np.lexsort((layer.ready.sum(axis=1), layer.cost, *layer.served.T)))
    rows = np.arange(len(layer.cost))
    opens_group = np.ones(len(rows), bool)
    opens_group[1:] = (layer.served[1:] != layer.served[:-1]).any(axis=1)
    group, kept = np.cumsum(opens_group), np.ones(len(rows), bool)
    # Each round, a group's cheapest unchecked state survives and removes those it beats.
    for _ in range(RIVALS):
        if not len(rows):
            break
        leads = np.diff(group[rows], prepend=0) > 0
        leader = rows[leads][np.cumsum(leads) - 1]
        beaten = (layer.ready[leader] <= layer.ready[rows] + 1e-12).all(axis=1) & ~leads
        kept[rows[beaten]] = False
        rows = rows[~beaten & ~leads]
    return layer.rows(kept)
