"""How one scenario differs from another, in plain sentences."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from solver.model.clocks import time_of_day, zone_name
from solver.model.entities import POSITION_KEYS, Batch, Entity, Hospital, Team
from solver.model.scenario import Scenario
from solver.model.wording import clock, hours, listed, number, some_names, units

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
            texts = list(dict.fromkeys(_fields(old, new, before[name], after[name])))
            was, now = _rules(old, before[name], name), _rules(new, after[name], name)
            texts += [
                f"{rule} {was.get(rule, 'none')} → {now.get(rule, 'none')}"
                for rule in was | now
                if was.get(rule) != now.get(rule)
            ]
            if texts:
                found.append(f"{name}: {'; '.join(texts)}.")
    return [*found, *_shifts(old, new), *_trips(old, new)]


def _rules(scenario: Scenario, row: Entity, name: str) -> dict[str, str]:
    """What the tables of rules say of a site or batch, by the words for it."""
    if isinstance(row, Batch):
        return {item: units(n) for item, n in scenario.holds(name).items() if item}
    needs = scenario.needs(name) if isinstance(row, Hospital) else {}
    rules = {item: units(n) for item, n in needs.items() if item}
    if skills := scenario.skills_of(name):
        rules["skills"] = listed(sorted(skills))
    if until := scenario.closed_until(name):
        rules["closed until"] = clock(until, scenario.settings.start)
    return rules


def _shifts(old: Scenario, new: Scenario) -> Iterator[str]:
    def hours_of(scenario: Scenario, team: str) -> str:
        shift = scenario.shift_of(team)
        return (
            f"{time_of_day(shift.opens)} to {time_of_day(shift.closes)}"
            if shift
            else "round the clock"
        )

    kept = {team.name for team in old.teams}
    groups: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for name in (team.name for team in new.teams if team.name in kept):
        groups[hours_of(old, name), hours_of(new, name)].append(name)
    for (was, now), teams in groups.items():
        if was != now:
            who = "Every team" if len(teams) == len(new.teams) > 1 else some_names(teams)
            yield f"{who}: shift {was} → {now}."


def _trips(old: Scenario, new: Scenario) -> Iterator[str]:
    if old.travel_times == new.travel_times:
        return
    # The trips of a site that is added or removed go with it.
    sites = old.sites.keys() & new.sites.keys()
    was, now = (
        {
            (t.origin, t.destination): t.hours
            for t in s.travel_times
            if {t.origin, t.destination} <= sites
        }
        for s in (old, new)
    )
    changed = [pair for pair in was | now if was.get(pair) != now.get(pair)]
    closed = [pair for pair in changed if math.inf in (was.get(pair), now.get(pair))]
    for origin, end in closed:
        state = "closed" if now.get((origin, end)) == math.inf else "open again"
        yield f"The trip from {origin} to {end} is {state}."
    if len(changed) > len(closed):
        yield "The listed travel times differ."


def _about(scenario: Scenario, row: Entity) -> str:
    if isinstance(row, Batch):
        arrival = _value(scenario, "arrival", row.arrival)
        held = [units(round(n, 2), item) for item, n in scenario.holds(row.name).items()]
        return f": {listed(held or [units(0)])} at {row.dc} from {arrival}"
    if isinstance(row, Team) and (skills := scenario.skills_of(row.name)):
        return f", with {listed(sorted(skills))}"
    return ""


def _fields(old: Scenario, new: Scenario, before: Entity, after: Entity) -> Iterator[str]:
    for field in type(before).model_fields:
        was, now = getattr(before, field), getattr(after, field)
        # Two starts can be one moment, but on different clocks.
        if was == now and (field != "start" or zone_name(was) == zone_name(now)):
            continue
        if field in POSITION_KEYS:
            yield "another position"
        elif field == "route":
            yield "another route"
        else:
            word = WORDS.get(field, field)
            yield f"{word} {_value(old, field, was)} → {_value(new, field, now)}"


def _value(scenario: Scenario, field: str, value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M} {zone_name(value) or value.strftime('%z')}".strip()
    if field in MOMENTS and value < math.inf:
        return clock(value, scenario.settings.start)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value < math.inf:
        return hours(value) if field == "service_time" else number(value, 2)
    return "none" if value in (None, math.inf) else str(value)
