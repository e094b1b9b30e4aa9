"""A replanned plan's file: a plan file with a `replanning` part, so that replanning can go on."""

from typing import Any

from pydantic import TypeAdapter, ValidationError

from solver.files.plans import REPLANNING, result_from_dict, result_to_dict
from solver.model.errors import InputError, refusal
from solver.model.plan import Result
from solver.model.scenario import Scenario
from solver.model.situation import Ledger, Situation
from solver.validation.replans import check

_LEDGER = TypeAdapter(Ledger)


def situation_to_dict(situation: Situation, result: Result | None = None) -> dict[str, Any]:
    """The plan file. `result` says how the situation's plan was made."""
    result = result or Result(situation.plan, "replan", "feasible", None, 0.0)
    ledger = _LEDGER.dump_python(situation.ledger, mode="json", exclude_none=True)
    return result_to_dict(result) | {REPLANNING: ledger}


def situation_from_dict(data: Any, scenario: Scenario) -> tuple[Situation, Result]:
    """Any plan file will do. Raises `InputError` or `InvalidPlanError`."""
    result = result_from_dict(data, scenario)
    try:
        ledger = _LEDGER.validate_python(data.get(REPLANNING) or {})
        situation = Situation.of(scenario, result.plan, ledger)
        check(situation)
    except (ValidationError, KeyError, InputError):
        problem = f'The plan\'s "{REPLANNING}" part is damaged, or is for another scenario.'
        raise refusal(problem, "Give the scenario that was written with this plan.") from None
    return situation, result


def snapshot(situation: Situation) -> dict[str, Any]:
    """The plan file together with its amended scenario."""
    return {"scenario": situation.scenario.to_dict(), "plan": situation_to_dict(situation)}


def from_snapshot(data: dict[str, Any]) -> Situation:
    return situation_from_dict(data["plan"], Scenario.from_dict(data["scenario"]))[0]
