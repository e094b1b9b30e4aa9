"""How one scenario differs from another, in plain sentences."""

from collections.abc import Iterator
from typing import Any

from solver.model.entities import POSITION_KEYS, Batch, Entity
from solver.model.scenario import Scenario
from solver.model.wording import clock, counted, hours, number

NOUNS = {"batches": "Batch", "teams": "Team", "dcs": "DC", "hospitals": "Hospital"}
WORDS = {
    "weight": "priority",
    "service_time": "service time",
    "quantity": "units",
    "dc": "DC",
    "release": "ready to leave",
}
MOMENTS = ("arrival", "release", "due")


def changes(old: Scenario, new: Scenario) -> list[str]:
    found = [f"Settings: {text}." for text in _fields(old, new, old.settings, new.settings)]
    for table, noun in NOUNS.items():
        before, after = ({row.name: row for row in getattr(s, table)} for s in (old, new))
        found += [
            f'{noun} "{n}" is added{_about(new, after[n])}.' for n in after if n not in before
        ]
        found += [f'{noun} "{name}" is removed.' for name in before if name not in after]
        for name in (name for name in after if name in before):
            if texts := list(dict.fromkeys(_fields(old, new, before[name], after[name]))):
                found.append(f"{name}: {'; '.join(texts)}.")
    return found + ["The listed travel times differ."] * (old.travel_times != new.travel_times)


def _about(scenario: Scenario, row: Entity) -> str:
    if isinstance(row, Batch):
        arrival = _value(scenario, "arrival", row.arrival)
        return f": {counted(row.quantity, 'unit')} at {row.dc} from {arrival}"
    return ""


def _fields(old: Scenario, new: Scenario, before: Entity, after: Entity) -> Iterator[str]:
    for field in type(before).model_fields:
        was, now = getattr(before, field), getattr(after, field)
        if was == now:
            continue
        if field in POSITION_KEYS:
            yield "another position"
        elif field == "route":
            yield "another route"
        else:
            word = WORDS.get(field, field)
            yield f"{word} {_value(old, field, was)} → {_value(new, field, now)}"


def _value(scenario: Scenario, field: str, value: Any) -> str:
    if field in MOMENTS:
        return clock(value, scenario.settings.start)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return hours(value) if field == "service_time" else number(value, 2)
    return "none" if value is None else str(value)
