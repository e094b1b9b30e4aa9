"""An inject: a piece of news, and when it arrives."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from numbers import Real
from typing import Literal, NamedTuple

from solver.model.entities import MAX_HOURS, MAX_UNITS, Batch, Block, Hospital, Team, TravelTime
from solver.model.errors import Fault, InputError
from solver.model.references import suggest
from solver.model.rule_cells import shift_times
from solver.model.scenario import Amounts, Scenario
from solver.model.wording import clock, hours, item_among, listed, units


class Kind(NamedTuple):
    """What the target is, the news in words, and the further fields of an inject that it takes.

    If it has a `value`, that says what it means, and `unit` whether it is hours, units or a moment.
    """

    target: str
    sentence: str
    value: str = ""
    unit: Literal["", "hours", "units", "moment"] = ""
    columns: tuple[str, ...] = ()


MESSAGE = "message"
KINDS = {
    MESSAGE: Kind("", "Message"),
    "batch_delayed": Kind("batch", "{target} is delayed by {hours}", "hours later", "hours"),
    "batch_cut": Kind(
        "batch", "{target} is cut to {units}", "the new quantity", "units", ("item",)
    ),
    "batch_lost": Kind("batch", "{target} is lost"),
    "batch_added": Kind("batch", "{target} is added", columns=("items",)),
    "demand_changed": Kind(
        "hospital", "{target} now needs {units}", "the new demand", "units", ("item",)
    ),
    "due_changed": Kind("hospital", "{target} is now due {clock}", "the new due time", "moment"),
    "order_cancelled": Kind("hospital", "{target} cancels its order"),
    "hospital_added": Kind(
        "hospital", "{target} asks for help", columns=("items", "skills", "trips")
    ),
    "team_delayed": Kind("team", "{target} is delayed by {hours}", "hours later", "hours"),
    "team_lost": Kind("team", "{target} is lost"),
    "team_added": Kind("team", "{target} joins", columns=("skills", "shift", "trips")),
    "shift_changed": Kind("team", "{target} now works {shift}", columns=("shift",)),
    "all_shifts_changed": Kind("", "All teams now work {shift}", columns=("shift",)),
    "site_closed": Kind(
        "hospital or DC", "{target} is closed until {clock}", "when it opens again", "moment"
    ),
    "dc_closed": Kind("DC", "{target} closes"),
    "road_slowed": Kind(
        "site", "{target} to {to} takes {hours} longer", "hours longer", "hours", ("to",)
    ),
    "road_closed": Kind("site", "The road from {target} to {to} is closed", columns=("to",)),
    "road_opened": Kind("site", "The road from {target} to {to} is open again", columns=("to",)),
    "road_blocked": Kind("block", "{target} is blocked", columns=("trips", "blocks")),
}
ADDS: dict[str, type] = {"batch_added": Batch, "hospital_added": Hospital, "team_added": Team}
# The fields that only some kinds use.
_ACTING = {"target", "value", "added", "team", "stop"}.union(*(k.columns for k in KINDS.values()))


@dataclass(frozen=True)
class Inject:
    """A piece of news that comes at hour `time`. `KINDS` says which fields each `type` uses.

    `target` is whom it concerns, and `to` is a road's other end. `item` is the item whose amount
    becomes `value`, or empty for the general supply. `shift` is written like "07:00-19:00".

    `added` is a new row, with its `skills`, its `shift` and the units of its named `items`. `team`
    and `stop` place a new hospital on a route. `trips` are new travel times, and `blocks` are
    where the roads are blocked. The other fields are for an events list, and change no plan.
    """

    # Stored keys depend on this order. A new field goes last.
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
    item: str = ""
    items: tuple[tuple[str, float], ...] = ()
    skills: tuple[str, ...] = ()
    shift: str = ""
    trips: tuple[TravelTime, ...] = ()
    blocks: tuple[Block, ...] = ()

    def headline(self, scenario: Scenario) -> str:
        """The news in one line."""
        start = scenario.settings.start
        text = KINDS[self.type].sentence.format(
            target=self.target,
            to=self.to,
            shift=self.shift,
            hours=hours(self.value),
            units=units(self.value, self.item),
            clock=clock(self.value, start),
        )
        skills = [f"with {listed(self.skills)}"] if self.skills else []
        match self.added:
            case Batch(quantity=quantity, dc=dc, arrival=arrival):
                when = clock(max(arrival, self.time), start)
                return f"{text}: {self._amounts(quantity)} at {dc}, {when}"
            case Hospital(demand=demand, due=due, weight=weight):
                when = "no due time" if due == math.inf else f"due {clock(due, start)}"
                needs = [self._amounts(demand), *(f"a team {each}" for each in skills)]
                return f"{text}: {', '.join(needs)}, priority {weight:g}, {when}"
            case Team():
                return ", ".join([text, *skills, *[f"working {self.shift}"] * bool(self.shift)])
        return text

    def _amounts(self, general: float) -> str:
        amounts: Amounts = {None: general} if general or not self.items else {}
        return in_words(amounts | dict(self.items))


def in_words(amounts: Amounts) -> str:
    return listed(units(n, item_among(item, amounts)) for item, n in amounts.items())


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
        "hospital or DC": {site.name for site in (*scenario.hospitals, *scenario.dcs)},
        "site": set(scenario.sites),
    }


def field_faults(inject: Inject) -> Iterator[Fault]:
    """What is wrong with an inject that a program made. Those read from files are sound."""

    def fault(column: str, problem: str, mend: str) -> Fault:
        return Fault(problem, mend, "injects", inject.row, inject.target or None, column)

    if (kind := KINDS.get(inject.type)) is None:
        mend = suggest(str(inject.type), KINDS) or f"Use one of: {', '.join(KINDS)}."
        yield fault("type", f'"{inject.type}" is not a type of inject.', mend)
        return
    least = -MAX_HOURS if inject.type == "due_changed" else 0.0
    limits = [("time", inject.time, 0.0, MAX_HOURS)]
    limits += [("value", inject.value, least, MAX_UNITS if kind.unit == "units" else MAX_HOURS)]
    limits += [("items", amount, 0, MAX_UNITS) for _, amount in inject.items]
    for column, value, low, high in limits:
        if not (isinstance(value, Real) and low <= float(value) <= high):
            yield fault(column, f"{value!r} is out of range.", f"Give {low:,.0f} to {high:,.0f}.")
    used = {*kind.columns, *["target"] * bool(kind.target), *["value"] * bool(kind.value)}
    used |= {"added"} if inject.type in ADDS else set()
    used |= {"team", "stop"} if inject.type == "hospital_added" else set()
    for column in (c for c in sorted(_ACTING) if c not in used and getattr(inject, c)):
        yield fault(column, f"An inject of type {inject.type} does not use it.", "Leave it out.")
    if inject.type in ADDS and not (
        inject.added
        and type(inject.added) is ADDS[inject.type]
        and inject.added.name == inject.target
    ):
        yield fault("added", f"It needs a new {kind.target}.", "Give one with the target's name.")
    if inject.to and inject.to == inject.target:
        yield fault("to", "The road ends where it starts.", "Name its other end.")
    if inject.shift or kind.columns == ("shift",):
        try:
            shift_times(inject.shift)
        except InputError as error:
            yield from (fault("shift", each.problem, each.mend) for each in error.faults)


def name_faults(scenario: Scenario, injects: Iterable[Inject]) -> Iterator[Fault]:
    """Each inject must name what exists by its time, and add only what does not."""
    names = known_names(scenario)
    for inject in in_order(injects):
        kind, added = KINDS[inject.type].target, inject.added
        wanted = [("target", inject.target, kind)] if kind in names and not added else []
        wanted += [("to", inject.to, "site")] if "to" in KINDS[inject.type].columns else []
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
            names["hospital or DC"] |= {added.name} & names["hospital"]
        for column, problem, mend in found:
            mend = mend or "Check the name and the time."
            yield Fault(problem, mend, "injects", inject.row, inject.target, column)
