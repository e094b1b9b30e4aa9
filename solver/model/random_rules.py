"""The rules of format 2, added at random to a generated scenario so that it keeps a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from solver.model.entities import Closure, Content, Order, Shift, Skill, TravelTime, parse_row
from solver.model.errors import Fault, InputError
from solver.model.scenario import Scenario

ITEMS = ("trauma kit", "blood", "water", "antibiotics", "oxygen", "vaccine", "fuel", "tents")
SKILLS = ("surgery", "obstetrics", "paediatrics", "orthopaedics", "burns", "dialysis")
LONGEST_CLOSURE = 24

Row = TypeVar("Row")


@dataclass(frozen=True)
class Rules:
    """The options of `generate` that go by the same names."""

    shifts: str | None
    skills: int
    items: int
    closures: float
    closed_trips: float
    no_due: float

    def faults(self) -> Iterator[Fault]:
        try:
            self._shifts()
        except (InputError, ValueError):
            yield Fault(f'"{self.shifts}" is not a shift.', "Write it like 07:00-19:00.")
        for kind, count, most in (("skills", self.skills, SKILLS), ("items", self.items, ITEMS)):
            if not 0 <= count <= len(most):
                yield Fault(f"The number of {kind} is {count}.", f"Give 0 to {len(most)}.")
        shares = {"closures": self.closures, "closed trips": self.closed_trips}
        for kind, share in (shares | {"missing due times": self.no_due}).items():
            if not 0 <= share <= 1:
                yield Fault(f"The share of {kind} is {share:g}.", "Give 0 to 1.")

    def added_to(self, scenario: Scenario, seed: int) -> Scenario:
        """Each rule has its own random numbers, so that it is the same with or without others."""
        skills, items, closures, trips, dues = np.random.default_rng([seed, 2]).spawn(5)
        if self.items:
            scenario = _itemised(scenario, ITEMS[: self.items], items)
        undue = {hospital.name for hospital in _some(scenario.hospitals, self.no_due, dues)}
        shifts = self._shifts()
        if len(shifts) > 1:
            shifts = [shift.replace(team=t.name) for t, shift in zip(scenario.teams, cycle(shifts))]
        return scenario.replace(
            hospitals=[h.replace(due=None) if h.name in undue else h for h in scenario.hospitals],
            shifts=shifts,
            skills=_skills(scenario, SKILLS[: self.skills], skills),
            closures=[
                Closure(site=site.name, until=int(closures.integers(1, LONGEST_CLOSURE + 1)))
                for site in _some((*scenario.hospitals, *scenario.dcs), self.closures, closures)
            ],
            travel_times=_closed_trips(scenario, self.closed_trips, trips),
        )

    def _shifts(self) -> list[Shift]:
        spans = [span.split("-") for span in self.shifts.split(",")] if self.shifts else []
        return [parse_row(Shift, {"from": opens, "to": closes}) for opens, closes in spans]


def _some(rows: Sequence[Row], share: float, random: Generator) -> list[Row]:
    """That share of the rows, in order. Any share above 0 gives at least one."""
    count = max(1, round(share * len(rows))) if share else 0
    return [rows[index] for index in sorted(random.permutation(len(rows))[:count])]


def _itemised(scenario: Scenario, items: Sequence[str], random: Generator) -> Scenario:
    """A hospital needs one to three items. Each item's supply is as ample as the whole was."""
    orders, needed = [], np.zeros(len(items))
    for hospital in scenario.hospitals:
        kinds = sorted(random.permutation(len(items))[: random.integers(1, 4)])
        parts = 1 + random.multinomial(
            int(hospital.demand) - len(kinds), [1 / len(kinds)] * len(kinds)
        )
        needed[kinds] += parts
        orders += [
            Order(hospital=hospital.name, item=items[kind], quantity=int(units))
            for kind, units in zip(kinds, parts, strict=True)
        ]
    quantity = np.array([batch.quantity for batch in scenario.batches])
    mix = random.dirichlet(np.ones(len(items)), len(quantity)) * quantity[:, None]
    held = np.ceil(mix / mix.sum(axis=0) * needed * quantity.sum() / needed.sum())
    return scenario.replace(
        hospitals=[hospital.replace(demand=0) for hospital in scenario.hospitals],
        batches=[batch.replace(quantity=0) for batch in scenario.batches],
        orders=orders,
        contents=[
            Content(batch=batch.name, item=item, quantity=units)
            for batch, row in zip(scenario.batches, held.tolist(), strict=True)
            for item, units in zip(items, row, strict=True)
            if units
        ],
    )


def _skills(scenario: Scenario, skills: Sequence[str], random: Generator) -> list[Skill]:
    """Half of the teams have each skill, and a third of their hospitals need it."""
    return [
        Skill(site=site, skill=skill)
        for skill in skills
        for team in _some(scenario.teams, 0.5, random)
        for site in (team.name, *_some(team.route, 1 / 3, random))
    ]


def _closed_trips(scenario: Scenario, share: float, random: Generator) -> list[TravelTime]:
    """A hospital loses a trip that is on no route, and its nearest DC if supply allows that."""
    taken = {frozenset(pair) for t in scenario.teams for pair in pairwise((t.name, *t.route))}
    stock = {dc.name: dict.fromkeys(scenario.items, 0.0) for dc in scenario.dcs}
    for batch in scenario.batches:
        for item, units in scenario.holds(batch.name).items():
            stock[batch.dc][item] += units
    positions = np.array([site.position for site in (*scenario.hospitals, *scenario.dcs)])
    names, count, trips = list(scenario.sites), len(scenario.hospitals), []
    for number in _some(range(count), share, random):
        name, needs = names[number], scenario.needs(names[number])
        by_distance = np.argsort(np.hypot(*(positions - positions[number]).T), kind="stable")
        others = (names[n] for n in by_distance if n < count and n != number)
        if other := next((o for o in others if frozenset((name, o)) not in taken), None):
            taken.add(frozenset((name, other)))
            trips.append(TravelTime(name, other, np.inf))
        nearest, *further = (names[n] for n in by_distance if n >= count)
        # Its needs are set aside at one other DC, which leaves enough for all the rest.
        for dc in further:
            if all(stock[dc][item] >= units for item, units in needs.items()):
                stock[dc] = {item: left - needs.get(item, 0) for item, left in stock[dc].items()}
                trips.append(TravelTime(nearest, name, np.inf))
                break
    return trips
