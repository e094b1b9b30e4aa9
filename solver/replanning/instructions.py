"""What each team and DC has to be told, when one plan gives way to another."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from solver.model.plan import Shipment, Visit
from solver.model.situation import Situation
from solver.model.wording import clock, hours, listed, some_names
from solver.replanning.injects import in_words

# Sheets show minutes.
LEAST_HOURS = 1 / 120
NAMED = 2
# By hospital.
_Loads = dict[str, list[Shipment]]


@dataclass(frozen=True)
class Instructions:
    """Plain sentences, for just the teams and DCs whose work changes."""

    teams: dict[str, list[str]]
    dcs: dict[str, list[str]]


def instructions(told: Situation, latest: Situation) -> Instructions:
    """`told` is the plan that people hold, as it stood when they were given it."""
    start, ledger = latest.scenario.settings.start, latest.ledger
    since = min(told, latest, key=lambda situation: situation.now)
    teams, dcs = {}, {}
    for team in dict.fromkeys(t.name for s in (latest, told) for t in s.scenario.teams):
        old, new = (
            [v for v in s.plan.visits if v.team == team and not since.is_past(v.start)]
            for s in (told, latest)
        )
        if team not in ledger.lost_teams:
            teams[team] = [*_stops(old, new, latest), *_team_times(old, new, start)]
            teams[team] += _deliveries(told, latest, old, new)
    before, after = _to_send(told, latest, since)
    for dc in (dc.name for dc in latest.scenario.dcs if dc.name not in ledger.closed_dcs):
        dcs[dc] = list(_loads(_by_hospital(before, dc), _by_hospital(after, dc), start))
    return Instructions(*({name: told for name, told in p.items() if told} for p in (teams, dcs)))


def _stops(old: list[Visit], new: list[Visit], latest: Situation) -> Iterator[str]:
    before, after = ([visit.hospital for visit in visits] for visits in (old, new))
    others = {visit.hospital: f"{visit.team} goes" for visit in latest.plan.visits}
    others |= dict.fromkeys(latest.plan.unserved, "not served")
    for name in (name for name in before if name not in after):
        yield f"Leave out {name} ({others.get(name, 'cancelled')})."
    for place, visit in enumerate(new):
        if visit.hospital not in before:
            where = f"after {after[place - 1]}" if place else "as the next stop"
            when = clock(visit.start, latest.scenario.settings.start)
            yield f"Add {visit.hospital} {where}, starting {when}."
    if [name for name in before if name in after] != [name for name in after if name in before]:
        yield f"New order: {', '.join(after)}."


def _team_times(old: list[Visit], new: list[Visit], start: datetime | None) -> Iterator[str]:
    were = {visit.hospital: visit for visit in old}
    pairs = [(were[visit.hospital], visit) for visit in new if visit.hospital in were]
    moved = {v.hospital: (was.start, v.start) for was, v in pairs}
    told = list(_retimed(moved, "Start at {}", "stops start", start))
    yield from told
    for was, visit in pairs if not told else ():
        if abs(visit.departure - was.departure) >= LEAST_HOURS:
            yield f"Leave for {visit.hospital} at {clock(visit.departure, start)}."
        elif abs(visit.finish - was.finish) >= LEAST_HOURS:
            yield f"Finish at {visit.hospital} by {clock(visit.finish, start)}."


def _deliveries(
    told: Situation, latest: Situation, old: list[Visit], new: list[Visit]
) -> Iterator[str]:
    """A team's sheet says what will be waiting for it, and by when it is due."""
    kept = {visit.hospital: visit.due for visit in old}
    for visit in (visit for visit in new if visit.hospital in kept):
        name = visit.hospital
        if (needs := latest.scenario.needs(name)) != told.scenario.needs(name):
            yield f"{name} now gets {in_words(needs) if needs else 'no supplies'}."
        if visit.due != kept[name]:
            due = f"is now due {clock(visit.due, latest.scenario.settings.start)}"
            yield f"{name} {due if visit.due < math.inf else 'now has no due time'}."


def _to_send(told: Situation, latest: Situation, since: Situation) -> Iterator[list[Shipment]]:
    """The shipments of each plan, less those that have left as both had it."""

    def trip(shipment: Shipment) -> tuple[str, str, float]:
        return shipment.dc, shipment.hospital, shipment.departure

    old, new = (
        [*s.plan.shipments, *s.ledger.parked, *s.ledger.written_off] for s in (told, latest)
    )
    gone = {trip(s) for s in old if latest.is_past(s.departure)}.intersection(map(trip, new))
    for shipments in (old, new):
        yield [s for s in shipments if not since.is_past(s.departure) and trip(s) not in gone]


def _by_hospital(shipments: list[Shipment], dc: str) -> _Loads:
    loads: _Loads = {}
    for shipment in sorted((s for s in shipments if s.dc == dc), key=lambda s: s.departure):
        loads.setdefault(shipment.hospital, []).append(shipment)
    return loads


def _loads(old: _Loads, new: _Loads, start: datetime | None) -> Iterator[str]:
    if dropped := [name for name in old if name not in new]:
        yield f"Send nothing more to {listed(dropped)}."
    moved, repacked = {}, []
    for name, load in new.items():
        send = f"{_amounts(load)} to {name}, leaving {clock(load[0].departure, start)}"
        if name not in old:
            yield f"Also send {send}."
        elif _amounts(load) != _amounts(old[name]):
            yield f"Send {send}. It was {_amounts(old[name])}."
        else:
            moved[name] = old[name][0].departure, load[0].departure
            repacked += [name] * (_batches(load) != _batches(old[name]))
    yield from _retimed(moved, "Send to {}", "trips leave", start)
    if repacked:
        yield f"Take from other batches for {some_names(repacked, 3)}."


def _retimed(
    times: dict[str, tuple[float, float]], action: str, others: str, start: datetime | None
) -> Iterator[str]:
    """The first few that move by name, and the others in one sentence."""
    shifts = {
        name: new - old for name, (old, new) in times.items() if abs(new - old) >= LEAST_HOURS
    }
    names = list(shifts)
    named = names if len(names) <= NAMED + 1 else names[:NAMED]
    for name in named:
        way, when = "later" if shifts[name] > 0 else "sooner", clock(times[name][1], start)
        yield f"{action.format(name)}: {when}, {hours(abs(shifts[name]))} {way}."
    if rest := [shifts[name] for name in names[len(named) :]]:
        ways = ((-min(rest), "sooner"), (max(rest), "later"))
        spans = " or ".join(f"{hours(most)} {way}" for most, way in ways if most > 0)
        yield f"{len(rest):,} more {others} up to {spans}."


def _amounts(load: list[Shipment]) -> str:
    totals: defaultdict[str, float] = defaultdict(float)
    for shipment in load:
        totals[shipment.item or ""] += shipment.quantity
    return in_words({item or None: round(totals[item], 4) for item in sorted(totals)})


def _batches(load: list[Shipment]) -> dict[tuple[str, str | None], float]:
    totals: defaultdict[tuple[str, str | None], float] = defaultdict(float)
    for shipment in load:
        totals[shipment.batch, shipment.item] += shipment.quantity
    return {batch: round(amount, 4) for batch, amount in totals.items()}
