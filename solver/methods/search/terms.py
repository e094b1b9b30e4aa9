"""The problem, as the search's kernels read it."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Flags, Floats, Ints
from solver.rules.network import Network, only
from solver.rules.timing import Shifts


class Terms(NamedTuple):
    """`hours[origin, hospital]` is from the hospitals and then the teams' bases, or has one row if
    no route can change. Hospitals that are `kept_by` a team keep their order; the others have -1.
    `near[hospital]` lists a few from which it is quick to reach, in about `usual_trip` hours.

    `orders` is by `[hospital, item]`, and `delivery` by `[hospital, store]`: a store is one item
    at one DC. `store` and `quantity` are by row of the `Stock`.

    Beside lateness, each hour of travel costs `travel_price`, and each hour until a hospital is
    finished its `time_price`.
    """

    hours: Floats
    may_serve: Flags
    kept_by: Ints
    near: Ints
    service: Floats
    due: Floats
    weight: Floats
    ready: Floats
    release: Floats
    shifts: Shifts
    orders: Floats
    fixed_dc: Ints
    nearest_dcs: Ints
    delivery: Floats
    single: bool
    store: Ints
    quantity: Floats
    usual_trip: float
    travel_price: float
    time_price: Floats


def terms_of(network: Network) -> Terms:
    """The terms on which the routes stay as they are."""
    delivery, rows = network.open_delivery.T, stock_rows(network)
    return Terms(
        hours=network.leg[None],
        may_serve=only(network.team_of, len(network.routes)),
        kept_by=network.team_of,
        near=np.zeros((network.hospital_count, 0), np.int64),
        service=network.service,
        due=network.due,
        weight=network.weight,
        ready=network.ready,
        release=network.release,
        shifts=network.shifts,
        orders=network.orders.T.copy(),
        fixed_dc=network.fixed_dc,
        nearest_dcs=np.argsort(delivery, axis=1, kind="stable").copy(),
        delivery=np.tile(delivery, len(network.items)).copy(),
        single=network.single,
        store=(network.batch_item * network.dc_count + network.batch_dc)[rows],
        quantity=network.quantity[rows],
        usual_trip=0.0,
        travel_price=0.0,
        time_price=np.zeros(network.hospital_count),
    )


def stock_rows(network: Network) -> Ints:
    """The batch in each row of the `Stock`."""
    return np.lexsort((network.batch_dc, network.batch_item))
