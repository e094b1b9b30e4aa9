"""Judge an allocation that a student made."""

from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.wording import hours, listed, units
from solver.rules.evaluate import supply_times
from solver.rules.network import Allocation, Network
from solver.teaching.steps import figure


def mistakes(network: Network, allocation: Allocation) -> list[str]:
    """Why it is not a plan: batches that ship too much, and orders that are not met exactly."""
    found = []
    for batch, name in enumerate(network.batch_names):
        shipped = sum(amount for (b, _), amount in allocation.items() if b == batch)
        if (extra := shipped - network.quantity[batch]) > network.tolerance:
            found.append(f"{name} holds only {units(shipped - extra)}: take {extra:g} back.")
    for hospital, site in enumerate(network.scenario.hospitals):
        extra = sum(amount for (_, h), amount in allocation.items() if h == hospital) - site.demand
        if extra < -network.tolerance:
            found.append(f"{site.name} cannot start: it lacks {units(-extra)}.")
        elif extra > network.tolerance:
            found.append(f"{site.name} gets {units(extra)} more than it needs.")
    return found


def reasons(network: Network, allocation: Allocation, plan: Plan) -> list[str]:
    """What each late hospital costs, and what held it up."""
    supplied, found = supply_times(network, allocation), []
    for visit in (visit for visit in plan.visits if visit.late):
        h = network.travel.index[visit.hospital]
        if visit.wait > TIME_TOLERANCE:
            last = [b for b, to in allocation if to == h and network.reach[b, h] >= supplied[h]]
            cause = f"it waits for {listed(network.batch_names[b] for b in last)} until"
        else:
            cause = f"{visit.team} gets there only at"
        found.append(
            f"{visit.hospital} is {hours(visit.tardiness)} late at priority "
            f"{figure(visit.weight)}: {cause} hour {figure(visit.start)}."
        )
    return found
