"""The best supplies for further stops that somebody has chosen, while they wait."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solver.model.errors import NoPlanError
from solver.model.situation import Situation
from solver.replanning.changes import places
from solver.replanning.decisions import in_turn, rerouted
from solver.replanning.fewest_changes import ChangeReducer
from solver.replanning.future import Proposal, Routes
from solver.replanning.replan import best_supplies
from solver.rules.network import Network
from solver.runtime.run import Budget, proof_margin
from solver.supply.selection import select
from solver.validation.replans import check_step


class Resupplied(NamedTuple):
    """`proved`: no supplies are better for the routes of `situation`."""

    situation: Situation
    proved: bool

    @property
    def draws(self) -> list[list[Any]]:
        """With the same routes, `decide` makes the same plan of these, without a solver."""
        now = self.situation
        ahead = (s for s in now.plan.shipments if not now.is_past(s.departure))
        return [[s.hospital, s.batch, s.item, s.quantity] for s in ahead]


def resupply(
    situation: Situation, routes: Routes, time_limit: float = 0.3, *, few_changes: bool = False
) -> Resupplied:
    """Give some teams these further stops. The result is never worse than that of `decide`.

    If stock is short, the most priority on the routes is served. With `few_changes`, what is left
    of the time goes into keeping hospitals with their DCs. Routes that break a rule raise
    `InputError`, which names the rule.
    """
    budget = Budget(time.monotonic() + time_limit)
    future, routes = rerouted(situation, routes)
    best = simple = in_turn(future, routes, situation)
    if simple.network.routes != future.on(routes).routes:
        with suppress(NoPlanError):
            fullest = _fullest(future.on(routes), budget.within(0.4 * time_limit))
            best = fullest if fullest.rank < simple.rank else simple
    found, bound = best_supplies(best, budget.within(0.7 * time_limit) if few_changes else budget)
    fixed = np.zeros(future.network.hospital_count, np.bool_)
    reducer = ChangeReducer(future, places(situation.plan), fixed)
    best = reducer.best([simple, found])[0]
    if few_changes:
        best = reducer.reduced(best, budget)
    after = future.joined(best)
    check_step(situation, after)
    return Resupplied(after, bound is not None and best.rank[2] <= bound + proof_margin(bound))


def _fullest(network: Network, budget: Budget) -> Proposal:
    """The routes less those stops that have to go, for the most priority to have its stock."""
    own = network.team_of == np.arange(len(network.routes))[:, None]
    selection = select(replace(network, may_serve=network.may_serve & own), budget)
    served = network.with_routes([h for h in r if selection.served[h]] for r in network.routes)
    return Proposal(served, selection.allocate(served))
