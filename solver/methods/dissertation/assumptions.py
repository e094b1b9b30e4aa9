"""What the special cases assume. Each check returns what breaks it, or None."""

import numpy as np

from solver.model.arrays import Floats, Ints
from solver.model.errors import NotApplicableError
from solver.model.wording import number
from solver.rules.evaluate import start_times
from solver.rules.network import Network


def require(method: str, *failures: str | None) -> None:
    if failed := [failure for failure in failures if failure]:
        lines = [f"{method} does not fit this scenario. It assumes that:"]
        lines += [f"- {failure}" for failure in failed]
        raise NotApplicableError("\n".join([*lines, "The Automatic method takes any scenario."]))


def served(network: Network) -> Ints:
    return np.flatnonzero(network.team_of >= 0)


def name(network: Network, hospital: int | np.integer) -> str:
    return f'"{network.scenario.hospitals[hospital].name}"'


def one_dc(network: Network) -> str | None:
    stocked = np.count_nonzero(network.dc_supply)
    return None if stocked == 1 else f"one DC has all the stock, but {stocked} DCs have some."


def short_routes(network: Network, most: int) -> str | None:
    for team, route in zip(network.scenario.teams, network.routes, strict=True):
        if len(route) > most:
            limit = "one hospital" if most == 1 else f"{most} hospitals"
            return f'each team visits at most {limit}, but "{team.name}" visits {len(route)}.'
    return None


def equal(network: Network, values: Floats, what: str) -> str | None:
    hospitals = served(network)
    for other in hospitals[values[hospitals] != values[hospitals[:1]]]:
        first = hospitals[0]
        return (
            f"all {what} are equal, but {name(network, first)} has {values[first]:g} "
            f"and {name(network, other)} has {values[other]:g}."
        )
    return None


def teams_come_first(network: Network) -> str | None:
    """The text has teams on site at time zero. It is enough that they beat the first batch."""
    there, supplies = start_times(network), network.reach.min(axis=0, initial=np.inf)
    for route in network.routes:
        if route and there[route[0]] > supplies[route[0]]:
            return (
                f"teams are on site before any supplies, but the team gets to "
                f"{name(network, route[0])} at hour {number(there[route[0]], 2)}, "
                f"and supplies can at hour {number(supplies[route[0]], 2)}."
            )
    return None
