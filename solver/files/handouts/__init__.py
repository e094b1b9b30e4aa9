"""A plan as self-contained HTML to print: a page for each team and shift, or for each DC."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from solver.analysis.duty import Duty, duties
from solver.analysis.trucks import truck_hours, truck_trips, trucks_at_once
from solver.files.summary import clock_time
from solver.model.entities import Site, Team
from solver.model.plan import TIME_TOLERANCE, Plan, Visit
from solver.model.scenario import Amounts, Scenario
from solver.model.wording import clock, counted, hours, item_name, number

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class _Sheet:
    """A team's work from `begin` to `end`, by stop number. `shift` is None if it never rests."""

    team: Team
    begin: float
    end: float
    stops: dict[int, Visit] = field(default_factory=dict)
    shift: int | None = None
    shifts: int = 1
    # Where the team is before and after, and when it next drives or works.
    before: str = ""
    after: str = ""
    resumes: float | None = None


def assignment_sheets(
    scenario: Scenario,
    plan: Plan,
    teams: Collection[str],
    *,
    title: str,
    out_of_date: bool = False,
    since: float = 0.0,
) -> str:
    """A draft for each named team and each of its shifts, after the ICS 204 assignment list.

    Work that is finished before `since` is left out.
    """
    found, sheets = duties(scenario, plan), []
    for team in (team for team in scenario.teams if team.name in teams):
        own = _sheets(team, found[team.name], since) if team.name in found else []
        sheets += own or [_Sheet(team, max(since, team.release), math.inf)]
    sources: dict[str, dict[str, None]] = {visit.hospital: {} for visit in plan.visits}
    for shipment in plan.shipments:
        sources[shipment.hospital][shipment.dc] = None
    about = {"title": title, "out_of_date": out_of_date, "unserved": set(plan.unserved)}
    about |= {"sources": sources, "duties": found}
    return _render("assignments.html", scenario, sheets=sheets, **about)


def dispatch_lists(
    scenario: Scenario,
    plan: Plan,
    dcs: Collection[str],
    *,
    title: str,
    out_of_date: bool = False,
    since: float = 0.0,
) -> str:
    """What each named DC receives, and its trucks' trips in order of departure.

    Trips that leave before `since` are left out, and so are batches that are used up by then.
    """
    trips = [
        trip for trip in truck_trips(scenario, plan) if trip.departure >= since - TIME_TOLERANCE
    ]
    sent: defaultdict[str, Amounts] = defaultdict(lambda: defaultdict(float))
    for shipment in (shipment for trip in trips for shipment in trip.shipments):
        sent[shipment.batch][shipment.item] += shipment.quantity
    batches = [b for b in scenario.batches if b.arrival >= since - TIME_TOLERANCE or b.name in sent]
    batches.sort(key=lambda batch: batch.arrival)
    sheets = [
        (dc, [b for b in batches if b.dc == dc.name], [t for t in trips if t.dc == dc.name])
        for dc in scenario.dcs
        if dc.name in dcs
    ]
    teams = {visit.hospital: visit.team for visit in plan.visits}
    about = {"title": title, "out_of_date": out_of_date, "teams": teams, "sent": sent}
    about |= {"trucks": trucks_at_once(trips), "truck_hours": truck_hours, "since": since}
    return _render("dispatch.html", scenario, sheets=sheets, **about)


def _sheets(team: Team, duty: Duty, since: float) -> list[_Sheet]:
    """One for each shift in which the team drives or works, from `since` on."""
    stops = {
        n: visit for n, visit in enumerate(duty.visits, 1) if visit.finish >= since - TIME_TOLERANCE
    }
    if duty.shifts[0][1] == math.inf:
        begin = max(since, team.release)
        return [_Sheet(team, begin, duty.visits[-1].finish, stops)] if stops else []
    busy = [
        (opens, closes, work)
        for opens, closes in duty.shifts
        if (work := {n: v for n, v in enumerate(duty.visits, 1) if _busy(v, opens, closes)})
    ]
    sheets = [
        _Sheet(
            team,
            max(opens, since, team.release),
            closes,
            {number: visit for number, visit in work.items() if number in stops},
            place,
            len(busy),
            _place(duty, opens),
            _place(duty, closes),
            busy[place][0] if place < len(busy) else None,
        )
        for place, (opens, closes, work) in enumerate(busy, 1)
    ]
    return [sheet for sheet in sheets if sheet.stops and sheet.end >= since]


def _busy(visit: Visit, opens: float, closes: float) -> bool:
    """Whether some of the visit's trip or work falls in a shift. Work may take no time."""
    periods = (visit.departure, visit.arrival), (visit.start, visit.finish)
    instant = (
        visit.start == visit.finish
        and opens - TIME_TOLERANCE <= visit.start <= closes + TIME_TOLERANCE
    )
    return instant or any(
        min(closes, last) - max(opens, first) > TIME_TOLERANCE for first, last in periods
    )


def _place(duty: Duty, hour: float) -> str:
    """Where a team is while it rests, at the beginning or end of a shift."""
    left = [visit for visit in duty.visits if visit.departure < hour - TIME_TOLERANCE]
    if not left:
        return "at the staging area"
    there = left[-1].arrival <= hour + TIME_TOLERANCE
    return f"{'at' if there else 'on the way to'} {left[-1].hospital}"


def _render(template: str, scenario: Scenario, **values: Any) -> str:
    start = scenario.settings.start
    return _TEMPLATES.get_template(template).render(
        scenario=scenario,
        itemised=scenario.items != (None,),
        when=partial(clock, start=start),
        brief=partial(_brief, scenario),
        hours=hours,
        counted=counted,
        amount=partial(number, decimals=2),
        item_name=item_name,
        position=_position,
        never=math.inf,
        **values,
    )


def _brief(scenario: Scenario, hour: float) -> str:
    """A time for a narrow column."""
    moment = clock_time(scenario, hour)
    return f"{moment.day} {moment:%b %H:%M}" if moment else f"hour {hour:z,.2f}"


def _position(site: Site) -> str:
    east, north = site.position
    return f"x {east:g}, y {north:g}" if site.lat is None else f"{north:.4f}, {east:.4f}"
