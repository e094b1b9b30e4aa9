"""Concrete changes to a scenario that might help, the most promising first."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import count, product, zip_longest
from statistics import fmean
from typing import Any, Literal

from solver.analysis.duty import LONG_DUTY
from solver.analysis.lateness import delays
from solver.model.clocks import time_of_day
from solver.model.entities import DC, Batch, Content, Shift
from solver.model.plan import Plan
from solver.model.scenario import Amounts, Scenario
from solver.model.travel import Travel
from solver.model.wording import clock, hours, item_among, listed, units
from solver.supply.cover import units_to_cover

Kind = Literal[
    "batch_earlier",
    "batch_larger",
    "preposition",
    "team_earlier",
    "longer_shift",
    "open_earlier",
    "cover",
    "reroute",
    "extra_team",
    "skilled_team",
]
SHIFT_STEP = 2.0
MOST_SCARCE_ITEMS = 3


@dataclass(frozen=True)
class Move:
    """`target` names the batch, site or team, and `title` is plain text. `apply` makes the edit."""

    kind: Kind
    target: str | None
    title: str
    apply: Callable[[Scenario], Scenario]


def moves_on_same_routes(scenario: Scenario, plan: Plan) -> list[Move]:
    """Kinds take turns, so that a short search tries each. Moves of a kind are of one size."""
    late = _Lateness(scenario, plan)
    kinds = zip_longest(
        _cover(scenario, plan),
        late.earlier_batches(),
        late.longer_shifts(),
        late.stock_in_place(),
        late.larger_batches(),
        late.earlier_openings(),
        late.earlier_teams(),
    )
    return [move for turn in kinds for move in turn if move]


def preposition(extra: Mapping[str, Amounts], scenario: Scenario) -> Scenario:
    """A copy in which each of these DCs holds so much more at time zero."""
    batches, contents = list(scenario.batches), list(scenario.contents)
    for dc, amounts in extra.items():
        name = unused_name("Pre-positioned stock", (batch.name for batch in batches))
        batches.append(Batch(name=name, dc=dc, arrival=0, quantity=amounts.get(None, 0.0)))
        contents += _contents(name, amounts)
    return scenario.replace(batches=batches, contents=contents)


class _Lateness:
    """What a plan's lateness is down to, and the moves that bear on each cause."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario, self.plan, self.start = scenario, plan, scenario.settings.start
        self.of_batch: defaultdict[str | None, float] = defaultdict(float)
        self.of_item: defaultdict[str | None, float] = defaultdict(float)
        self.of_closure: defaultdict[str, float] = defaultdict(float)
        self.of_team: defaultdict[str, float] = defaultdict(float)
        for delay in delays(scenario, plan):
            weight = delay.visit.weight
            self.of_team[delay.visit.team] += weight * delay.visit.tardiness
            for cause in (delay.cause, *delay.ties):
                self.of_batch[cause.batch] += weight * delay.supply_hours
            for share in delay.shares:
                if share.part == "closure":
                    self.of_closure[share.origin.dc or share.origin.hospital] += (
                        weight * share.hours
                    )
                for item in share.origin.items if share.part == "supplies" else ():
                    self.of_item[item] += weight * share.hours / len(share.origin.items)
        late = [visit.tardiness for visit in plan.late_visits]
        self.step = _round_figure(fmean(late)) if late else 0.0
        self.horizon = max((visit.start for visit in plan.late_visits), default=0)
        self.batches = sorted(scenario.batches, key=lambda batch: batch.arrival)
        self.lots = self._lots()

    def earlier_batches(self) -> Iterator[Move]:
        for batch in sorted(self.batches, key=lambda batch: -self.of_batch[batch.name]):
            matters = self.lots and self.scenario.holds(batch.name)
            if matters and self.step and 0 < batch.arrival < self.horizon + self.step:
                hour, gain, then = self._earlier(batch.arrival)
                title = f"Bring {batch.name} forward by {gain}, to {then}"
                edit = partial(_edit, "batches", batch.name, {"arrival": hour})
                yield Move("batch_earlier", batch.name, title, edit)

    def larger_batches(self) -> Iterator[Move]:
        several = len(self.scenario.items) > 1
        for batch, lot in product(self.batches, self.lots[:1]):
            # With many lots to try, stock at time zero is left to `stock_in_place`.
            if (self.plan.unserved or batch.arrival < self.horizon) and (
                batch.arrival or not several
            ):
                title = f"Add {self._worded(lot)} to {batch.name} at {batch.dc}"
                yield Move("batch_larger", batch.name, title, partial(_enlarge, batch, lot))

    def stock_in_place(self) -> Iterator[Move]:
        for lot, dc in product(self.lots, self.scenario.dcs):
            title = f"Pre-position {self._worded(lot)} at {dc.name}"
            yield Move("preposition", dc.name, title, partial(preposition, {dc.name: lot}))

    def earlier_teams(self) -> Iterator[Move]:
        for team in sorted(self.scenario.teams, key=lambda team: -self.of_team[team.name]):
            if self.step and team.release and team.route:
                hour, gain, then = self._earlier(team.release)
                title = f"Release {team.name} earlier by {gain}, at {then}"
                edit = partial(_edit, "teams", team.name, {"release": hour})
                yield Move("team_earlier", team.name, title, edit)

    def earlier_openings(self) -> Iterator[Move]:
        for site in sorted(self.of_closure, key=lambda site: -self.of_closure[site]):
            hour, gain, then = self._earlier(self.scenario.closed_until(site))
            title = f"Open {site} earlier by {gain}, at {then}"
            yield Move("open_earlier", site, title, partial(_open, site, hour))

    def longer_shifts(self) -> Iterator[Move]:
        """Each shift that a late team works, at either end. None grows past `LONG_DUTY`."""
        scenario = self.scenario
        late = sorted(self.of_team, key=lambda team: -self.of_team[team])
        for shift in {s.team: s for team in late if (s := scenario.shift_of(team))}.values():
            if (more := min(SHIFT_STEP, LONG_DUTY - shift.hours)) <= 0:
                continue
            teams = [team.name for team in scenario.teams if scenario.shift_of(team.name) == shift]
            who = f"the {len(teams)} teams on the {time_of_day(shift.opens)} shift"
            if len(teams) in (1, len(scenario.teams)):
                who = "every team" if teams[1:] else teams[0]
            for longer in (
                shift.replace(closes=(shift.closes + more) % 24),
                shift.replace(opens=(shift.opens - more) % 24),
            ):
                times = f"{time_of_day(longer.opens)} to {time_of_day(longer.closes)}"
                title = f"Let {who} work {hours(more)} longer, from {times}"
                yield Move("longer_shift", shift.team, title, partial(_change_shift, longer))

    def _earlier(self, hour: float) -> tuple[float, str, str]:
        """A step before `hour`, with how much earlier that is and when, in words."""
        sooner = max(0.0, hour - self.step)
        return sooner, hours(min(self.step, hour)), clock(sooner, self.start)

    def _lots(self) -> list[Amounts]:
        """A mean order of each scarce item, and then of all items, as work needs them all."""
        scenario = self.scenario
        needs = [scenario.needs(hospital.name) for hospital in scenario.hospitals]
        orders = {item: [n[item] for n in needs if item in n] for item in scenario.items}
        lot = {item: _round_figure(fmean(sizes)) for item, sizes in orders.items() if sizes}
        if len(lot) <= 1:
            return [lot] if lot else []
        short = {
            item: sum(orders[item]) > sum(scenario.holds(b.name).get(item, 0) for b in self.batches)
            for item in lot
        }
        ranked = sorted(lot, key=lambda item: (not short[item], -self.of_item[item]))
        scarce = [item for item in ranked[:MOST_SCARCE_ITEMS] if short[item] or self.of_item[item]]
        return [*({item: lot[item]} for item in scarce), lot]

    def _worded(self, lot: Amounts) -> str:
        return "a typical order of every item" if len(lot) > 3 else _worded(self.scenario, lot)


def _cover(scenario: Scenario, plan: Plan) -> Iterator[Move]:
    if not plan.unserved or not scenario.dcs:
        return
    travel = Travel(scenario)

    def distance(dc: DC) -> tuple[int, float]:
        trips = travel.trips([(dc.name, hospital) for hospital in plan.unserved])
        return trips.count(math.inf), sum(trip for trip in trips if trip < math.inf)

    nearest = min(scenario.dcs, key=distance)
    extra: defaultdict[str, Amounts] = defaultdict(lambda: defaultdict(float))
    for shortfall in units_to_cover(scenario, time_limit=0.5):
        extra[shortfall.dc or nearest.name][shortfall.item] += shortfall.units
    if extra:
        places = listed(f"{_worded(scenario, amounts)} at {dc}" for dc, amounts in extra.items())
        title = f"Cover the shortage: pre-position {places}"
        yield Move("cover", None, title, partial(preposition, extra))


def _worded(scenario: Scenario, amounts: Amounts) -> str:
    return listed(units(n, item_among(item, scenario.items)) for item, n in amounts.items())


def _edit(table: str, name: str, changes: dict[str, Any], scenario: Scenario) -> Scenario:
    rows = [row.replace(**changes) if row.name == name else row for row in getattr(scenario, table)]
    return scenario.replace(**{table: rows})


def _enlarge(batch: Batch, lot: Amounts, scenario: Scenario) -> Scenario:
    scenario = _edit(
        "batches", batch.name, {"quantity": batch.quantity + lot.get(None, 0)}, scenario
    )
    return scenario.replace(contents=[*scenario.contents, *_contents(batch.name, lot)])


def _contents(batch: str, amounts: Amounts) -> list[Content]:
    return [Content(batch=batch, item=item, quantity=n) for item, n in amounts.items() if item]


def _open(site: str, hour: float, scenario: Scenario) -> Scenario:
    rows = [c.replace(until=min(c.until, hour)) if c.site == site else c for c in scenario.closures]
    return scenario.replace(closures=[row for row in rows if row.until or row.site != site])


def _change_shift(shift: Shift, scenario: Scenario) -> Scenario:
    return scenario.replace(shifts=[shift if s.team == shift.team else s for s in scenario.shifts])


def unused_name(name: str, names: Iterable[str]) -> str:
    taken = set(names)
    return next(n for n in (f"{name} {i}" if i > 1 else name for i in count(1)) if n not in taken)


def _round_figure(amount: float) -> float:
    """The least of 1, 2, 3, 5, 10, 20, … that is at least `amount`."""
    power = math.floor(math.log10(amount))
    return next(f for f in (float(f"{d}e{power}") for d in (1, 2, 3, 5, 10)) if f >= amount)
