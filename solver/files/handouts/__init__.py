"""A plan as self-contained HTML to print: a page for each team and shift, or for each DC."""

import math
from collections import defaultdict
from collections.abc import Collection
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from solver.analysis.duty import duties
from solver.analysis.trucks import truck_hours, truck_trips, trucks_at_once
from solver.files.handouts.sheets import Sheet, team_sheets
from solver.files.summary import clock_time
from solver.model.entities import Site
from solver.model.plan import TIME_TOLERANCE, Plan
from solver.model.scenario import Amounts, Scenario
from solver.model.wording import clock, counted, hours, item_name, number, some_names

TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def assignment_sheets(
    scenario: Scenario,
    plan: Plan,
    teams: Collection[str],
    *,
    title: str,
    out_of_date: bool = False,
    since: float | None = None,
) -> str:
    """A draft for each named team and each of its shifts, after the ICS 204 assignment list.

    With `since`, they replace earlier sheets, and work that is finished by then is left out.
    """
    revised, since = since is not None, since or 0.0
    found, sheets = duties(scenario, plan), []
    for team in (team for team in scenario.teams if team.name in teams):
        own = team_sheets(team, found[team.name], since) if team.name in found else []
        sheets += own or [Sheet(team, max(since, team.release), math.inf)]
    sources: dict[str, dict[str, None]] = {visit.hospital: {} for visit in plan.visits}
    for shipment in plan.shipments:
        sources[shipment.hospital][shipment.dc] = None
    about = {"title": title, "out_of_date": out_of_date, "unserved": set(plan.unserved)}
    about |= {"sources": sources, "duties": found, "since": since, "revised": revised}
    return _render("assignments.html", scenario, sheets=sheets, **about)


def dispatch_lists(
    scenario: Scenario,
    plan: Plan,
    dcs: Collection[str],
    *,
    title: str,
    out_of_date: bool = False,
    since: float | None = None,
) -> str:
    """What each named DC receives, and its trucks' trips in order of departure.

    With `since`, they replace earlier lists, without the trips and batches that are gone by then.
    """
    revised, since = since is not None, since or 0.0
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
    about |= {"trucks": trucks_at_once(trips), "truck_hours": truck_hours}
    about |= {"since": since, "revised": revised}
    return _render("dispatch.html", scenario, sheets=sheets, **about)


def _render(template: str, scenario: Scenario, **values: Any) -> str:
    start = scenario.settings.start
    return TEMPLATES.get_template(template).render(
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
        blocks=_blocks(scenario),
        **values,
    )


def _brief(scenario: Scenario, hour: float) -> str:
    """A time for a narrow column."""
    moment = clock_time(scenario, hour)
    return f"{moment.day} {moment:%b %H:%M}" if moment else f"hour {hour:z,.2f}"


def _blocks(scenario: Scenario) -> str:
    """The plan's times are for the ways round these, so a driver has to know of them."""
    places = []
    for block in scenario.blocks:
        east, north = map(fmean, zip(*block.corners, strict=True))
        places.append(f"{block.name} ({north:.4f}, {east:.4f})")
    return some_names(places)


def _position(site: Site) -> str:
    east, north = site.position
    return f"x {east:g}, y {north:g}" if site.lat is None else f"{north:.4f}, {east:.4f}"
