"""How the teams of a plan spend their time: on shift, driving and waiting."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from solver.model.entities import Shift
from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Scenario
from solver.rules.shifts import shift_table
from solver.rules.timing import Shifts, closes, opens, rests, shift_at

# Hours on duty without rest, past which a planner is told.
LONG_DUTY = 16.0
DAY_SHIFT = Shift(opens=7, closes=19)

Period = tuple[float, float]


@dataclass(frozen=True)
class Duty:
    """A working team's `visits`, and its `shifts` from its first departure to its last finish.

    A team that never rests has one shift, which is infinite both ways.
    """

    team: str
    visits: tuple[Visit, ...]
    shifts: tuple[Period, ...]

    def hours(self, begin: float, end: float) -> float:
        """The hours on shift between two times."""
        return sum(max(0.0, min(end, last) - max(begin, first)) for first, last in self.shifts)

    @property
    def driving(self) -> float:
        return sum(self.hours(visit.departure, visit.arrival) for visit in self.visits)

    @property
    def waiting(self) -> float:
        """Idle at a hospital while on shift."""
        return sum(self.hours(visit.arrival, visit.start) for visit in self.visits)

    @property
    def longest(self) -> float:
        """The most hours on duty without rest. Waiting counts: the team cannot leave."""
        begin, end = self.visits[0].departure, self.visits[-1].finish
        return max(min(end, last) - max(begin, first) for first, last in self.shifts)


def duties(scenario: Scenario, plan: Plan) -> dict[str, Duty]:
    """Of each team that has work, by name."""
    table, found = shift_table(scenario), {}
    for number, team in enumerate(scenario.teams):
        if visits := tuple(visit for visit in plan.visits if visit.team == team.name):
            shifts = _shifts(table, number, visits[0].departure, visits[-1].finish)
            found[team.name] = Duty(team.name, visits, tuple(shifts))
    return found


def overworked(scenario: Scenario, plan: Plan) -> list[Duty]:
    """The teams that are on duty for over `LONG_DUTY` hours without rest, the worst first."""
    found = (d for d in duties(scenario, plan).values() if d.longest > LONG_DUTY + TIME_TOLERANCE)
    return sorted(found, key=lambda duty: -duty.longest)


def with_rest(scenario: Scenario) -> Scenario:
    """Teams that never rest get `DAY_SHIFT`, and a shift that is too long is cut to its length."""

    def shortened(shift: Shift) -> Shift:
        begin = DAY_SHIFT.opens if shift.opens == shift.closes else shift.opens
        return shift.replace(opens=begin, closes=(begin + DAY_SHIFT.hours) % 24)

    # A change of the clocks can add an hour, so a shift of just 16 hours is cut too.
    shifts = [s if s.hours <= LONG_DUTY - 1 else shortened(s) for s in scenario.shifts]
    named = {shift.team for shift in shifts}
    if None not in named and any(team.name not in named for team in scenario.teams):
        shifts.append(DAY_SHIFT)
    return scenario.replace(shifts=shifts)


def _shifts(table: Shifts, team: int, begin: float, end: float) -> Iterator[Period]:
    if not rests(table, team):
        yield -math.inf, math.inf
        return
    for day in range(shift_at(table, team, begin), shift_at(table, team, end) + 1):
        yield float(opens(table, team, day)), float(closes(table, team, day))
