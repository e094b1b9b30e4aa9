"""Exercise files: a scenario, its injects and a briefing in one JSON file."""

from typing import Any

from solver.exercise.play import Exercise
from solver.files.decoding import decode
from solver.files.injects import inject_row, read_rows
from solver.files.json_text import parse_json
from solver.files.storage import check_size
from solver.model.errors import Fault, InputError, Warn, ignore, refusal
from solver.model.references import suggest
from solver.model.samples import APP_ROOT, SAMPLES
from solver.model.scenario import Scenario
from solver.model.scenario_checks import capped
from solver.replanning.injects import name_faults

FORMAT = 1
SHIPPED = ("first", "miyagi", "nepal", "new-jersey")
_PARTS = ("format", "name", "briefing", "objectives", "minutes", "scenario", "injects")


def shipped_exercise(key: str) -> Exercise:
    return parse_exercise((APP_ROOT / "data" / "exercises" / f"{key}.json").read_bytes())


def parse_exercise(data: bytes, warn: Warn = ignore) -> Exercise:
    check_size(len(data))
    faults: list[Fault] = []
    exercise = exercise_from_dict(parse_json(decode(data, warn), faults), warn)
    if faults := capped([*faults, *name_faults(exercise.scenario, exercise.injects)]):
        raise InputError(faults)
    return exercise


def exercise_from_dict(data: Any, warn: Warn = ignore) -> Exercise:
    """`scenario` is a whole scenario, or the name of a sample."""
    if not isinstance(data, dict) or "scenario" not in data:
        raise refusal("This is not an exercise: it has no scenario.", "Choose an exercise file.")
    if data.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        problem = f"The exercise has format {data['format']}, and this version reads {FORMAT}."
        raise refusal(problem, "Update Relief Planner.")
    if unknown := [key for key in data if key not in _PARTS]:
        raise refusal(f'"{unknown[0]}" is not a part of an exercise.', suggest(unknown[0], _PARTS))
    given, objectives = data["scenario"], data.get("objectives") or []
    sample = SAMPLES.get(given) if isinstance(given, str) else None
    scenario = sample.load() if sample else Scenario.from_dict(given)
    name, briefing = data.get("name") or scenario.name, data.get("briefing") or ""
    if not isinstance(objectives, list) or not all(
        isinstance(text, str) for text in (name, briefing, *objectives)
    ):
        raise refusal("The name and briefing must be text, and the objectives a list of texts.")
    if (minutes := data.get("minutes")) is not None and (type(minutes) is not int or minutes < 1):
        raise refusal("The minutes must be a whole number, such as 45.")
    injects = read_rows(data.get("injects") or [], scenario, warn)
    return Exercise(name, scenario, tuple(injects), briefing, tuple(objectives), minutes)


def exercise_to_dict(exercise: Exercise) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "name": exercise.name,
        "briefing": exercise.briefing,
        "objectives": list(exercise.objectives),
        **({"minutes": exercise.minutes} if exercise.minutes else {}),
        "injects": [inject_row(inject) for inject in exercise.injects],
        "scenario": exercise.scenario.to_dict(),
    }
