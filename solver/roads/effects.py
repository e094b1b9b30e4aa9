"""What a scenario's blocks do to its trips and to its plan."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from solver.model.entities import TravelTime
from solver.model.errors import InputError, NoPlanError
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.model.travel import Travel
from solver.model.wording import counted, hours, number, some_names
from solver.roads.findings import cut_off
from solver.roads.router import Router
from solver.roads.times import SAME_HOURS, follow_edit, road_hours
from solver.rules.readiness import missing_parts
from solver.solve import solve

# A row's number in `travel_times`, and its hours.
Changes = Sequence[tuple[int, float]]
SECONDS_TO_PLAN = 2.0
_MINUTE = 1 / 60


def without_blocks(scenario: Scenario, router: Router) -> Changes:
    """The travel times that would be different with no blocks."""
    lifted = follow_edit(scenario, scenario.replace(blocks=()), router)
    pairs = [(trip.origin, trip.destination) for trip in scenario.travel_times]
    times = zip(scenario.travel_times, Travel(lifted).trips(pairs), strict=True)
    return [(row, was) for row, (trip, was) in enumerate(times) if was != trip.hours]


def trip_sentences(scenario: Scenario, unblocked: Changes) -> list[str]:
    """Of the trips to hospitals, which are those that a plan can make."""
    hospitals = {hospital.name for hospital in scenario.hospitals}
    changed = [(scenario.travel_times[row], was) for row, was in unblocked]
    delays = [(t.hours - was, t) for t, was in changed if t.destination in hospitals]
    longer = [(delay, trip) for delay, trip in delays if _MINUTE <= delay < math.inf]
    closed = sum(delay == math.inf for delay, _ in delays)
    sentences = (
        [f"{counted(closed, 'trip to a hospital is', 'trips to hospitals are')} closed."]
        if closed
        else []
    )
    if longer:
        delay, trip = max(longer, key=lambda entry: entry[0])
        sentences.append(
            f"{counted(len(longer), 'trip takes', 'trips take')} longer. "
            f"{trip.origin} to {trip.destination} loses the most: {hours(delay)}."
        )
    return sentences or ["No trip to a hospital loses as much as a minute."]


def own_time_sentences(scenario: Scenario, router: Router) -> list[str]:
    """Blocks leave these alone, which must not pass for their having no effect."""
    numbers = np.arange(len(scenario.sites))
    listed = Travel(scenario).hours(numbers[:, None], numbers)
    own = int((~np.isclose(listed, road_hours(scenario, router), 0, SAME_HOURS)).sum())
    count = counted(own, "time was", "times were")
    return [f"{count} typed in or taken from a table. Blocks change no such time."] if own else []


def news_sentences(scenario: Scenario, trips: Sequence[TravelTime]) -> list[str]:
    """What news with these new times would do."""
    new = {(trip.origin, trip.destination): trip for trip in trips}
    rows = [new.get((trip.origin, trip.destination), trip) for trip in scenario.travel_times]
    changes = [(n, old.hours) for n, old in enumerate(scenario.travel_times) if rows[n] is not old]
    after, before = scenario.replace(travel_times=rows), cut_off(scenario)
    apart = [name for name in cut_off(after) if name not in before]
    who = f"It cuts off {some_names(apart)}." if apart else "It cuts nobody off."
    return [who, *trip_sentences(after, changes)]


def cost_sentences(
    scenario: Scenario, unblocked: Changes, should_stop: Callable[[], bool] | None = None
) -> list[str]:
    """Plan with and without the blocks, and compare. Drawn routes are kept in both."""
    if missing_parts(scenario):
        return ["The cost in lateness shows once the network is ready to plan."]
    trips = list(scenario.travel_times)
    for row, was in unblocked:
        trips[row] = trips[row].replace(hours=was)

    def planned(version: Scenario) -> Result:
        return solve(
            version,
            time_limit=SECONDS_TO_PLAN,
            allow_shortfall=True,
            tidy=False,
            should_stop=should_stop,
        )

    try:
        after = planned(scenario)
        before = planned(scenario.replace(travel_times=trips)) if unblocked else after
    except (InputError, NoPlanError):
        return ["No plan was found in a quick try. Solve it on the Plan page."]
    return _compared(before, after)


def _compared(before: Result, after: Result) -> list[str]:
    sentences = []
    if lost := [name for name in after.plan.unserved if name not in before.plan.unserved]:
        count = counted(len(lost), "hospital is", "hospitals are")
        sentences.append(f"{count} no longer served: {some_names(lost, 5)}.")
    were_late = {visit.hospital for visit in before.plan.late_visits}
    if late := [v.hospital for v in after.plan.late_visits if v.hospital not in were_late]:
        count = counted(len(late), "hospital is", "hospitals are")
        sentences.append(f"{count} now late: {some_names(late, 5)}.")
    # Leaving a hospital out saves its lateness and frees a team, and that is no gain.
    served = {visit.hospital for visit in after.plan.visits}
    was = sum(v.weight * v.tardiness for v in before.plan.visits if v.hospital in served)
    old, new, whose = number(was), number(after.objective), " of the others" if lost else ""
    change = f"stays at {new} h" if old == new else f"goes from {old} h to {new} h"
    if after.objective > was or not lost:
        sentences.append(f"Weighted lateness{whose} {change}.")
    if before is not after and "feasible" in (before.status, after.status):
        sentences.append("These are quick plans, and not proven best.")
    return sentences
