"""What each kind of inject does to the scenario. Planning the rest comes afterwards."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from solver.model.entities import Batch, Hospital, Team, TravelTime
from solver.model.situation import Situation
from solver.model.wording import units
from solver.replanning.injects import MESSAGE, Inject, name_faults

Amended = tuple[Situation, list[str]]
_NOISE = 1e-9


class _NoEffectError(Exception):
    """The inject changes nothing, and the message says why."""


def amend(situation: Situation, inject: Inject) -> Amended:
    """Move to the inject's time and apply it. Also gives notices, as plain sentences."""
    situation = situation.at(inject.time)
    if inject.type == MESSAGE:
        return situation, []
    # The inject that would have added the target may have been skipped.
    if fault := next(name_faults(situation.world, [inject]), None):
        return situation, [f"No effect. {fault.problem}"]
    ledger = situation.ledger
    gone = dict.fromkeys((site.name for site in ledger.cancelled), "has cancelled its order")
    gone |= dict.fromkeys(ledger.lost_teams, "is lost")
    gone |= dict.fromkeys(ledger.closed_dcs, "is closed")
    try:
        if inject.target in gone and not inject.type.startswith(("batch", "road")):
            raise _NoEffectError(f"{inject.target} {gone[inject.target]}")
        return _EFFECTS[inject.type](situation, inject)
    except _NoEffectError as reason:
        return situation, [f"Too late, so it has no effect: {reason}."]


def _batch_delayed(now: Situation, inject: Inject) -> Amended:
    batch = _named(now.scenario.batches, inject.target)
    if now.is_past(batch.arrival):
        raise _NoEffectError(f"{batch.name} has already arrived")
    return _change(now, "batches", batch.name, arrival=batch.arrival + inject.value), []


def _batch_cut(now: Situation, inject: Inject) -> Amended:
    """A lost batch is one that is cut to nothing."""
    batch, sent = _named(now.scenario.batches, inject.target), _sent_from(now, inject.target)
    # What was written off has left the batch's quantity, but was a part of what it brought.
    wanted = inject.value - sum(s.quantity for s in now.ledger.written_off if s.batch == batch.name)
    if wanted >= batch.quantity:
        return now, [f"No effect: {batch.name} holds no more than that."]
    if sent >= batch.quantity - _NOISE:
        raise _NoEffectError(f"nothing of {batch.name} is left at its DC")
    notices = [f"{units(sent)} of {batch.name} had left, and still arrive."] * (
        sent > max(0, wanted)
    )
    return _change(now, "batches", batch.name, quantity=max(sent, wanted)), notices


def _batch_added(now: Situation, inject: Inject) -> Amended:
    assert isinstance(inject.added, Batch)
    batch = inject.added.replace(arrival=max(inject.added.arrival, now.now))
    notices = []
    if batch.dc in now.ledger.closed_dcs:
        batch, notices = batch.replace(quantity=0), [f"{batch.dc} is closed: {batch.name} is lost."]
    return now.amending(batches=(*now.scenario.batches, batch)), notices


def _demand_changed(now: Situation, inject: Inject) -> Amended:
    _require_waiting(now, inject.target)
    now, notices = _write_off(now, inject.target, keep=inject.value)
    return _change(now, "hospitals", inject.target, demand=inject.value), notices


def _due_changed(now: Situation, inject: Inject) -> Amended:
    _require_waiting(now, inject.target)
    return _change(now, "hospitals", inject.target, due=inject.value), []


def _order_cancelled(now: Situation, inject: Inject) -> Amended:
    name = inject.target
    _require_waiting(now, name)
    now, notices = _write_off(now, name, keep=0)
    scenario, ledger = now.scenario, now.ledger
    legs = [where.leg for where in now.whereabouts.values() if where.leg and where.leg.site == name]
    notices += [f"{leg.team} had set out for {name}, and goes on from there." for leg in legs]
    roads = [road for road in scenario.travel_times if name in (road.origin, road.destination)]
    now = now.noting(
        cancelled=(*ledger.cancelled, _named(scenario.hospitals, name)),
        cancelled_roads=(*ledger.cancelled_roads, *roads),
    )
    return now.amending(
        hospitals=[hospital for hospital in scenario.hospitals if hospital.name != name],
        teams=[t.replace(route=[stop for stop in t.route if stop != name]) for t in scenario.teams],
        travel_times=[r for r in scenario.travel_times if name not in (r.origin, r.destination)],
    ), notices


def _hospital_added(now: Situation, inject: Inject) -> Amended:
    assert isinstance(inject.added, Hospital)
    now = now.amending(hospitals=(*now.scenario.hospitals, inject.added))
    if not inject.team:
        return now, []
    if inject.team in now.ledger.lost_teams:
        return now, [f"{inject.team} is lost, so {inject.target} has no team yet."]
    route = list(_named(now.scenario.teams, inject.team).route)
    behind = {*now.started, now.whereabouts[inject.team].site}
    earliest = max((place for place, stop in enumerate(route, 1) if stop in behind), default=0)
    wanted = len(route) if inject.stop is None else math.ceil(inject.stop) - 1
    route.insert(max(earliest, wanted), inject.target)
    notice = f"Too late for that stop: {inject.target} comes as early as it still can."
    return _change(now, "teams", inject.team, route=route), [notice] * (wanted < earliest)


def _team_delayed(now: Situation, inject: Inject) -> Amended:
    name, where = inject.target, now.whereabouts[inject.target]
    if where.site == name:
        return _change(now, "teams", name, release=where.free + inject.value), []
    return now.noting(holds={**now.ledger.holds, name: where.free + inject.value}), []


def _team_lost(now: Situation, inject: Inject) -> Amended:
    team = _named(now.scenario.teams, inject.target)
    done = [name for name in team.route if name in now.started]
    freed = set(team.route) - set(done)
    hospitals = [h.replace(locked=False) if h.name in freed else h for h in now.scenario.hospitals]
    notices = [
        f"{team.name} first finishes at {name}."
        for name in done
        if now.started[name].finish > now.now
    ]
    now = _change(now.amending(hospitals=hospitals), "teams", team.name, route=done, locked=True)
    return now.noting(lost_teams=(*now.ledger.lost_teams, team.name)), notices


def _team_added(now: Situation, inject: Inject) -> Amended:
    assert isinstance(inject.added, Team)
    team = inject.added.replace(release=max(inject.added.release, now.now))
    return now.amending(teams=(*now.scenario.teams, team)), []


def _dc_closed(now: Situation, inject: Inject) -> Amended:
    before = now.scenario.batches
    batches = [
        b.replace(quantity=_sent_from(now, b.name)) if b.dc == inject.target else b for b in before
    ]
    lost = round(sum(b.quantity for b in before) - sum(b.quantity for b in batches), 9)
    notice = f"Lost with {inject.target}: {units(lost)}, in stock or still to come."
    if lost <= 0:
        notice = f"Too late to matter: {inject.target} had nothing left to send."
    closed = (*now.ledger.closed_dcs, inject.target)
    return now.amending(batches=batches).noting(closed_dcs=closed), [notice]


def _road_slowed(now: Situation, inject: Inject) -> Amended:
    pairs = [(inject.target, inject.to), (inject.to, inject.target)]
    # A team may still have to leave a cancelled site, whose roads are kept in the ledger.
    cancelled = {site.name for site in now.ledger.cancelled} & set(pairs[0])
    known = now.ledger.cancelled_roads if cancelled else now.scenario.travel_times
    roads = [r for r in known if (r.origin, r.destination) not in pairs]
    for pair, hours in zip(pairs, now.travel.trips(pairs), strict=True):
        roads.append(TravelTime(*pair, hours + inject.value))
    ahead = {h.name for h in now.scenario.hospitals if h.name not in now.started}
    notice = (
        f"Too late to matter: nothing more will travel between {inject.target} and {inject.to}."
    )
    matters = ahead & set(pairs[0]) and cancelled <= {
        where.site for where in now.whereabouts.values()
    }
    now = (
        now.noting(cancelled_roads=tuple(roads)) if cancelled else now.amending(travel_times=roads)
    )
    return now, [] if matters else [notice]


def _write_off(now: Situation, hospital: str, keep: float) -> Amended:
    """Of the stock that has left for a hospital, keep what arrives first."""
    sent = sorted((s for s in now.sent if s.hospital == hospital), key=lambda s: s.arrival)
    kept, surplus = [], []
    for shipment in sent:
        used = min(shipment.quantity, keep)
        keep -= used
        if shipment.quantity - used <= _NOISE:
            kept.append(shipment)
            continue
        kept += [replace(shipment, quantity=used)] if used > _NOISE else []
        surplus.append(replace(shipment, quantity=shipment.quantity - used))
    if not surplus:
        return now, []
    for shipment in surplus:
        left = _named(now.scenario.batches, shipment.batch).quantity - shipment.quantity
        now = _change(now, "batches", shipment.batch, quantity=max(0.0, left))
    others = [s for s in now.plan.shipments if s.hospital != hospital]
    now = replace(now, plan=replace(now.plan, shipments=(*others, *kept))).noting(
        parked=tuple(s for s in now.ledger.parked if s.hospital != hospital),
        written_off=(*now.ledger.written_off, *surplus),
    )
    total = round(math.fsum(s.quantity for s in surplus), 9)
    return now, [f"Written off: {units(total)} that had already left for {hospital}."]


def _require_waiting(now: Situation, hospital: str) -> None:
    if hospital in now.started:
        raise _NoEffectError(f"service at {hospital} has already started")


def _sent_from(now: Situation, batch: str) -> float:
    return math.fsum(shipment.quantity for shipment in now.sent if shipment.batch == batch)


def _named(rows: Iterable[Any], name: str) -> Any:
    return next(row for row in rows if row.name == name)


def _change(now: Situation, table: str, name: str, **fields: Any) -> Situation:
    rows = getattr(now.scenario, table)
    return now.amending(**{table: [r.replace(**fields) if r.name == name else r for r in rows]})


_EFFECTS: dict[str, Callable[[Situation, Inject], Amended]] = {
    "batch_delayed": _batch_delayed,
    "batch_cut": _batch_cut,
    "batch_lost": _batch_cut,
    "batch_added": _batch_added,
    "demand_changed": _demand_changed,
    "due_changed": _due_changed,
    "order_cancelled": _order_cancelled,
    "hospital_added": _hospital_added,
    "team_delayed": _team_delayed,
    "team_lost": _team_lost,
    "team_added": _team_added,
    "dc_closed": _dc_closed,
    "road_slowed": _road_slowed,
}
