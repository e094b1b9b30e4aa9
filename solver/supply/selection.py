"""Which hospitals to serve: the most weight, and then the most of those that have none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.model.errors import NotFoundError
from solver.model.ranking import loss
from solver.rules.evaluate import units_by_dc
from solver.rules.network import OPEN, Allocation, Network
from solver.rules.obstacles import unservable
from solver.runtime.run import Budget
from solver.supply.first_come import allocate_surely
from solver.supply.packing import hardest_first, overdrawn, pack
from solver.supply.source_model import Model

MAX_SELECTIONS = 5_000
MAX_BRANCHES = 100_000


@dataclass(frozen=True)
class Selection:
    """Hospitals that can be served together, from `dcs`. `proved`: no selection is better."""

    served: Flags
    dcs: Ints
    proved: bool

    def allocate(self, network: Network) -> Allocation:
        """Supplies for any routes through these hospitals."""
        allocation = allocate_surely(network, self.dcs.tolist())
        if allocation is None:
            raise NotFoundError("No plan was found: supply covers demand only to within rounding.")
        return allocation


def _worth(network: Network, served: Flags) -> tuple[float, int]:
    weight, weightless = loss(network.weight[~served].tolist())
    return -weight, -weightless


def serves_as_much(network: Network, selection: Selection) -> bool:
    """Whether the hospitals on the network's routes are worth the selected ones."""
    return _worth(network, network.team_of >= 0) >= _worth(network, selection.served)


def select(
    network: Network,
    budget: Budget,
    known: tuple[Network, Allocation] | None = None,
    optimize_routes: bool = False,
) -> Selection:
    """The best selection that the budget allows, and no worse than the `known` plan's."""
    among = np.ones(network.hospital_count, np.bool_)
    among[list(unservable(network, optimize_routes))] = False
    kept = network.kept(optimize_routes)
    candidates = _Candidates(network, among, list(_closed_shortcuts(network, among & kept)))
    best = candidates.best(budget, known)
    # A stop that is free to move might bridge a closed trip, which the selection leaves aside.
    bridged = candidates.closed and (among & ~kept).any() and not best.served[among].all()
    return replace(best, proved=False) if bridged else best


def _closed_shortcuts(network: Network, kept: Flags) -> Iterator[list[int]]:
    """Stretches of kept routes whose ends cannot follow each other. A base is numbered -1."""
    for base, route in zip(
        network.bases, network.routes if network.travel.any_closed else (), strict=False
    ):
        stops = [h for h in route if kept[h]]
        closed = np.isinf(network.travel.hours(np.array([base, *stops])[:, None], stops))
        for first, last in np.argwhere(np.triu(closed)).tolist():
            yield [-1, *stops][first : last + 2]


@dataclass(frozen=True)
class _Candidates:
    """Hospitals `among` can be served, but not both ends of a `closed` stretch and none between."""

    network: Network
    among: Flags
    closed: list[list[int]]

    def best(self, budget: Budget, known: tuple[Network, Allocation] | None) -> Selection:
        network, among = self.network, self.among
        best = self._packed(hardest_first(network, among))
        if best.served[among].all():
            return replace(best, proved=True)

        def worth(selection: Selection) -> tuple[float, int]:
            return _worth(network, selection.served)

        value = network.weight / np.maximum(network.demand, 1e-300)
        order = [h for h in np.lexsort((network.due, network.demand, -value)).tolist() if among[h]]
        best = max(best, self._packed(order), key=worth)
        if known:
            drawn = units_by_dc(*known).argmax(axis=1) if network.single and known[1] else OPEN
            dcs = np.where(network.fixed_dc == OPEN, drawn, network.fixed_dc)
            best = max(Selection(known[0].team_of >= 0, dcs, False), best, key=worth)
        if best.served[among].all():
            return replace(best, proved=True)
        # Pooling the DCs is exact under split sourcing. Under single sourcing it gives a bound,
        # which is usually met, and spares us the much harder packing model.
        pooled: Selection | None
        plain = len(network.items) == 1 and not network.travel.any_closed
        if plain and np.ptp(network.weight[network.demand > 0]) == 0:
            # With equal weights, smallest first serves the most.
            pooled = Selection(*pack(replace(network, single=False), order), True)
        else:
            pooled = self._optimise(False, budget.within(budget.remaining / (1 + network.single)))
        if pooled:
            packed = self._packed([*hardest_first(network, pooled.served), *order])
            best = max(best, packed, *([] if network.single else [pooled]), key=worth)
            if pooled.proved and worth(best) >= worth(pooled):
                return replace(best, proved=True)
        if network.single and (whole := self._optimise(True, budget)):
            return replace(
                max(best, whole, key=worth), proved=whole.proved or bool(whole.served[among].all())
            )
        return replace(best, proved=bool(best.served[among].all()))

    def _packed(self, order: Sequence[int]) -> Selection:
        served, dcs = pack(self.network, order)
        while cut_off := [
            last
            for first, *between, last in self.closed
            if served[last] and (first < 0 or served[first]) and not served[between].any()
        ]:
            served[cut_off[0]] = False
        return Selection(served, dcs, False)

    def _optimise(self, one_dc: bool, budget: Budget) -> Selection | None:
        if budget.spent():
            return None
        network = self.network
        chosen_among = self.among & ((network.demand > 0) | bool(self.closed))
        model = Model.of(network, chosen_among, one_dc, least=0)
        weight, columns = network.weight[model.hospitals], np.arange(len(model.hospitals))
        for first, *between, last in self.closed:
            signs = 1.0 * np.isin(model.hospitals, (first, last)) - np.isin(
                model.hospitals, between
            )
            model.rows.append((columns[signs != 0], signs[signs != 0], -np.inf, int(first >= 0)))

        aims: list[Floats] = []
        if weight.any():
            aims.append(weight / max(weight[weight > 0].min(), 1e-9 * weight.max()))
        if not weight.all():
            aims.append((weight == 0).astype(np.float64))
        found = None
        for aim in aims:
            while True:
                chosen, proved = model.minimise(-aim, budget)
                if chosen is None:
                    return found and replace(found, proved=False)
                served, dcs = model.packing(network, chosen)
                if (short := overdrawn(network, served, dcs)) is None:
                    break
                if not model.limit(network, short):
                    # It fitted only within the MIP's tolerance.
                    model.rows.append((columns[chosen], np.ones(chosen.sum()), 0, chosen.sum() - 1))
            served |= self.among & ~chosen_among
            found = Selection(served, dcs, proved and (found is None or found.proved))
            model.rows.append((columns, aim, aim[chosen].sum() * (1 - 1e-12) - 1e-8, np.inf))
        return found


def equal_selections(network: Network, selection: Selection) -> list[Flags] | None:
    """Every served set that is as good, or None if they are too many to list.

    Some of them may not pack into the DCs under single sourcing, or have no team or open route.
    """
    if selection.served.all():
        return [selection.served]
    if not selection.proved:
        return None
    left_out = network.weight[~selection.served]
    noise = 1e-12 * left_out.sum()
    short = network.demand.sum() - network.dc_supply.sum() - network.tolerance
    # Those that free the most stock for their weight come first, which bounds the rest.
    freed = np.divide(
        network.demand,
        network.weight,
        np.full(len(network.demand), np.inf),
        where=network.weight > 0,
    )
    order = np.argsort(-freed, kind="stable").tolist()
    sites = np.column_stack([network.demand, network.weight, freed])[order].tolist()
    never = _never_fits(network)
    never[list(unservable(network, optimize_routes=True))] = True

    found: list[Flags] = []
    stack: list[tuple[int, float, int, float, tuple[int, ...]]]
    stack = [(0, float(left_out.sum()), int((left_out == 0).sum()), float(short), ())]
    for _ in range(MAX_BRANCHES):
        if not stack:
            return found
        place, weight, weightless, units, dropped = stack.pop()
        if weight <= noise and not weightless:
            served = np.ones(network.hospital_count, np.bool_)
            served[list(dropped)] = False
            hopeless = units > 0 or (served & never).any()
            if not hopeless and overdrawn(network, served, network.fixed_dc) is None:
                found.append(served)
            if len(found) > MAX_SELECTIONS:
                return None
        elif place < len(order):
            demand, own, rate = sites[place]
            if own > 0 and (weightless or rate * (weight + noise) < units):
                continue
            if not never[order[place]]:
                stack.append((place + 1, weight, weightless, units, dropped))
            if own <= weight + noise and (own > 0 or weightless):
                rest = weight - own, weightless - (own == 0), units - demand
                stack.append((place + 1, *rest, (*dropped, order[place])))
    return None


def _never_fits(network: Network) -> Flags:
    usable = network.supply[:, :, None] * network.allowed
    most = usable.max(axis=1, initial=0) if network.single else usable.sum(axis=1)
    return (network.orders > most + network.tolerance).any(axis=0)
