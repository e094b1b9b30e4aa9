"""News of batches, orders and DCs."""

import math
from dataclasses import replace

from solver.model.entities import Batch, Content, Order
from solver.model.situation import Situation
from solver.model.wording import item_name, listed, units
from solver.replanning.amend.common import (
    Amended,
    TooLateError,
    change,
    named,
    require_waiting,
    unknown,
)
from solver.replanning.injects import Inject

Item = str | None
_NOISE = 1e-9


def batch_delayed(now: Situation, inject: Inject) -> Amended:
    batch = named(now.scenario.batches, inject.target)
    if now.is_past(batch.arrival):
        raise TooLateError(f"{batch.name} has already arrived")
    return change(now, "batches", batch.name, arrival=batch.arrival + inject.value), []


def batch_cut(now: Situation, inject: Inject) -> Amended:
    name, item = inject.target, inject.item or None
    holds = now.scenario.holds(name)
    if holds and item not in holds and now.scenario.contents:
        return now, [f"No effect: {name} holds no {item_name(item)}."]
    # What was written off has left the batch's quantity, but was a part of what it brought.
    gone = sum(s.quantity for s in now.ledger.written_off if (s.batch, s.item) == (name, item))
    return _cut(now, name, {item: inject.value - gone})


def batch_lost(now: Situation, inject: Inject) -> Amended:
    if not (holds := now.scenario.holds(inject.target)):
        return batch_cut(now, inject)
    return _cut(now, inject.target, dict.fromkeys(holds, 0.0))


def _cut(now: Situation, batch: str, wanted: dict[Item, float]) -> Amended:
    holds, sent = now.scenario.holds(batch), {i: _sent_from(now, batch, i) for i in wanted}
    if all(amount >= holds.get(item, 0) for item, amount in wanted.items()):
        return now, [f"No effect: {batch} holds no more than that."]
    if all(amount >= holds.get(item, 0) - _NOISE for item, amount in sent.items()):
        what = f"no {item_name(next(iter(wanted)))}" if len(holds) > len(wanted) else "nothing"
        raise TooLateError(f"{what} of {batch} is left at its DC")
    for item, amount in wanted.items():
        now = _holding(now, batch, item, max(sent[item], amount))
    left = [units(sent[item], item) for item in wanted if sent[item] > max(0, wanted[item])]
    return now, [f"{listed(left)} of {batch} had left, and still arrive."] if left else []


def batch_added(now: Situation, inject: Inject) -> Amended:
    assert isinstance(inject.added, Batch)
    batch, items = inject.added.replace(arrival=max(inject.added.arrival, now.now)), inject.items
    needed = {order.item for order in now.scenario.orders}
    notices = unknown("No hospital needs", dict(items), needed)
    if batch.dc in now.ledger.closed_dcs:
        batch, items = batch.replace(quantity=0), ()
        notices = [f"{batch.dc} is closed: {batch.name} is lost."]
    contents = [Content(batch=batch.name, item=item, quantity=amount) for item, amount in items]
    return now.adding(batches=[batch], contents=contents), notices


def demand_changed(now: Situation, inject: Inject) -> Amended:
    name, item = inject.target, inject.item or None
    require_waiting(now, name)
    now, notices = write_off(now, name, item, keep=inject.value)
    if item is None:
        return change(now, "hospitals", name, demand=inject.value), notices
    if now.scenario.needs(name).get(item, 0) == inject.value:
        return now, []
    others = [row for row in now.scenario.orders if (row.hospital, row.item) != (name, item)]
    order = Order(hospital=name, item=item, quantity=inject.value)
    return now.amending(orders=[*others, order]), notices + unheld(now, [item] * (inject.value > 0))


def dc_closed(now: Situation, inject: Inject) -> Amended:
    lost: dict[Item, float] = {}
    before = now
    for batch in (batch.name for batch in now.scenario.batches if batch.dc == inject.target):
        for item, amount in before.scenario.holds(batch).items():
            sent = _sent_from(before, batch, item)
            now, lost[item] = _holding(now, batch, item, sent), lost.get(item, 0) + amount - sent
    notice = f"Too late to matter: {inject.target} had nothing left to send."
    if parts := [units(round(amount, 9), i) for i, amount in lost.items() if round(amount, 9) > 0]:
        notice = f"Lost with {inject.target}: {listed(parts)}, in stock or still to come."
    return now.noting(closed_dcs=(*now.ledger.closed_dcs, inject.target)), [notice]


def write_off(now: Situation, hospital: str, item: Item, keep: float) -> Amended:
    """Of an item's stock that has left for a hospital, keep what arrives first."""
    own = (hospital, item)
    kept, surplus = [], []
    for shipment in sorted(now.sent, key=lambda s: s.arrival):
        if (shipment.hospital, shipment.item) != own:
            continue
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
        left = now.scenario.holds(shipment.batch).get(item, 0) - shipment.quantity
        now = _holding(now, shipment.batch, item, max(0.0, left))
    others = [s for s in now.plan.shipments if (s.hospital, s.item) != own]
    now = replace(now, plan=replace(now.plan, shipments=(*others, *kept))).noting(
        parked=tuple(s for s in now.ledger.parked if (s.hospital, s.item) != own),
        written_off=(*now.ledger.written_off, *surplus),
    )
    total = round(math.fsum(s.quantity for s in surplus), 9)
    return now, [f"Written off: {units(total, item)} that had already left for {hospital}."]


def unheld(now: Situation, items: list[str]) -> list[str]:
    return unknown("No batch holds", items, {row.item for row in now.scenario.contents})


def _sent_from(now: Situation, batch: str, item: Item) -> float:
    return math.fsum(s.quantity for s in now.sent if (s.batch, s.item) == (batch, item))


def _holding(now: Situation, batch: str, item: Item, amount: float) -> Situation:
    if item is None:
        return change(now, "batches", batch, quantity=amount)
    others = [row for row in now.scenario.contents if (row.batch, row.item) != (batch, item)]
    return now.amending(contents=[*others, Content(batch=batch, item=item, quantity=amount)])
