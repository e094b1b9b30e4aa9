"""Problems to work by hand, on which greedy misses the best plan, each with its answers."""

import random
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations

from solver.model.errors import Fault, InputError, NotFoundError
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.rules.evaluate import evaluate, objective_of
from solver.rules.network import Network
from solver.supply.first_come import allocate, serve_in_order
from solver.teaching import exact_trace, greedy_trace
from solver.teaching.cases import on_a_road
from solver.teaching.steps import Trace, figure

MOST_STUDENTS = 1000
HOSPITALS = ("Hill", "Lake", "Wood", "Port", "Mill")
# The road's length, and the least by which greedy misses, both in hours.
ROAD, LEAST_GAP = 6, 2


@dataclass(frozen=True)
class Problem:
    """`orders` are all those in which the hospitals can take stock, each with its total.

    The cheapest is as good as `exact`'s, so a student who tries them all finds the optimum.
    """

    scenario: Scenario
    greedy: Trace[greedy_trace.Step]
    exact: Trace[exact_trace.Step]
    orders: dict[tuple[str, ...], float]

    @property
    def greedy_order(self) -> tuple[str, ...]:
        return tuple(turn.visit.hospital for turn in self.greedy.steps[-1].turns)

    @property
    def best_order(self) -> tuple[str, ...]:
        """Of the cheapest, the one that follows greedy longest: where they part is its mistake."""
        return min(self.orders, key=lambda order: (self.orders[order], -self._shared(order)))

    @cached_property
    def best_turns(self) -> list[greedy_trace.Turn]:
        return greedy_trace.turns_in_order(
            self.greedy.network, map(HOSPITALS.index, self.best_order)
        )

    @property
    def mistake(self) -> str:
        at = self._shared(self.best_order)
        was = {visit.hospital: visit for visit in self.greedy.plan.visits}
        saves: list[str] = []
        adds: list[str] = []
        for visit in (turn.visit for turn in self.best_turns):
            change = visit.weight * (visit.tardiness - was[visit.hospital].tardiness)
            if change:
                (adds if change > 0 else saves).append(
                    f"{figure(abs(change))} h at {visit.hospital}"
                )
        return (
            f"In row {at + 1}, greedy gives stock to {self.greedy_order[at]} without asking what "
            f"the wait will cost others. A best plan serves {self.best_order[at]} there instead. "
            f"It saves {listed(saves)}, and adds {f'only {listed(adds)}' if adds else 'nothing'}."
        )

    @property
    def proof(self) -> list[str]:
        """The exact method's steps, in short."""
        _, alone, *others = self.exact.steps
        lines = [f"If each team had all the stock, the total would be {figure(alone.bound)} h."]
        if priced := [step.bound for step in others if step.shortages]:
            lines.append(f"A price on early stock raises that bound to {figure(max(priced))} h.")
        states = {state for step in others for layer in step.layers[1:] for state in layer}
        pruned = sum(state.fate != "kept" for state in states)
        lines.append(
            f"It builds {counted(len(states), 'partial plan')}, a hospital at a time, and prunes "
            f"{pruned} that cannot lead to a better plan."
        )
        return [*lines, others[-1].why]

    def _shared(self, order: tuple[str, ...]) -> int:
        """How many hospitals it begins with as greedy does."""
        pairs = zip(order, self.greedy_order, strict=True)
        return next((at for at, (one, other) in enumerate(pairs) if one != other), len(order))


def new_seed() -> int:
    """One that students cannot guess, as it gives the key."""
    return secrets.randbelow(1_000_000)


def check_options(students: int, seed: int) -> None:
    faults = []
    if not 1 <= students <= MOST_STUDENTS:
        faults.append(Fault(f"The class has {students} students.", f"Give 1 to {MOST_STUDENTS:,}."))
    if seed < 0:
        faults.append(Fault(f"The seed is {seed}.", "Give a whole number, 0 or more."))
    if faults:
        raise InputError(faults)


def problems(students: int, seed: int) -> Iterator[Problem]:
    """A larger class with the same seed gets the same problems first."""
    check_options(students, seed)
    stream = random.Random(seed)
    workings: set[object] = set()
    while len(workings) < students:
        network = Network.of(_draw(stream, f"Problem {len(workings) + 1}"))
        first_come = evaluate(network, allocate(network) or {})
        # Numbers that differ are not enough: no student may be able to copy another's working.
        working = tuple(sorted((visit.start, visit.tardiness) for visit in first_come.visits))
        if working not in workings and (problem := _solved(network, first_come.objective)):
            workings.add(working)
            yield problem


def _draw(stream: random.Random, name: str) -> Scenario:
    """Due times all differ, and so do arrivals, so greedy's tie-breaks always decide."""

    def between(low: int, high: int) -> int:
        # Of Python's generator, only `random` is promised to stay the same in later versions.
        return low + int(stream.random() * (high - low + 1))

    def different(count: int, low: int, high: int) -> list[int]:
        return sorted(range(low, high + 1), key=lambda _: stream.random())[:count]

    count, split = len(HOSPITALS), between(2, 3)
    places, dues = different(count, 1, ROAD - 1), different(count, 5, 16)
    dues = sorted(dues[:split]) + sorted(dues[split:])
    demands = [10 * between(1, 3) for _ in HOSPITALS]
    hospitals = [
        (site, place, demand, between(1, 3), due, between(1, 4))
        for site, place, demand, due in zip(HOSPITALS, places, demands, dues, strict=True)
    ]
    # Three batches hold just what is needed. One DC has the second, the other the first and last.
    tens = sum(demands) // 10
    low, high = sorted(different(2, 1, tens - 1))
    arrivals = accumulate((between(0, 1), between(1, 4), between(3, 6)))
    first, second, last = zip(
        arrivals, (low * 10, (high - low) * 10, (tens - high) * 10), strict=True
    )
    west, east = ([first, last], [second]) if between(0, 1) else ([second], [first, last])
    teams = {"Team A": (0, list(HOSPITALS[:split])), "Team B": (ROAD, list(HOSPITALS[split:]))}
    return on_a_road(name, hospitals, {"West": (0, west), "East": (ROAD, east)}, teams)


def _solved(network: Network, first_come: float) -> Problem | None:
    """None if greedy is good enough, or the optimum is 0, or no order of hospitals gives it."""
    if first_come <= LEAST_GAP:
        return None
    orders = {
        tuple(HOSPITALS[h] for h in order): objective_of(network, serve_in_order(network, order))
        for order in _orders(network)
    }
    least = min(orders.values())
    if not 0 < least <= first_come - LEAST_GAP:
        return None
    scenario = network.scenario
    exact = exact_trace.trace(scenario)
    if not exact.proved:
        raise NotFoundError("A problem's optimum was not proven in time. Try again.")
    if exact.plan.objective < least:
        return None
    return Problem(scenario, greedy_trace.trace(scenario), exact, orders)


def _orders(network: Network) -> Iterator[list[int]]:
    """Every order of the hospitals that keeps both routes' own."""
    places = range(network.hospital_count)
    for of_first in combinations(places, len(network.routes[0])):
        first, second = map(iter, network.routes)
        yield [next(first if place in of_first else second) for place in places]
