"""Which hospitals to serve: the most weight, and then the most of those that have none."""

from dataclasses import dataclass, replace

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.model.errors import NotFoundError
from solver.model.ranking import loss
from solver.rules.evaluate import units_by_dc
from solver.rules.network import OPEN, Allocation, Network
from solver.runtime.run import Budget
from solver.supply.first_come import allocate
from solver.supply.packing import fits, hardest_first, pack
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
        allocation = allocate(network, self.dcs.tolist())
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
    network: Network, budget: Budget, known: tuple[Network, Allocation] | None = None
) -> Selection:
    """The best selection that the budget allows, and no worse than the `known` plan's."""
    everyone = np.ones(network.hospital_count, np.bool_)
    served, dcs = pack(network, hardest_first(network, everyone))
    if served.all():
        return Selection(served, dcs, True)

    def worth(selection: Selection) -> tuple[float, int]:
        return _worth(network, selection.served)

    value = network.weight / np.maximum(network.demand, 1e-300)
    order = np.lexsort((network.due, network.demand, -value)).tolist()
    best = max(Selection(served, dcs, False), Selection(*pack(network, order), False), key=worth)
    if known:
        drawn = units_by_dc(*known).argmax(axis=1) if network.single and known[1] else OPEN
        dcs = np.where(network.fixed_dc == OPEN, drawn, network.fixed_dc)
        best = max(Selection(known[0].team_of >= 0, dcs, False), best, key=worth)
    if best.served.all():
        return replace(best, proved=True)
    # Pooling the DCs is exact under split sourcing. Under single sourcing it gives a bound,
    # which is usually met, and spares us the much harder packing model.
    pooled: Selection | None
    if np.ptp(network.weight[network.demand > 0]) == 0:
        # With equal weights, smallest first serves the most.
        pooled = Selection(*pack(replace(network, single=False), order), True)
    else:
        pooled = _optimise(network, False, budget.within(budget.remaining / (1 + network.single)))
    if pooled:
        packed = Selection(*pack(network, [*hardest_first(network, pooled.served), *order]), False)
        best = max(best, packed, key=worth)
        if pooled.proved and worth(best) >= worth(pooled):
            return replace(best, proved=True)
    if network.single and (whole := _optimise(network, True, budget)):
        best = replace(max(best, whole, key=worth), proved=whole.proved)
    return replace(best, proved=best.proved or bool(best.served.all()))


def _optimise(network: Network, one_dc: bool, budget: Budget) -> Selection | None:
    if budget.spent():
        return None
    model = Model.of(network, network.demand > 0, one_dc, least=0)
    weight, columns = network.weight[model.hospitals], np.arange(len(model.hospitals))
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
            if fits(network, served, dcs):
                break
            # It fitted only within the MIP's tolerance.
            model.rows.append((columns[chosen], np.ones(chosen.sum()), 0, chosen.sum() - 1))
        found = Selection(served, dcs, proved and (found is None or found.proved))
        model.rows.append((columns, aim, aim[chosen].sum() * (1 - 1e-12) - 1e-8, np.inf))
    return found


def equal_selections(network: Network, selection: Selection) -> list[Flags] | None:
    """Every served set that is as good, or None if they are too many to list.

    Under single sourcing, some of them may not pack into the DCs.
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
    order = [h for h in np.argsort(-freed, kind="stable").tolist() if network.demand[h] > 0]
    sites = np.column_stack([network.demand, network.weight, freed])[order].tolist()
    never = _never_fits(network)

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
            if fits(network, served, network.fixed_dc) and not (served & never).any():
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
    supply = network.dc_supply
    most = supply.max(initial=0) if network.single else supply.sum()
    own = np.append(supply, most)[np.where(network.fixed_dc == OPEN, -1, network.fixed_dc)]
    return network.demand > own + network.tolerance
