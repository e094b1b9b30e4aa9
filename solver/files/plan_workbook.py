"""A plan as a workbook that a planner can print and hand out."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from solver.analysis.duty import Duty, duties
from solver.analysis.explain import Explanation, explain
from solver.analysis.trucks import truck_trips, trucks_at_once
from solver.files.summary import clock_time, cover, driving, long_duty_warning, proof
from solver.files.xlsx_writer import Sheet, workbook_bytes
from solver.model.clocks import zone_name
from solver.model.entities import Hospital
from solver.model.plan import Result, Visit
from solver.model.scenario import Scenario
from solver.model.wording import item_name, some_names
from solver.rules.obstacles import unserved_reasons

_TWO_PLACES = "#,##0.00"


def plan_workbook(scenario: Scenario, result: Result) -> bytes:
    """Summary, the unserved, visits, shipments, lateness and why."""
    explanation = explain(scenario, result.plan)
    return workbook_bytes(
        [
            _summary(scenario, result, explanation),
            *_unserved(scenario, result),
            *(part(scenario, result) for part in (_visits, _shipments, _lateness)),
            *_why(explanation),
        ]
    )


def _summary(scenario: Scenario, result: Result, explanation: Explanation) -> Sheet:
    plan, late = result.plan, result.plan.late_visits
    finish = max((visit.finish for visit in plan.visits), default=0.0)
    team_hours, truck_hours = driving(scenario, plan)
    trucks = trucks_at_once(truck_trips(scenario, plan))
    shipped = dict.fromkeys(scenario.items, 0.0)
    for shipment in plan.shipments:
        shipped[shipment.item] += shipment.quantity
    rows: list[tuple[str, Any]] = [
        ("Scenario", scenario.name),
        ("Hospitals unserved", len(plan.unserved) or None),
        ("Not served", some_names(plan.unserved) or None),
        ("To serve them", cover(scenario) if plan.unserved else None),
        *(("Note", note) for note in result.notes),
        ("Warning", long_duty_warning(scenario, plan) or None),
        ("Hospitals served", len(plan.visits)),
        ("Hospitals late", len(late)),
        ("Worst off", f"{late[0].hospital}, {late[0].tardiness:,.2f} h late" if late else None),
        ("Total lateness (h)", round(sum(visit.tardiness for visit in late), 2)),
        ("Weighted lateness (h)", round(result.objective, 4)),
        ("Unlimited supplies would remove (weighted h)", round(explanation.supply_part, 4)),
        ("They would leave (weighted h)", round(explanation.other_part, 4)),
        ("Lateness counts", "Only the hospitals that are served" if plan.unserved else None),
        ("Routes", "Chosen by the solver" if result.routes_chosen else "As given"),
        ("How good", proof(result)),
        ("Time zero", clock_time(scenario, 0)),
        ("Time zone", zone_name(scenario.settings.start)),
        ("Last service ends", clock_time(scenario, finish) or f"Hour {finish:,.2f}"),
        *((f"Units{_of(scenario, item)} shipped", round(n, 2)) for item, n in shipped.items()),
        ("Teams drive (h)", round(team_hours, 2)),
        ("Trucks drive, one way (h)", round(truck_hours, 2)),
        *((f"Trucks needed at {dc}", count) for dc, count in trucks.items()),
        ("Method", result.method),
        ("Solve time (s)", round(result.seconds, 3)),
    ]
    return Sheet("Summary", ["Item", "Value"], [r for r in rows if r[1] is not None], prose=True)


def _unserved(scenario: Scenario, result: Result) -> Iterator[Sheet]:
    if names := set(result.plan.unserved):
        sites = [hospital for hospital in scenario.hospitals if hospital.name in names]
        reasons = unserved_reasons(scenario, result.plan)
        rows = [[h.name, h.weight, _needs(scenario, h), reasons[h.name]] for h in sites]
        yield Sheet("Unserved", ["Hospital", "Weight", "Units needed", "Why"], rows, prose=True)


def _needs(scenario: Scenario, hospital: Hospital) -> float | str:
    if scenario.items == (None,):
        return hospital.demand
    needs = scenario.needs(hospital.name).items()
    return ", ".join(f"{item_name(item)}: {units:,.10g}" for item, units in needs) or 0.0


def _of(scenario: Scenario, item: str | None) -> str:
    return "" if scenario.items == (None,) else f" of {item_name(item)}"


def _why(explanation: Explanation) -> Iterator[Sheet]:
    rows = [
        [v.hospital, v.tardiness, d.supply_hours, d.other_hours, why]
        for d in explanation.delays
        for v in [d.visit]
        for why in [" ".join((explanation.sentences[v.hospital], *explanation.details[v.hospital]))]
    ]
    figures = ["Late (h)", "Unlimited supplies would remove (h)", "They would leave (h)"]
    if rows:
        formats = dict.fromkeys(figures, _TWO_PLACES)
        yield Sheet("Why late", ["Hospital", *figures, "Why"], rows, formats, prose=True)


def _visits(scenario: Scenario, result: Result) -> Sheet:
    stops = {name: n for route in result.plan.routes.values() for n, name in enumerate(route, 1)}
    on_duty = duties(scenario, result.plan)
    rows = [
        [
            *(v.team, stops[v.hospital], v.hospital),
            *_times(scenario, v.departure, v.arrival, v.start, v.finish, v.due),
            on_duty[v.team].hours(v.arrival, v.start),
            *([_rest(on_duty[v.team], v)] if scenario.shifts else []),
            v.tardiness if v.late else 0.0,
        ]
        for v in result.plan.visits
    ]
    times = _time_headings(scenario, "Sets out", "Arrives", "Starts", "Finishes", "Due")
    rests = ["Rests before finishing (h)"] if scenario.shifts else []
    headings = ["Team", "Stop", "Hospital", *times, "Waits (h)", *rests, "Late (h)"]
    late = frozenset(row for row, visit in enumerate(result.plan.visits) if visit.late)
    return Sheet("Visits", headings, rows, dict.fromkeys(headings[3:], _TWO_PLACES), marked=late)


def _rest(duty: Duty, visit: Visit) -> float:
    """The hours off shift between setting out and finishing."""
    return round(visit.finish - visit.departure - duty.hours(visit.departure, visit.finish), 6)


def _shipments(scenario: Scenario, result: Result) -> Sheet:
    named = scenario.items != (None,)
    rows = [
        [
            *(s.dc, s.batch, s.hospital, *[item_name(s.item)] * named, s.quantity),
            *(*_times(scenario, s.departure, s.arrival), trip.truck),
        ]
        for trip in sorted(truck_trips(scenario, result.plan), key=lambda trip: trip.dc)
        for s in trip.shipments
    ]
    figures = ["Units", *_time_headings(scenario, "Leaves", "Arrives")]
    headings = ["DC", "Batch", "Hospital", *["Item"] * named, *figures, "Truck"]
    return Sheet("Shipments", headings, rows, dict.fromkeys(figures, _TWO_PLACES))


def _lateness(scenario: Scenario, result: Result) -> Sheet:
    plan, hospitals = result.plan, {hospital.name: hospital for hospital in scenario.hospitals}
    rows: list[list[Any]] = [
        [name, "Unserved", None, site.weight, *_times(scenario, site.due), None, None, None]
        for name in plan.unserved
        for site in [hospitals[name]]
    ]
    rows += [
        [
            *(v.hospital, "Late" if v.late else "On time", v.team, v.weight),
            *_times(scenario, v.due, v.finish),
            *(v.tardiness, v.weight * v.tardiness),
        ]
        for v in sorted(plan.visits, key=lambda visit: visit.due - visit.finish)
    ]
    times = _time_headings(scenario, "Due", "Finishes")
    headings = ["Hospital", "Outcome", "Team", "Weight", *times, "Late (h)", "Weighted (h)"]
    marked = frozenset(range(len(plan.unserved) + len(plan.late_visits)))
    return Sheet(
        "Lateness", headings, rows, dict.fromkeys(headings[4:], _TWO_PLACES), marked=marked
    )


def _times(scenario: Scenario, *hours: float) -> list[datetime | float | None]:
    return [None if hour == math.inf else clock_time(scenario, hour) or hour for hour in hours]


def _time_headings(scenario: Scenario, *headings: str) -> list[str]:
    return [heading if scenario.settings.start else f"{heading} (hour)" for heading in headings]
