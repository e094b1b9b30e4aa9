"""A plan as self-contained HTML to print: a page for each team, or for each DC."""

from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from solver.files.summary import clock_time
from solver.model.entities import Site
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import clock, hours, number

_TEMPLATES = Environment(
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
) -> str:
    """A draft for each named team, laid out after the ICS 204 assignment list."""
    sheets = [
        (team, [visit for visit in plan.visits if visit.team == team.name])
        for team in scenario.teams
        if team.name in teams
    ]
    sources: dict[str, dict[str, None]] = {visit.hospital: {} for visit in plan.visits}
    for shipment in plan.shipments:
        sources[shipment.hospital][shipment.dc] = None
    about = {"title": title, "out_of_date": out_of_date, "unserved": set(plan.unserved)}
    return _render("assignments.html", scenario, sheets=sheets, sources=sources, **about)


def dispatch_lists(
    scenario: Scenario, plan: Plan, dcs: Collection[str], *, title: str, out_of_date: bool = False
) -> str:
    """What each named DC receives, and what it sends out, in order of departure."""
    batches = sorted(scenario.batches, key=lambda batch: batch.arrival)
    shipments = sorted(plan.shipments, key=lambda shipment: shipment.departure)
    sheets = [
        (dc, [b for b in batches if b.dc == dc.name], [s for s in shipments if s.dc == dc.name])
        for dc in scenario.dcs
        if dc.name in dcs
    ]
    teams = {visit.hospital: visit.team for visit in plan.visits}
    about = {"title": title, "out_of_date": out_of_date}
    return _render("dispatch.html", scenario, sheets=sheets, teams=teams, **about)


def _render(template: str, scenario: Scenario, **values: Any) -> str:
    start = scenario.settings.start
    return _TEMPLATES.get_template(template).render(
        sites=scenario.sites,
        when=partial(clock, start=start),
        brief=partial(_brief, scenario),
        hours=hours,
        amount=partial(number, decimals=2),
        position=_position,
        **values,
    )


def _brief(scenario: Scenario, hour: float) -> str:
    """A time for a narrow column."""
    moment = clock_time(scenario, hour)
    return f"{moment.day} {moment:%b %H:%M}" if moment else f"hour {hour:z,.2f}"


def _position(site: Site) -> str:
    east, north = site.position
    return f"x {east:g}, y {north:g}" if site.lat is None else f"{north:.4f}, {east:.4f}"
