"""The scenario: an immutable network that is valid by construction."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, Self

from solver.model.clocks import zone_name, zoned_text
from solver.model.entities import (
    CLOSED,
    DC,
    FORMAT_2_TABLES,
    TABLES,
    Batch,
    Block,
    Closure,
    Content,
    Entity,
    Hospital,
    Order,
    Roads,
    Settings,
    Shift,
    Site,
    Skill,
    Team,
    TravelTime,
)
from solver.model.errors import InputError, Warn, refusal
from solver.model.scenario_checks import MAX_ROWS, parse_fields, reference_faults

# Units of each item. The general supply is the item None.
Amounts = dict[str | None, float]


@dataclass(frozen=True)
class Scenario:
    """Hospitals, DCs, batches and teams. It may lack any of them; `solve` checks for that.

    The tables from `shifts` to `closures` are optional rules. Rows that repeat an order or a
    content add up, and of two closures the longer holds. `roads` and `blocks` only record where
    the travel times came from.
    """

    settings: Settings
    name: str = "Untitled"
    description: str = ""
    hospitals: tuple[Hospital, ...] = ()
    dcs: tuple[DC, ...] = ()
    batches: tuple[Batch, ...] = ()
    teams: tuple[Team, ...] = ()
    travel_times: tuple[TravelTime, ...] = ()
    shifts: tuple[Shift, ...] = ()
    skills: tuple[Skill, ...] = ()
    orders: tuple[Order, ...] = ()
    contents: tuple[Content, ...] = ()
    closures: tuple[Closure, ...] = ()
    roads: tuple[Roads, ...] = ()
    blocks: tuple[Block, ...] = ()

    def __post_init__(self) -> None:
        for table in TABLES:
            object.__setattr__(self, table, tuple(getattr(self, table)))
        for field, kind in {
            "settings": Settings,
            "name": str,
            "description": str,
            **TABLES,
        }.items():
            values = getattr(self, field) if field in TABLES else [getattr(self, field)]
            if not all(isinstance(value, kind) for value in values):
                mend = "Use that class, or give Scenario.from_dict the JSON form."
                raise refusal(f"It must hold {kind.__name__}.", mend, field)
        # A road matrix dwarfs the rest, so its rows are spelt out only to word a fault.
        pairs = {(trip.origin, trip.destination) for trip in self.travel_times}
        named = set(chain.from_iterable(pairs))
        sound = len(pairs) == len(self.travel_times) <= MAX_ROWS["travel_times"]
        skipped = "travel_times" if sound and named <= self.sites.keys() else None
        if faults := reference_faults(self._tables(skipped)):
            raise InputError(faults)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, warn: Warn | None = None) -> Self:
        """Build from the JSON form, or raise `InputError` with every problem in it.

        A table of rules needs `"format": 2`. Without that it is refused, or passed over with a
        warning if `warn` is given.
        """
        return cls(**parse_fields(data, warn))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. `from_dict` gives an equal scenario back."""
        about = {"description": self.description} if self.description else {}
        head = {"format": self.format, "name": self.name, **about, "settings": _row(self.settings)}
        return head | {
            t: rows for t, rows in self._tables().items() if rows or t not in FORMAT_2_TABLES
        }

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some tables or fields changed."""
        return dataclasses.replace(self, **changes)

    def __getstate__(self) -> dict[str, Any]:
        # A page may fill in a cached property while another thread sends this to a worker.
        return self.__dict__.copy()

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the content, less name and description. It tells when a plan is stale."""
        content = self.to_dict() | {"name": "", "description": ""}
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    @cached_property
    def sites(self) -> Mapping[str, Site]:
        """Hospitals, DCs and team bases by name, in that order."""
        return {site.name: site for site in (*self.hospitals, *self.dcs, *self.teams)}

    @property
    def geographic(self) -> bool:
        """Whether positions are lat and lon. True while there are no sites."""
        return all(site.lat is not None for site in self.sites.values())

    @property
    def unrouted(self) -> tuple[str, ...]:
        """Names of the hospitals that are on no team's route."""
        routed = {name for team in self.teams for name in team.route}
        return tuple(h.name for h in self.hospitals if h.name not in routed)

    @cached_property
    def format(self) -> int:
        """The oldest file format that can hold it: 1 or 2."""
        newer = (
            any(getattr(self, table) for table in FORMAT_2_TABLES)
            or zone_name(self.settings.start)
            or any(hospital.due == math.inf for hospital in self.hospitals)
            or any(trip.hours == math.inf for trip in self.travel_times)
        )
        return 2 if newer else 1

    @cached_property
    def items(self) -> tuple[str | None, ...]:
        """The items that are needed or held. The general supply, None, is first if it is there."""
        used = dict.fromkeys(chain(*self._needs.values(), *self._holds.values()))
        return tuple(sorted(used, key=lambda item: item is not None)) or (None,)

    def needs(self, hospital: str) -> Amounts:
        """The units of each item that a hospital needs, where they are above 0."""
        return dict(self._needs[hospital])

    def holds(self, batch: str) -> Amounts:
        """The units of each item in a batch, where they are above 0."""
        return dict(self._holds[batch])

    def skills_of(self, site: str) -> frozenset[str]:
        """The skills that a team has, or that a hospital needs."""
        return self._skills.get(site, frozenset())

    def closed_until(self, site: str) -> float:
        """The hour at which a hospital or DC opens: 0 unless it has a closure."""
        return self._closures.get(site, 0.0)

    def shift_of(self, team: str) -> Shift | None:
        """The shift that holds for a team, or None if it works round the clock."""
        shift = self._shifts.get(team) or self._shifts.get(None)
        return shift if shift and shift.opens != shift.closes else None

    @cached_property
    def _needs(self) -> dict[str, Amounts]:
        general = {hospital.name: hospital.demand for hospital in self.hospitals}
        return _amounts(general, ((row.hospital, row.item, row.quantity) for row in self.orders))

    @cached_property
    def _holds(self) -> dict[str, Amounts]:
        general = {batch.name: batch.quantity for batch in self.batches}
        return _amounts(general, ((row.batch, row.item, row.quantity) for row in self.contents))

    @cached_property
    def _skills(self) -> dict[str, frozenset[str]]:
        skills: dict[str, set[str]] = {}
        for row in self.skills:
            skills.setdefault(row.site, set()).add(row.skill)
        return {site: frozenset(names) for site, names in skills.items()}

    @cached_property
    def _closures(self) -> dict[str, float]:
        return {row.site: row.until for row in sorted(self.closures, key=lambda row: row.until)}

    @cached_property
    def _shifts(self) -> dict[str | None, Shift]:
        return {shift.team: shift for shift in self.shifts}

    def _tables(self, skipped: str | None = None) -> dict[str, list[dict[str, Any]]]:
        return {t: [] if t == skipped else list(map(_row, getattr(self, t))) for t in TABLES}


def _amounts(
    general: Mapping[str, float], named: Iterable[tuple[str, str, float]]
) -> dict[str, Amounts]:
    amounts: dict[str, Amounts] = {
        name: {None: units} if units else {} for name, units in general.items()
    }
    for name, item, units in named:
        if units:
            amounts[name][item] = amounts[name].get(item, 0.0) + units
    return amounts


def _row(entity: Entity | TravelTime) -> dict[str, Any]:
    if isinstance(entity, TravelTime):
        hours = CLOSED if entity.hours == math.inf else entity.hours
        return {"from": entity.origin, "to": entity.destination, "hours": hours}
    row = entity.model_dump(mode="json", exclude_none=True, by_alias=True)
    if isinstance(entity, Hospital) and entity.due == math.inf:
        row["due"] = None
        # As with `locked`, it is spelt out only beside columns that might be taken for it.
        if not entity.extra:
            del row["due"]
    elif isinstance(entity, Settings) and entity.start and zone_name(entity.start):
        row["start"] = zoned_text(entity.start)
    # Beside an extra column such as "blocked", a missing `locked` would look like a slip.
    if row.get("locked") is False and not entity.extra:
        del row["locked"]
    return row
