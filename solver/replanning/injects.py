"""An inject: a piece of news, and when it arrives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.entities import Batch, Hospital, Team
from solver.model.errors import Fault
from solver.model.references import suggest
from solver.model.scenario import Scenario
from solver.model.wording import clock, hours, units


class Kind(NamedTuple):
    """What the target is, what `value` means if there is one, and the news in words."""

    target: str
    value: str
    sentence: str


MESSAGE = "message"
KINDS = {
    MESSAGE: Kind("", "", "Message"),
    "batch_delayed": Kind("batch", "hours later", "{target} is delayed by {hours}"),
    "batch_cut": Kind("batch", "the new quantity", "{target} is cut to {units}"),
    "batch_lost": Kind("batch", "", "{target} is lost"),
    "batch_added": Kind("batch", "", "{target} is added"),
    "demand_changed": Kind("hospital", "the new demand", "{target} now needs {units}"),
    "due_changed": Kind("hospital", "the new due time", "{target} is now due {clock}"),
    "order_cancelled": Kind("hospital", "", "{target} cancels its order"),
    "hospital_added": Kind("hospital", "", "{target} asks for help"),
    "team_delayed": Kind("team", "hours later", "{target} is delayed by {hours}"),
    "team_lost": Kind("team", "", "{target} is lost"),
    "team_added": Kind("team", "", "{target} joins"),
    "dc_closed": Kind("DC", "", "{target} closes"),
    "road_slowed": Kind("site", "hours longer", "{target} to {to} takes {hours} longer"),
}
ADDS: dict[str, type] = {"batch_added": Batch, "hospital_added": Hospital, "team_added": Team}


@dataclass(frozen=True)
class Inject:
    """`added` is the new row, if it adds one. `expected` is for the facilitator's eyes only.

    `team` and `stop` place a new hospital on a route. `extra` has an events list's other columns.
    """

    time: float
    type: str = MESSAGE
    target: str = ""
    value: float = 0.0
    message: str = ""
    to: str = ""
    added: Batch | Hospital | Team | None = None
    number: str = ""
    sender: str = ""
    recipient: str = ""
    expected: str = ""
    team: str = ""
    stop: float | None = None
    row: int | None = field(default=None, compare=False)
    extra: tuple[tuple[str, str], ...] = ()

    def headline(self, scenario: Scenario) -> str:
        start = scenario.settings.start
        text = KINDS[self.type].sentence.format(
            target=self.target,
            to=self.to,
            hours=hours(self.value),
            units=units(self.value),
            clock=clock(self.value, start),
        )
        match self.added:
            case Batch(quantity=quantity, dc=dc, arrival=arrival):
                return f"{text}: {units(quantity)} at {dc}, {clock(max(arrival, self.time), start)}"
            case Hospital(demand=demand, due=due, weight=weight):
                return f"{text}: {units(demand)}, priority {weight:g}, due {clock(due, start)}"
        return text


def in_order(injects: Iterable[Inject]) -> list[Inject]:
    """By time. Those of one time keep their order."""
    return sorted(injects, key=lambda inject: inject.time)


def known_names(scenario: Scenario) -> dict[str, set[str]]:
    """The names that a target of each kind can have."""
    return {
        "batch": {batch.name for batch in scenario.batches},
        "hospital": {hospital.name for hospital in scenario.hospitals},
        "team": {team.name for team in scenario.teams},
        "DC": {dc.name for dc in scenario.dcs},
        "site": set(scenario.sites),
    }


def name_faults(scenario: Scenario, injects: Iterable[Inject]) -> Iterator[Fault]:
    """Each inject must name what exists by its time, and add only what does not."""
    names = known_names(scenario)
    for inject in in_order(injects):
        kind, added = KINDS[inject.type].target, inject.added
        wanted = [("target", inject.target, kind)] if kind and not added else []
        wanted += [("to", inject.to, "site")] if inject.type == "road_slowed" else []
        if isinstance(added, Batch | Hospital) and added.dc:
            wanted.append(("dc", added.dc, "DC"))
        wanted += [("team", inject.team, "team")] if inject.team else []
        found = [
            (column, f'There is no {what} named "{name}" by then.', suggest(name, names[what]))
            for column, name, what in wanted
            if name not in names[what]
        ]
        if added:
            among = "batch" if isinstance(added, Batch) else "site"
            if added.name in names[among]:
                found.append(("target", "The name is already used.", "Give it its own name."))
            if not isinstance(added, Batch) and (added.lat is not None) != scenario.geographic:
                usual = "lat and lon" if scenario.geographic else "x and y"
                found.append(("target", f"The other sites use {usual}.", f"Give {usual}."))
            names[kind].add(added.name)
            names[among].add(added.name)
        for column, problem, mend in found:
            mend = mend or "Check the name and the time."
            yield Fault(problem, mend, "injects", inject.row, inject.target, column)
