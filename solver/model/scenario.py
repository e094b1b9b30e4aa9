"""The scenario: an immutable network that is valid by construction."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, Self

from solver.model.entities import DC, Batch, Entity, Hospital, Settings, Site, Team, TravelTime
from solver.model.errors import InputError, refusal
from solver.model.scenario_checks import FORMAT, MAX_ROWS, TABLES, parse_fields, reference_faults


@dataclass(frozen=True)
class Scenario:
    """Hospitals, DCs, batches and teams. It may lack any of them; `solve` checks for that."""

    settings: Settings
    name: str = "Untitled"
    description: str = ""
    hospitals: tuple[Hospital, ...] = ()
    dcs: tuple[DC, ...] = ()
    batches: tuple[Batch, ...] = ()
    teams: tuple[Team, ...] = ()
    travel_times: tuple[TravelTime, ...] = ()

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
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build from the JSON form, or raise `InputError` with every problem in it."""
        return cls(**parse_fields(data))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. `from_dict` gives an equal scenario back."""
        about = {"description": self.description} if self.description else {}
        head = {"format": FORMAT, "name": self.name, **about, "settings": _row(self.settings)}
        return head | self._tables()

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some tables or fields changed."""
        return dataclasses.replace(self, **changes)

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

    def _tables(self, skipped: str | None = None) -> dict[str, list[dict[str, Any]]]:
        return {t: [] if t == skipped else list(map(_row, getattr(self, t))) for t in TABLES}


def _row(entity: Entity | TravelTime) -> dict[str, Any]:
    if isinstance(entity, TravelTime):
        return {"from": entity.origin, "to": entity.destination, "hours": entity.hours}
    row = entity.model_dump(mode="json", exclude_none=True)
    # Beside an extra column such as "blocked", a missing `locked` would look like a slip.
    if row.get("locked") is False and not entity.extra:
        del row["locked"]
    return row
