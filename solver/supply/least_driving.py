"""For given start times, choose the DCs that supply each hospital so that trucks drive least.

A trip costs the same whatever it carries, so this is a fixed-charge transportation problem.
"""

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.network import Network
from solver.runtime.run import Budget
from solver.supply.flow import TIME_NOISE
from solver.supply.source_model import MAX_CHOICES_IN_PROCESS, Model

# The search ends on a gap or a count of nodes, so that it gives the same answer on any machine.
OPTIONS = {"mip_rel_gap": 0.028, "mip_max_nodes": 200, "presolve": "on"}
# A network that needs several models is done in less depth.
IN_PARTS = OPTIONS | {"mip_max_nodes": 1, "mip_rel_gap": 0.05}
NEAREST = 5


def least_driving(network: Network, starts: Floats, drawn: Floats, budget: Budget) -> Flags:
    """Trips by `[dc, hospital]` that keep the starts, and are no longer in all than `drawn`'s.

    `drawn[item, dc, hospital]` holds units that are in time.
    """
    drawn, in_time = drawn.copy(), _in_time(network, starts)
    hours = np.where((in_time > 0).any(axis=0), network.open_delivery, np.inf)
    near = hours.argsort(axis=0, kind="stable").argsort(axis=0) < NEAREST
    options = (near & np.isfinite(hours)) | drawn.any(axis=0)
    open_to_choice = np.flatnonzero(options.sum(axis=0) > 1)
    order = open_to_choice[np.argsort(starts[open_to_choice], kind="stable")]
    parts = -(-options[:, order].sum() // MAX_CHOICES_IN_PROCESS)
    for hospitals in np.array_split(order, parts + (parts > 1)) if parts else ():
        now = network.delivery[:, hospitals][drawn[:, :, hospitals].any(axis=0)].sum()
        if now <= hours[:, hospitals].min(axis=0).sum() or budget.spent():
            continue
        column, dcs = np.nonzero(options[:, hospitals].T)
        model = Model(hospitals[column], dcs, options=OPTIONS if parts == 1 else IN_PARTS)
        shares = _state_rules(model, network, in_time, drawn)
        trips = network.delivery[model.dcs, model.hospitals]
        values, _ = model.values(np.append(trips / now, np.zeros(len(shares))), budget)
        if values is not None and trips @ values[: len(trips)].round() < now * (1 - 1e-9):
            item, trip = shares.T
            units = values[len(trips) :] * network.orders[item, model.hospitals[trip]]
            drawn[:, :, hospitals] = 0
            drawn[item, model.dcs[trip], model.hospitals[trip]] = units * values[trip].round()
    return drawn.sum(axis=0) > 0


def _in_time(network: Network, starts: Floats) -> Ints:
    """By `[item, dc, hospital]`: how many batches can be there by the start, if it is wanted."""
    counts = np.zeros((len(network.items), network.dc_count, network.hospital_count), np.int64)
    for place, chain in enumerate(network.chains):
        item, dc = divmod(place, network.dc_count)
        leave_by = starts - network.delivery[dc] + TIME_NOISE
        wanted = (network.orders[item] > 0) & (network.team_of >= 0) & network.allowed[dc]
        counts[item, dc] = np.searchsorted(network.arrival[chain], leave_by, "right") * wanted
    return counts


def _state_rules(model: Model, network: Network, in_time: Ints, drawn: Floats) -> Ints:
    """After the trips comes a column for each share of an order. Return its item and trip."""
    shares = np.argwhere(in_time[:, model.dcs, model.hospitals] > 0)
    item, trip = shares.T
    dc, hospital, columns = (
        model.dcs[trip],
        model.hospitals[trip],
        len(model.dcs) + np.arange(len(trip)),
    )
    orders, batches = network.orders[item, hospital], in_time[item, dc, hospital]

    for key in np.unique(item * network.hospital_count + hospital):
        own = columns[item * network.hospital_count + hospital == key]
        model.rows.append((own, np.ones(len(own)), 1, 1))
    for h in np.unique(model.hospitals) if network.single else ():
        own = np.flatnonzero(model.hospitals == h)
        model.rows.append((own, np.ones(len(own)), 1, 1))

    others = ~np.isin(np.arange(network.hospital_count), model.hospitals)
    for place, chain in enumerate(network.chains):
        cell = divmod(place, network.dc_count)
        here = np.flatnonzero(item * network.dc_count + dc == place)
        taken = np.bincount(in_time[cell], drawn[cell] * others, len(chain) + 1).cumsum()
        # What the first so many batches can spare, with all later orders still met.
        spare = np.minimum.accumulate(
            (np.append(0, network.quantity[chain].cumsum()) - taken)[::-1]
        )
        spare = np.maximum(0, spare[::-1])
        for share in here:
            most = min(1.0, spare[batches[share]] / orders[share])
            model.rows.append(
                (np.array([columns[share], trip[share]]), np.array([1, -most]), -np.inf, 0)
            )
        for count in np.unique(batches[here]):
            own = here[batches[here] <= count]
            if (total := orders[own].sum()) > spare[count]:
                unit = total / len(own)
                model.rows.append((columns[own], orders[own] / unit, -np.inf, spare[count] / unit))
    return shares
