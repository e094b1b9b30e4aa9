"""Give each order one DC that can hold it. Under single sourcing this is bin packing."""

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.model.errors import InfeasibleError
from solver.rules.network import OPEN, Network
from solver.runtime.isolated import run_isolated
from solver.runtime.run import Run


def does_not_pack() -> InfeasibleError:
    return InfeasibleError(
        "No plan exists: there is enough supply in all, but the orders cannot be fitted into the "
        "DCs when each must come from one. Allow split sourcing, or add stock."
    )


def spare_stock(network: Network) -> Floats:
    """What each DC has beyond the orders that are fixed to it."""
    fixed = network.fixed_dc == np.arange(network.dc_count)[:, None]
    return network.dc_supply - fixed @ network.needed


def open_orders(network: Network) -> Ints:
    return np.flatnonzero((network.fixed_dc == OPEN) & (network.needed > 0))


def pack_quickly(network: Network) -> Ints | None:
    """Each hospital's DC, largest order first: into the nearest DC, or else the tightest."""
    orders = open_orders(network)
    for nearest in (True, False):
        room, dcs = spare_stock(network), network.fixed_dc.copy()
        for h in orders[np.argsort(-network.needed[orders], kind="stable")]:
            fits = room >= network.needed[h] - network.tolerance
            if not fits.any():
                break
            dcs[h] = np.where(fits, network.delivery[:, h] if nearest else room, np.inf).argmin()
            room[dcs[h]] -= network.needed[h]
        else:
            return dcs
    return None


def pack_exactly(run: Run) -> None:
    """Offer a plan on any packing, or raise `InfeasibleError`. Time may run out first."""
    # Imported here: PuLP is slow to load, and few scenarios get this far.
    from solver.supply.packing_model import solve_packing

    run.announce("Fitting the orders into the DCs")
    run_isolated(solve_packing, run)
