"""Who gains and who loses from one plan to another, and why."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Scenario
from solver.model.wording import hours, some_names

# A change of under half a minute is not worth telling.
LEAST_HOURS = 1 / 120


@dataclass(frozen=True)
class Effect:
    """Hours late `before` and `after`, which are infinite for unserved. `why` is plain text."""

    hospital: str
    before: float
    after: float
    why: str

    @property
    def gains(self) -> bool:
        return self.after < self.before

    @property
    def change(self) -> str:
        """As in "2 h late, was on time"."""
        return f"{lateness_words(self.after)}, was {lateness_words(self.before)}"


def lateness_of(plan: Plan, hospital: str) -> float:
    return next((v.tardiness for v in plan.visits if v.hospital == hospital), math.inf)


def lateness_words(late: float) -> str:
    if late == math.inf:
        return "not served"
    return f"{hours(late)} late" if late >= LEAST_HOURS else "on time"


def effects(before: Plan, after: Plan, scenario: Scenario | None = None) -> list[Effect]:
    """The hospitals whose lateness changes, the largest change by priority first.

    With the `scenario`, a wait is put down to the one batch that comes last.
    """
    ready = {}
    if scenario:
        ready = {b.name: max(b.arrival, scenario.closed_until(b.dc)) for b in scenario.batches}
    old, new = _Side(before, ready), _Side(after, ready)
    found = []
    for name in dict.fromkeys([*new.visits, *after.unserved]):
        was, now = old.late(name), new.late(name)
        if was != now and abs(now - was) >= LEAST_HOURS:
            weight = (new.visits.get(name) or old.visits[name]).weight
            size = abs(now - was) * (weight or 1e-9)
            found.append((size, Effect(name, was, now, _why(name, old, new))))
    return [effect for _, effect in sorted(found, key=lambda pair: -pair[0])]


def overall(before: Plan, after: Plan) -> str:
    """The change in one sentence: who is served, and then how late."""
    more = len(after.visits) - len(before.visits)
    change = after.objective - before.objective
    lateness = f"{hours(abs(change))} {'more' if change > 0 else 'less'} weighted lateness"
    if abs(change) < LEAST_HOURS:
        lateness = "the same weighted lateness"
    if more:
        served = f"{abs(more):,} {'more' if more > 0 else 'fewer'} served"
        return f"{served}, and {lateness}"
    if set(before.unserved) != set(after.unserved):
        return f"Other hospitals are served, with {lateness}"
    return lateness[0].upper() + lateness[1:]


class _Side:
    """One of the two plans. `batches` has when each of a hospital's batches can be there."""

    def __init__(self, plan: Plan, ready: Mapping[str, float]) -> None:
        self.visits, self.routes = {v.hospital: v for v in plan.visits}, plan.routes
        self.batches: dict[str, dict[str, float]] = {name: {} for name in self.visits}
        for s in plan.shipments:
            there = ready.get(s.batch, s.departure) + s.arrival - s.departure
            self.batches.setdefault(s.hospital, {})[s.batch] = there

    def late(self, name: str) -> float:
        return self.visits[name].tardiness if name in self.visits else math.inf

    def earlier(self, visit: Visit) -> tuple[str, ...]:
        route = self.routes[visit.team]
        return route[: route.index(visit.hospital)]


def _why(name: str, old: _Side, new: _Side) -> str:
    was, now = old.visits.get(name), new.visits.get(name)
    if now is None:
        assert was
        takers = [
            other
            for other in new.visits
            if other not in old.visits and new.batches[other] and old.batches[name]
        ]
        return f"Its supplies make room for {some_names(takers, 2)}." if takers else "No team goes."
    if was is None:
        return f"{now.team} now goes there."
    later = now.finish > was.finish
    shift = now.arrival - was.arrival
    # The team explains the change only if it, and not the supplies, set the later of the starts.
    slower = now if later else was
    if (shift if later else -shift) < LEAST_HOURS or (
        slower.wait >= LEAST_HOURS and _new_batches(name, old, new, later)
    ):
        if batches := _new_batches(name, old, new, later):
            verb = "now waits for" if later else "no longer waits for"
            return f"It {verb} {some_names(batches, 2)}."
        if now.team != was.team:
            return f"{now.team} serves it instead of {was.team}."
        return f"Work there starts {hours(abs(now.start - was.start))} {_way(later)}."
    arrives = f"{now.team} arrives {hours(abs(shift))} {_way(later)}"
    if now.team != was.team:
        return f"{arrives} than {was.team} did."
    return f"{arrives}: {_on_the_way(was, now, old, new, later)}."


def _new_batches(name: str, old: _Side, new: _Side, later: bool) -> list[str]:
    """The batches that the slower of the two plans waits for there, and the other does not."""
    slow, quick = (new, old) if later else (old, new)
    last = max([quick.visits[name].start + LEAST_HOURS, *slow.batches[name].values()])
    awaited = (
        batch for batch, there in slow.batches[name].items() if there > last - TIME_TOLERANCE
    )
    return [batch for batch in awaited if batch not in quick.batches[name]]


def _on_the_way(was: Visit, now: Visit, old: _Side, new: _Side, later: bool) -> str:
    first, second = old.earlier(was), new.earlier(now)
    if later and (added := [stop for stop in second if stop not in first]):
        return f"it now serves {some_names(added, 2)} first"
    if not later and (dropped := [stop for stop in first if stop not in second]):
        return f"it no longer serves {some_names(dropped, 2)} first"
    if first != second:
        return "its route there has changed"
    longer = {stop: new.visits[stop].wait - old.visits[stop].wait for stop in second}
    if not longer:
        return f"it sets out {_way(later)}"
    stop = (max if later else min)(longer, key=longer.__getitem__)
    return f"it waits {'longer' if later else 'less'} at {stop}"


def _way(later: bool) -> str:
    return "later" if later else "sooner"
