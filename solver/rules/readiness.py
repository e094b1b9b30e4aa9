"""What can be said before solving: missing teams, and too little supply."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.model.errors import Fault, Shortfall
from solver.model.scenario import Scenario
from solver.model.spelling import misspellings
from solver.model.wording import some_names, units
from solver.rules.network import OPEN, Network
from solver.rules.sharing import Sharing


def missing_parts(scenario: Scenario) -> list[Fault]:
    """What the network still lacks before it can be solved."""
    faults = []
    if not scenario.hospitals:
        faults.append(Fault("There are no hospitals.", "Add at least one.", "hospitals"))
    if not scenario.teams:
        faults.append(Fault("There are no teams.", "Add at least one.", "teams"))
    elif all(team.locked for team in scenario.teams):
        problem = "It is on no route, and every team's route is locked."
        mend = "Put it on a route, or unlock a team."
        rows = {hospital.name: row for row, hospital in enumerate(scenario.hospitals, 1)}
        faults += [Fault(problem, mend, "hospitals", rows[h], h) for h in scenario.unrouted]
    return faults


def shortfalls(network: Network) -> list[Shortfall]:
    """The units that are missing, item by item. They add up to the least extra that could do.

    With split sourcing, none means that supply is enough. With single sourcing the orders must
    also pack into the DCs, which only a solver can tell.
    """
    found = [shortfall for part, _ in network.by_item for shortfall in _short_of_item(part)]
    slips = misspellings(network.scenario) if found else []

    def with_hint(shortfall: Shortfall) -> Shortfall:
        hints = (
            f"{s.problem} {s.mend}" for s in slips if f'"{shortfall.item}"' in s.problem + s.mend
        )
        return replace(shortfall, explanation=" ".join([shortfall.explanation, *hints]))

    return list(map(with_hint, found))


def _short_of_item(network: Network) -> Iterator[Shortfall]:
    scenario, item = network.scenario, network.items[0]
    # Hospitals with the same DCs count as one order, and those with the fewest DCs go first.
    groups: defaultdict[tuple[int, bool, bytes], list[int]] = defaultdict(list)
    for h in np.flatnonzero(network.demand > 0).tolist():
        own = network.allowed[:, h]
        if own.any() or not network.dc_count:
            groups[own.sum(), network.fixed_dc[h] == OPEN, (~own).tobytes()].append(h)
    members = [groups[key] for key in sorted(groups)]
    firsts = [group[0] for group in members]
    sharing = Sharing(network.dc_supply, network.open_delivery[:, firsts], network.tolerance)

    amount = partial(units, item=item)
    spare, found, dc = network.dc_supply.copy(), False, None
    for number, group in enumerate(members):
        need, own = network.demand[group].sum(), network.allowed[:, group[0]]
        short, dcs = (
            sharing.add(number, need),
            [scenario.dcs[dc].name for dc in np.flatnonzero(own)],
        )
        fixed, have = network.fixed_dc[group[0]] != OPEN, need - short
        if fixed:
            spare[own] = np.maximum(0, spare[own] - need)
        if short <= network.tolerance:
            continue
        if fixed:
            text = (
                f'"{(dc := dcs[0])}" is {amount(short)} short: the hospitals that only it may '
                f"supply need {units(need)}, and it receives {units(network.dc_supply[own][0])}."
            )
        elif own.all():
            dc = None
            if not found:
                need, have = network.demand.sum(), network.dc_supply.sum()
            text = (
                f"The network is {amount(short)} short: the {'other ' * found}hospitals need "
                f"{units(need)}, and the batches hold {units(round(have, 9))} for them."
            )
        else:
            names, dc = some_names([f'"{scenario.hospitals[h].name}"' for h in group], 4), dcs[0]
            sources = some_names([f'"{name}"' for name in dcs], 4)
            text = f"The DCs that can reach {names} are {amount(short)} short: {sources}."
        found = True
        yield Shortfall(short, dc, text, item)

    if network.single and not (found and dc is None):
        most = (spare[:, None] * network.allowed).max(axis=0, initial=0)
        over = (network.demand - most) * (network.fixed_dc == OPEN) * network.allowed.any(axis=0)
        if over.max(initial=0) > network.tolerance:
            h = int(over.argmax())
            name = scenario.dcs[int(np.where(network.allowed[:, h], spare, -1).argmax())].name
            text = (
                f'"{scenario.hospitals[h].name}" needs {amount(network.demand[h])} from a single '
                f'DC, and "{name}", which has the most, is {units(over[h])} short.'
            )
            yield Shortfall(float(over[h]), name, text, item)
