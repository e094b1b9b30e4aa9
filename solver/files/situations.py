"""A replanned plan's file: a plan file with a `replanning` part, so that replanning can go on."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from solver.files.cells import speller
from solver.files.json_text import json_bytes, read_json
from solver.files.plans import REPLANNING, result_from_dict, result_to_dict
from solver.files.scenarios import read_scenario, write_scenario
from solver.files.storage import StrPath, check_writable, write_files
from solver.model.entities import CLOSED
from solver.model.errors import InputError, refusal
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.model.situation import Ledger, Situation
from solver.validation.replans import check

FROZEN = "The past is frozen, so any proof holds for what was still open."
_LEDGER = TypeAdapter(Ledger)


def read_situation(scenario_path: StrPath, plan_path: StrPath) -> Situation:
    """Read a scenario file and its JSON plan, whether that has been replanned or not.

    Raises `InputError`, or `InvalidPlanError` if the plan breaks a rule of the scenario.
    """
    return situation_from_dict(read_json(plan_path), read_scenario(scenario_path))[0]


def write_situation(situation: Situation, scenario_path: StrPath, plan_path: StrPath) -> None:
    """Write the amended scenario and the JSON plan, which `relief replan` can go on from."""
    if Path(scenario_path).resolve() == Path(plan_path).resolve():
        raise refusal("The scenario and the plan would be one file.", "Give each its own name.")
    check_writable(plan_path)
    write_scenario(situation.scenario, scenario_path)
    write_files({Path(plan_path): json_bytes(situation_to_dict(situation))})


def replanned_result(situation: Situation, proved: bool, seconds: float = 0.0) -> Result:
    plan, version = situation.plan, situation.scenario.format
    result = Result(plan, "replan", "feasible", None, seconds, (FROZEN,), format=version)
    return replace(result, status="optimal", lower_bound=plan.objective) if proved else result


def situation_to_dict(situation: Situation, result: Result | None = None) -> dict[str, Any]:
    """The plan file. `result` says how the situation's plan was made."""
    ledger = _LEDGER.dump_python(situation.ledger, mode="json", exclude_none=True)
    # JSON has no infinity, so these are written as a scenario's are.
    for row, hospital in zip(ledger["cancelled"], situation.ledger.cancelled, strict=True):
        row["due"] = hospital.due if hospital.due < math.inf else None
    for row, trip in zip(ledger["cancelled_roads"], situation.ledger.cancelled_roads, strict=True):
        row["hours"] = trip.hours if trip.hours < math.inf else CLOSED
    return result_to_dict(result or replanned_result(situation, False)) | {REPLANNING: ledger}


def situation_from_dict(data: Any, scenario: Scenario) -> tuple[Situation, Result]:
    """Any plan file will do. Raises `InputError` or `InvalidPlanError`."""
    result = result_from_dict(data, scenario)
    names = {*scenario.sites, *(b.name for b in scenario.batches), *filter(None, scenario.items)}
    try:
        ledger = _LEDGER.validate_python(_respelt(data.get(REPLANNING) or {}, speller(names)))
        situation = Situation.of(scenario, result.plan, ledger)
        check(situation)
    except (ValidationError, KeyError, InputError, RecursionError):
        problem = f'The plan\'s "{REPLANNING}" part is damaged, or is for another scenario.'
        raise refusal(problem, "Give the scenario that was written with this plan.") from None
    return situation, result


def _respelt(part: Any, spell: Callable[[str], str]) -> Any:
    """With each name as the scenario has it. A Mac may store an accent apart from its letter."""
    if isinstance(part, dict):
        return {spell(key): _respelt(value, spell) for key, value in part.items()}
    if isinstance(part, list):
        return [_respelt(value, spell) for value in part]
    return spell(part) if isinstance(part, str) else part


def snapshot(situation: Situation) -> dict[str, Any]:
    """The plan file together with its amended scenario."""
    return {"scenario": situation.scenario.to_dict(), "plan": situation_to_dict(situation)}


def from_snapshot(data: dict[str, Any]) -> Situation:
    return situation_from_dict(data["plan"], Scenario.from_dict(data["scenario"]))[0]
