"""News of roads. A trip that has begun keeps its times."""

import math
from collections.abc import Sequence

from solver.model.entities import TravelTime
from solver.model.situation import Situation
from solver.model.travel import Travel
from solver.model.wording import counted, hours
from solver.replanning.amend.common import Amended
from solver.replanning.injects import Inject


def road_slowed(now: Situation, inject: Inject) -> Amended:
    trips = _both_ways(now.travel, inject)
    if all(trip.hours == math.inf for trip in trips):
        return now, ["No effect: that road is closed."]
    slowed = [trip.replace(hours=trip.hours + inject.value) for trip in trips]
    return with_trips(now, slowed), _if_unused(now, inject)


def road_closed(now: Situation, inject: Inject) -> Amended:
    trips = _both_ways(now.travel, inject)
    if all(trip.hours == math.inf for trip in trips):
        return now, ["No effect: that road is closed already."]
    return with_trips(now, [t.replace(hours=math.inf) for t in trips]), _if_unused(now, inject)


def road_opened(now: Situation, inject: Inject) -> Amended:
    """It takes the hours that it took before it closed, or else those that its length gives."""
    closed = {
        (t.origin, t.destination) for t in _both_ways(now.travel, inject) if t.hours == math.inf
    }
    if not closed:
        return now, ["No effect: that road is open."]
    before = Travel(now.world.replace(travel_times=now.ledger.before_closing))
    trips = [t for t in _both_ways(before, inject) if (t.origin, t.destination) in closed]
    known = any((t.origin, t.destination) in closed for t in now.ledger.before_closing)
    guess = f"It is taken to need {hours(trips[0].hours)}, going by the distance."
    return with_trips(now, trips), [] if known else [guess]


def road_blocked(now: Situation, inject: Inject) -> Amended:
    names = {block.name for block in inject.blocks}
    blocks = [*(block for block in now.scenario.blocks if block.name not in names), *inject.blocks]
    closed = sum(trip.hours == math.inf for trip in inject.trips)
    notice = f"It changes {counted(len(inject.trips), 'trip')}, counting each way."
    notice = notice if inject.trips else "No trip takes longer."
    notices = [f"{notice} Closed: {closed:,}." if closed else notice]
    return with_trips(now, inject.trips).amending(blocks=blocks), notices


def with_trips(now: Situation, trips: Sequence[TravelTime]) -> Situation:
    """Give these trips their new hours. Those of a site that was never added are passed over."""
    sites, ledger = now.world.sites, now.ledger
    new = {
        (t.origin, t.destination): t for t in trips if t.origin in sites and t.destination in sites
    }
    if not new:
        return now
    closing = [pair for pair, trip in new.items() if trip.hours == math.inf]
    were = {(t.origin, t.destination): t for t in ledger.before_closing}
    for pair, was in zip(closing, now.travel.trips(closing), strict=True):
        were |= {pair: TravelTime(*pair, was)} if was < math.inf else {}
    roads = [t for t in now.world.travel_times if (t.origin, t.destination) not in new]
    roads += new.values()
    # A team may still have to leave a cancelled site, whose roads are kept in the ledger.
    cancelled = {site.name for site in ledger.cancelled}
    return now.amending(
        travel_times=[t for t in roads if cancelled.isdisjoint((t.origin, t.destination))]
    ).noting(
        cancelled_roads=tuple(t for t in roads if cancelled & {t.origin, t.destination}),
        before_closing=tuple(were.values()),
    )


def _both_ways(travel: Travel, inject: Inject) -> list[TravelTime]:
    pairs = [(inject.target, inject.to), (inject.to, inject.target)]
    return [TravelTime(*pair, time) for pair, time in zip(pairs, travel.trips(pairs), strict=True)]


def _if_unused(now: Situation, inject: Inject) -> list[str]:
    ends = {inject.target, inject.to}
    ahead = {h.name for h in now.scenario.hospitals if h.name not in now.started}
    cancelled = {site.name for site in now.ledger.cancelled} & ends
    if ahead & ends and cancelled <= {where.site for where in now.whereabouts.values()}:
        return []
    return [
        f"Too late to matter: nothing more will travel between {inject.target} and {inject.to}."
    ]
