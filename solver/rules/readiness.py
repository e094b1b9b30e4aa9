"""What can be said before solving: missing teams, and too little supply."""

import numpy as np

from solver.model.errors import Fault, Shortfall
from solver.model.scenario import Scenario
from solver.model.wording import units
from solver.rules.network import OPEN, Network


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
    """The units that are missing. They add up to the least extra supply that could do.

    With split sourcing, none means that a plan exists. With single sourcing the orders must
    also pack into the DCs, which only a solver can tell.
    """
    scenario, found = network.scenario, []
    supply, reserved = network.dc_supply, network.dc_reserved
    for dc in np.flatnonzero(reserved > supply + network.tolerance):
        name, short = scenario.dcs[dc].name, float(reserved[dc] - supply[dc])
        text = (
            f'"{name}" is {units(short)} short: the hospitals that only it may supply need '
            f"{units(reserved[dc])}, and it receives {units(supply[dc])}."
        )
        found.append(Shortfall(short, name, text))

    spare = np.maximum(0, supply - reserved)
    orders = np.where(network.fixed_dc == OPEN, network.demand, 0)
    short, largest = float(orders.sum() - spare.sum()), spare.max(initial=0)
    if short > network.tolerance:
        who = "the other hospitals" if found else "the hospitals"
        need, have = (orders, spare) if found else (network.demand, supply)
        text = (
            f"The network is {units(short)} short: {who} need {units(need.sum())}, and the "
            f"batches hold {units(have.sum())} for them."
        )
        found.append(Shortfall(short, None, text))
    elif network.single and orders.max(initial=0) > largest + network.tolerance:
        name, short = scenario.dcs[int(spare.argmax())].name, float(orders.max() - largest)
        text = (
            f'"{scenario.hospitals[int(orders.argmax())].name}" needs {units(orders.max())} '
            f'from a single DC, and "{name}", which has the most, is {units(short)} short.'
        )
        found.append(Shortfall(short, name, text))
    return found
