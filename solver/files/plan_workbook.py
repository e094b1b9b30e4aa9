"""A plan as a workbook that a planner can print and hand out."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from solver.analysis.explain import Explanation, explain
from solver.files.summary import clock_time, cover, proof
from solver.files.xlsx_writer import Sheet, workbook_bytes
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.model.wording import some_names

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
    rows: list[tuple[str, Any]] = [
        ("Scenario", scenario.name),
        ("Hospitals unserved", len(plan.unserved) or None),
        ("Not served", some_names(plan.unserved) or None),
        ("To serve them", cover(scenario) if plan.unserved else None),
        *(("Note", note) for note in result.notes),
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
        ("Last service ends", clock_time(scenario, finish) or f"Hour {finish:,.2f}"),
        ("Units shipped", round(sum(shipment.quantity for shipment in plan.shipments), 2)),
        ("Method", result.method),
        ("Solve time (s)", round(result.seconds, 3)),
    ]
    return Sheet("Summary", ["Item", "Value"], [r for r in rows if r[1] is not None], prose=True)


def _unserved(scenario: Scenario, result: Result) -> Iterator[Sheet]:
    if names := set(result.plan.unserved):
        rows = [[h.name, h.weight, h.demand] for h in scenario.hospitals if h.name in names]
        yield Sheet("Unserved", ["Hospital", "Weight", "Units needed"], rows)


def _why(explanation: Explanation) -> Iterator[Sheet]:
    rows = [
        [v.hospital, v.tardiness, d.supply_hours, d.other_hours, explanation.sentences[v.hospital]]
        for d in explanation.delays
        for v in [d.visit]
    ]
    figures = ["Late (h)", "Unlimited supplies would remove (h)", "They would leave (h)"]
    if rows:
        formats = dict.fromkeys(figures, _TWO_PLACES)
        yield Sheet("Why late", ["Hospital", *figures, "Why"], rows, formats, prose=True)


def _visits(scenario: Scenario, result: Result) -> Sheet:
    stops = {name: n for route in result.plan.routes.values() for n, name in enumerate(route, 1)}
    rows = [
        [
            *(v.team, stops[v.hospital], v.hospital),
            *_times(scenario, v.departure, v.arrival, v.start, v.finish, v.due),
            *(max(0.0, v.wait), v.tardiness if v.late else 0.0),
        ]
        for v in result.plan.visits
    ]
    times = _time_headings(scenario, "Sets out", "Arrives", "Starts", "Finishes", "Due")
    headings = ["Team", "Stop", "Hospital", *times, "Waits (h)", "Late (h)"]
    late = frozenset(row for row, visit in enumerate(result.plan.visits) if visit.late)
    return Sheet("Visits", headings, rows, dict.fromkeys(headings[3:], _TWO_PLACES), marked=late)


def _shipments(scenario: Scenario, result: Result) -> Sheet:
    rows = [
        [s.dc, s.batch, s.hospital, s.quantity, *_times(scenario, s.departure, s.arrival)]
        for s in sorted(result.plan.shipments, key=lambda s: (s.dc, s.departure))
    ]
    headings = ["DC", "Batch", "Hospital", "Units", *_time_headings(scenario, "Leaves", "Arrives")]
    return Sheet("Shipments", headings, rows, dict.fromkeys(headings[3:], _TWO_PLACES))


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


def _times(scenario: Scenario, *hours: float) -> list[datetime | float]:
    return [clock_time(scenario, hour) or hour for hour in hours]


def _time_headings(scenario: Scenario, *headings: str) -> list[str]:
    return [heading if scenario.settings.start else f"{heading} (hour)" for heading in headings]
