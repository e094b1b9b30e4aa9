"""Plan files."""

import dataclasses
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field, ValidationError

from solver.files.cells import speller
from solver.files.json_text import json_bytes, read_json
from solver.files.storage import StrPath, write_files
from solver.model.entities import Number
from solver.model.errors import Fault, InputError, InvalidPlanError, refusal
from solver.model.plan import Plan, Result, Shipment, Visit
from solver.model.row_checks import filled, wording
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped, format_of
from solver.model.travel import Travel
from solver.rules.network import Network
from solver.rules.timing import arrival_time, departure_time, finish_time
from solver.runtime.run import proof_margin
from solver.validation.plans import validate, validate_replanned

# The part that a replanned plan's file has besides.
REPLANNING = "replanning"


class _Visit(BaseModel):
    team: str
    hospital: str
    start: Number
    departure: Number | None = None
    arrival: Number | None = None
    finish: Number | None = None


class _Shipment(BaseModel):
    batch: str
    hospital: str
    quantity: Number
    item: str | None = None
    departure: Number | None = None
    arrival: Number | None = None


class _Replanning(BaseModel):
    now: Number = 0.0


class _PlanFile(BaseModel):
    """Only the visits are required: what is missing follows from the scenario."""

    method: str = "given"
    status: Literal["optimal", "feasible"] = "feasible"
    objective: Number | None = None
    lower_bound: Number | None = None
    seconds: Number = Field(default=0.0, ge=0)
    notes: tuple[str, ...] = ()
    routes_chosen: bool = False
    best_for_routes: bool = False
    visits: list[_Visit]
    shipments: list[_Shipment] = []
    unserved: tuple[str, ...] = ()
    replanning: _Replanning = _Replanning()


_ABOUT = [
    field.name for field in dataclasses.fields(Result) if field.name not in ("plan", "format")
]


def result_to_dict(result: Result) -> dict[str, Any]:
    """The JSON form. A visit's `departure` is when the team leaves its previous stop."""
    plan = result.plan
    head = {"format": result.format, "method": result.method, "status": result.status}
    about = {key: getattr(result, key) for key in ("objective", *_ABOUT)}
    times = ("team", "hospital", "departure", "arrival", "start", "finish", "tardiness")
    return {
        **head,
        **about,
        "notes": list(result.notes),
        "visits": [{key: getattr(visit, key) for key in times} for visit in plan.visits],
        "shipments": [filled(dataclasses.asdict(shipment)) for shipment in plan.shipments],
        "unserved": list(plan.unserved),
    }


def result_from_dict(data: object, scenario: Scenario) -> Result:
    """Rebuild a result. Raises `InputError` if it is no plan, or `InvalidPlanError`.

    Routes may differ from the scenario's, within its locks. A proof is kept only if the stated
    objective is the one that the plan has in this scenario.
    """
    file = _parse(data)
    _respell(file, scenario)
    if unknown := list(dict.fromkeys(_unknown_names(file, scenario))):
        raise InvalidPlanError("\n".join(["The plan is not for this scenario:", *unknown[:50]]))
    network = Network.of(scenario)
    replanned = isinstance(data, dict) and REPLANNING in data
    visits = tuple(_visits(file, network, replanned))
    plan = Plan(visits, tuple(_shipments(file, scenario, network.travel)), file.unserved)
    if replanned:
        validate_replanned(scenario, plan, file.replanning.now)
    else:
        validate(scenario, plan, free_routes=True, allow_shortfall=True)

    result = Result(plan, **{key: getattr(file, key) for key in _ABOUT}, format=scenario.format)
    margin = 100 * proof_margin(plan.objective)
    claims = file.status == "optimal" or file.best_for_routes or file.lower_bound
    unstated = math.inf if claims else plan.objective
    stated = unstated if file.objective is None else file.objective
    if abs(stated - plan.objective) > margin or (file.lower_bound or 0) > plan.objective + margin:
        note = "The file's objective or bound does not fit this scenario, so its proof was dropped."
        notes = (*file.notes, note)
        return Result(
            plan, file.method, "feasible", None, file.seconds, notes, format=result.format
        )
    return result


def read_plan(path: StrPath, scenario: Scenario) -> Result:
    """Read the JSON plan at `path`. `InvalidPlanError` if it breaks a rule of `scenario`."""
    return result_from_dict(read_json(path), scenario)


def write_plan(result: Result, path: StrPath) -> None:
    """Write `result` to `path` as JSON, at full precision."""
    write_files({Path(path): plan_bytes(result)})


def plan_bytes(result: Result) -> bytes:
    return json_bytes(result_to_dict(result))


def _parse(data: object) -> _PlanFile:
    if not isinstance(data, dict) or "visits" not in data:
        raise refusal("This is not a plan: it has no visits.", "Choose a plan's JSON file.")
    if format_of(data) is None:
        problem = f"The plan has format {data['format']}, and this version reads formats 1 and 2."
        raise refusal(problem, "Update Relief Planner.")
    try:
        return _PlanFile.model_validate({k: v for k, v in data.items() if v is not None})
    except ValidationError as error:
        faults = []
        for detail in error.errors():
            table, index, column, *_ = *detail["loc"], None, None
            _, problem, mend = wording(detail)
            row = index + 1 if isinstance(index, int) else None
            faults.append(Fault(problem, mend, str(table), row, None, str(column or "") or None))
        raise InputError(capped(faults)) from None


def _respell(file: _PlanFile, scenario: Scenario) -> None:
    site, batch = speller(scenario.sites), speller({batch.name for batch in scenario.batches})
    item = speller({name for name in scenario.items if name})
    for visit in file.visits:
        visit.team, visit.hospital = site(visit.team), site(visit.hospital)
    for shipment in file.shipments:
        shipment.batch, shipment.hospital = batch(shipment.batch), site(shipment.hospital)
        shipment.item = item(shipment.item) if shipment.item else None
    file.unserved = tuple(map(site, file.unserved))


def _unknown_names(file: _PlanFile, scenario: Scenario) -> Iterator[str]:
    hospitals = [v.hospital for v in file.visits] + [s.hospital for s in file.shipments]
    for kind, used, rows in (
        ("team", [visit.team for visit in file.visits], scenario.teams),
        ("hospital", hospitals, scenario.hospitals),
        ("batch", [shipment.batch for shipment in file.shipments], scenario.batches),
    ):
        known = {row.name for row in rows}
        yield from (f'There is no {kind} named "{name}".' for name in used if name not in known)


def _visits(file: _PlanFile, network: Network, replanned: bool) -> Iterator[Visit]:
    scenario, travel, shifts = network.scenario, network.travel, network.shifts
    hospitals = {hospital.name: hospital for hospital in scenario.hospitals}
    routes: dict[str, list[_Visit]] = {team.name: [] for team in scenario.teams}
    for visit in file.visits:
        routes[visit.team].append(visit)
    for number, team in enumerate(scenario.teams):
        route, free = routes[team.name], team.release
        stops = [visit.hospital for visit in route]
        legs = travel.trips(list(zip((team.name, *stops), stops, strict=False)))
        for visit, hours in zip(route, legs, strict=True):
            site = hospitals[visit.hospital]
            leaves = free if visit.departure is None else visit.departure
            # A replanned past was travelled on other roads, and stands as it is stated.
            if visit.departure is None or not replanned:
                leaves = departure_time(shifts, number, leaves, hours)
            earliest = arrival_time(shifts, number, leaves, hours)
            arrives = earliest if visit.arrival is None else visit.arrival
            free = finish_time(shifts, number, visit.start, site.service_time)
            if visit.finish is not None and visit.start < file.replanning.now:
                free = visit.finish
            times = float(leaves), float(arrives), visit.start, float(free)
            yield Visit(team.name, site.name, *times, site.due, site.weight)


def _shipments(file: _PlanFile, scenario: Scenario, travel: Travel) -> Iterator[Shipment]:
    batches = {batch.name: batch for batch in scenario.batches}
    starts = {visit.hospital: visit.start for visit in file.visits}
    trips = travel.trips([(batches[row.batch].dc, row.hospital) for row in file.shipments])
    for row, hours in zip(file.shipments, trips, strict=True):
        batch = batches[row.batch]
        latest = max(
            batch.arrival, scenario.closed_until(batch.dc), starts.get(row.hospital, 0) - hours
        )
        leaves = latest if row.departure is None else row.departure
        arrives = leaves + hours if row.arrival is None else row.arrival
        yield Shipment(batch.name, batch.dc, row.hospital, row.quantity, leaves, arrives, row.item)
