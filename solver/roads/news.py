"""Give news the travel times that it changes, so that it can be replayed without the roads."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.model.arrays import Floats
from solver.model.entities import Site, TravelTime
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.replanning.injects import Inject
from solver.roads.blocks import named_apart
from solver.roads.router import Router
from solver.roads.times import DECIMALS, SAME_HOURS, hours_between


def concerns_roads(inject: Inject) -> bool:
    return bool(inject.blocks) or isinstance(inject.added, Site)


def with_their_trips(
    scenario: Scenario, earlier: Sequence[Inject], injects: Sequence[Inject], router: Router
) -> list[Inject]:
    """The injects, each with the `trips` of its blocks or of its new site, in the order given.

    `earlier` injects have happened to `scenario` already.
    """
    roads = _Roads(scenario, router)
    for inject in earlier:
        roads.note(inject)
    return [roads.timed(inject) if concerns_roads(inject) else inject for inject in injects]


class _Roads:
    """The sites and blocks as the news leaves them."""

    def __init__(self, scenario: Scenario, router: Router) -> None:
        self.router, self.slowdown = router, scenario.roads[0].slowdown
        self.positions = {name: site.position for name, site in scenario.sites.items()}
        self.blocks = list(scenario.blocks)
        numbers, by_road = np.arange(len(self.positions)), self.hours()
        listed = Travel(scenario).hours(numbers[:, None], numbers)
        # What the planner or earlier news has added to a road's time stays added.
        added = np.subtract(listed, by_road, out=np.zeros_like(listed), where=by_road < math.inf)
        self.added = np.where(abs(added) > SAME_HOURS, added, 0)

    def hours(self) -> Floats:
        return hours_between(list(self.positions.values()), self.blocks, self.slowdown, self.router)

    def note(self, inject: Inject) -> None:
        self.blocks += inject.blocks
        if isinstance(inject.added, Site) and inject.added.name not in self.positions:
            self.positions[inject.added.name] = inject.added.position
            self.added = np.pad(self.added, (0, 1))

    def timed(self, inject: Inject) -> Inject:
        if isinstance(inject.added, Site) and inject.added.lat is None:
            return inject
        before = self.hours()
        inject = replace(inject, blocks=tuple(named_apart(b, self.blocks) for b in inject.blocks))
        self.note(inject)
        after, names = self.hours(), list(self.positions)
        changed = ~np.eye(len(after), dtype=bool)
        changed[: len(before), : len(before)] = after[: len(before), : len(before)] != before
        # A trip that is listed as quicker than its road goes by air or water.
        changed &= self.added >= 0
        hours = (after + self.added).round(DECIMALS).tolist()
        pairs = np.argwhere(changed).tolist()
        return replace(
            inject, trips=tuple(TravelTime(names[a], names[b], hours[a][b]) for a, b in pairs)
        )
