"""Where a team is over time, and what it is doing."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.plan import TIME_TOLERANCE, Visit

Period = tuple[float, float]


class Phase(NamedTuple):
    """From `begin` to `end`, a team goes from one share of the way to another. `doing` is plain."""

    begin: float
    end: float
    origin: str
    destination: str
    shares: tuple[float, float]
    doing: str


def phases(team: str, visits: Sequence[Visit], rests: Sequence[Period]) -> list[Phase]:
    """In order of time, from hour zero. The last has no length, and holds from then on."""
    found: list[Phase] = []
    here, free = team, 0.0
    for visit in visits:
        there = visit.hospital
        at = "its base" if here == team else here
        steps = (
            ((free, visit.departure), here, here, f"At {at}", f"at {at}"),
            ((visit.departure, visit.arrival), here, there, f"On its way to {there}", "on its way"),
            ((visit.arrival, visit.start), there, there, f"Waiting at {there}", f"at {there}"),
            ((visit.start, visit.finish), there, there, f"Working at {there}", f"at {there}"),
        )
        for period, origin, destination, doing, where in steps:
            parts = list(_parts(period, rests))
            whole, done = sum(end - begin for begin, end, rest in parts if not rest), 0.0
            for begin, end, rest in parts:
                shares = done, (done := done if rest else done + (end - begin) / whole)
                words = f"Resting {where}" if rest else doing
                found.append(Phase(begin, end, origin, destination, shares, words))
        here, free = there, visit.finish
    doing = f"Finished at {here}" if visits else "Has no work"
    return [*found, Phase(free, free, here, here, (0, 0), doing)]


def _parts(period: Period, rests: Sequence[Period]) -> Iterator[tuple[float, float, bool]]:
    """The period, cut where a rest begins or ends. The flag marks rest."""
    first, last = period
    cuts = [first, *(time for rest in rests for time in rest if first < time < last), last]
    for begin, end in pairwise(cuts):
        if end - begin > TIME_TOLERANCE:
            yield begin, end, any(start < (begin + end) / 2 < stop for start, stop in rests)
