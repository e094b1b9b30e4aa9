"""When a team arrives, starts and finishes, and what lateness costs. Each rule stands here once.

These are plain functions of numbers. Python calls them as they are, and `runtime/kernels.py`
lets kernels call them too. Arrival, start and finish never fall as the clock rises.
"""

import math

import numpy as np

from solver.model.arrays import Floats

# `shifts[team, day]` is (opens, closes) in hours, in order of time, and `shifts[team, 0]` holds
# the hours of a whole shift, which are infinite for a team that never rests. The last day repeats.
Shifts = Floats
DAY = 24.0
# A trip or service that ends this little after its shift ends within it.
SHIFT_NOISE = 1e-9


def no_rest(teams: int) -> Shifts:
    """Shifts for teams that work round the clock."""
    return np.full((teams, 1, 2), math.inf)


def rests(shifts: Shifts, team: int) -> bool:
    return shifts[team, 0, 0] < math.inf


def arrival_time(shifts: Shifts, team: int, free: float, trip: float) -> float:
    """A trip that fits in a whole shift is begun only if it ends in the same one."""
    return _arrival_with_rest(shifts, team, free, trip) if rests(shifts, team) else free + trip


def departure_time(shifts: Shifts, team: int, free: float, trip: float) -> float:
    if not rests(shifts, team) or free + trip == math.inf:
        return free
    if trip > shifts[team, 0, 0] + SHIFT_NOISE:
        return resumption(shifts, team, free)
    day = shift_at(shifts, team, free)
    while max(free, opens(shifts, team, day)) + trip > closes(shifts, team, day) + SHIFT_NOISE:
        day += 1
    return max(free, opens(shifts, team, day))


def resumption(shifts: Shifts, team: int, time: float) -> float:
    """When work that takes time gets going: not at the last moment of a shift."""
    if not rests(shifts, team) or time == math.inf:
        return time
    return max(time, opens(shifts, team, shift_at(shifts, team, time + 2 * SHIFT_NOISE)))


def start_time(shifts: Shifts, team: int, arrival: float, supplied: float) -> float:
    """Work starts once the team and the supplies are both there, and the team is on shift."""
    start = max(arrival, supplied)
    return _on_shift(shifts, team, start) if rests(shifts, team) else start


def finish_time(shifts: Shifts, team: int, start: float, hours: float) -> float:
    """Work pauses when a shift ends, and goes on when the next begins."""
    return _finish_with_rest(shifts, team, start, hours) if rests(shifts, team) else start + hours


def lateness_cost(weight: float, due: float, finish: float) -> float:
    if finish <= due:
        return 0.0
    return weight * (finish - due) if finish < math.inf else math.inf


def latest_start(shifts: Shifts, team: int, hours: float, finish_by: float) -> float:
    """The latest start of a service that ends by `finish_by`. It may be before hour zero."""
    if not rests(shifts, team) or abs(finish_by) == math.inf:
        return finish_by - hours
    day = last_shift_by(shifts, team, finish_by)
    end = min(finish_by, closes(shifts, team, day))
    while end - hours < opens(shifts, team, day) - SHIFT_NOISE:
        hours -= end - opens(shifts, team, day)
        day -= 1
        end = closes(shifts, team, day)
    return max(end - hours, opens(shifts, team, day))


def latest_departure(shifts: Shifts, team: int, trip: float, arrive_by: float) -> float:
    """The latest that a team may come free, and still make a trip by `arrive_by`."""
    if trip == math.inf:
        return -math.inf
    if not rests(shifts, team) or abs(arrive_by) == math.inf:
        return arrive_by - trip
    if trip > shifts[team, 0, 0] + SHIFT_NOISE:
        return latest_start(shifts, team, trip, arrive_by)
    day = last_shift_by(shifts, team, arrive_by)
    while min(arrive_by, closes(shifts, team, day)) - trip < opens(shifts, team, day) - SHIFT_NOISE:
        day -= 1
    return min(arrive_by, closes(shifts, team, day)) - trip


def _arrival_with_rest(shifts: Shifts, team: int, free: float, trip: float) -> float:
    return _finish_with_rest(shifts, team, departure_time(shifts, team, free, trip), trip)


def _on_shift(shifts: Shifts, team: int, time: float) -> float:
    return (
        time if time == math.inf else max(time, opens(shifts, team, shift_at(shifts, team, time)))
    )


def _finish_with_rest(shifts: Shifts, team: int, start: float, hours: float) -> float:
    if start + hours == math.inf:
        return math.inf
    day = shift_at(shifts, team, start)
    start = max(start, opens(shifts, team, day))
    while start + hours > closes(shifts, team, day) + SHIFT_NOISE:
        hours -= closes(shifts, team, day) - start
        day += 1
        start = opens(shifts, team, day)
    return start + hours


def opens(shifts: Shifts, team: int, day: int) -> float:
    row = min(max(day, 1), shifts.shape[1] - 1)
    return shifts[team, row, 0] + DAY * (day - row)


def closes(shifts: Shifts, team: int, day: int) -> float:
    row = min(max(day, 1), shifts.shape[1] - 1)
    return shifts[team, row, 1] + DAY * (day - row)


def shift_at(shifts: Shifts, team: int, time: float) -> int:
    """The day of the first shift that has not closed before `time`."""
    # A change of the clocks moves a shift by much less than a day.
    day = int((time - shifts[team, 1, 1]) / DAY + 1_000_000.8) - 999_999
    while closes(shifts, team, day) < time - SHIFT_NOISE:
        day += 1
    return day


def last_shift_by(shifts: Shifts, team: int, time: float) -> int:
    """The day of the last shift that has opened by `time`."""
    day = shift_at(shifts, team, time)
    return day if opens(shifts, team, day) <= time + SHIFT_NOISE else day - 1
