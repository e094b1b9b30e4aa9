"""A lower bound that holds on all routes, and a proof where the hospitals are few."""

import math

import numpy as np

from solver.routing.choice import Choice
from solver.routing.problem import RouteProblem
from solver.routing.proving.first_cuts import first_cuts
from solver.routing.proving.label_kernels import advance
from solver.routing.proving.labels import LabelSearch
from solver.routing.proving.paths import cheapest_paths
from solver.routing.proving.prices import Prices
from solver.routing.proving.visits import visits_of
from solver.runtime.compiling import tiny_network
from solver.runtime.run import Budget

# The kernels are named here because compiling.py finds them in this module's namespace.
__all__ = ["KERNELS", "advance", "cheapest_paths", "warm"]
KERNELS = ("solver.methods.exact", "solver.methods.search", __name__)


def warm() -> None:
    network = tiny_network()
    count, choice = network.hospital_count, Choice(network, Budget(math.inf), objective=1.0)
    visits = visits_of(RouteProblem.of(network, True), np.ones(count, np.bool_), np.zeros(count))
    prices = Prices(visits, first_cuts(network, visits), 1.0)
    relaxation = prices.relaxation(horizon=10.0, steps=20, remembered=0)
    next(LabelSearch(choice, network, visits).search(relaxation, prices.best, 10, choice.budget))
