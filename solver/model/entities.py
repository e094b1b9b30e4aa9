"""The rows of a scenario's tables. Each checks its own fields."""

import dataclasses
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
)
from pydantic.dataclasses import dataclass
from pydantic_core import PydanticCustomError

from solver.model.errors import refusal
from solver.model.references import Row
from solver.model.row_checks import POSITION_KEYS as POSITION_KEYS
from solver.model.row_checks import check_row, filled

MAX_HOURS = 1e6
MAX_UNITS = 1e9


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise PydanticCustomError("float_type", "A yes or no is not a number")
    return value


def _not_blank(name: str) -> str:
    if not name.strip():
        raise PydanticCustomError("missing", "The name is blank")
    return name


def _choice(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _iso_time(value: object) -> object:
    # Left to pydantic, a bare number would be read as seconds since 1970.
    return value if isinstance(value, datetime) else datetime.fromisoformat(str(value))


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_flag)]
Hours = Annotated[Number, Field(ge=0, le=MAX_HOURS)]
Units = Annotated[Number, Field(ge=0, le=MAX_UNITS)]
Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9)]
Name = Annotated[str, Field(max_length=500), AfterValidator(_not_blank)]


class Entity(BaseModel):
    """An immutable row. Making a bad one raises `InputError`."""

    model_config = ConfigDict(frozen=True, extra="allow", coerce_numbers_to_str=True)

    def __init__(self, /, **fields: Any) -> None:
        table, known = _TABLE_OF.get(type(self), "settings"), type(self).model_fields
        check_row(table, known, filled(fields), lambda row: BaseModel.__init__(self, **row))

    @property
    def extra(self) -> dict[str, Any]:
        """The planner's own columns, which have no effect on plans."""
        return dict(self.model_extra or {})

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields or extra columns changed."""
        row = dict(self)
        if unknown := changes.keys() - row.keys():
            raise refusal(f'There is no field "{min(unknown)}".', f"Use {', '.join(row)}.")
        return type(self)(**row | changes)


class Settings(Entity):
    """Travel hours are distance × `detour` ÷ `speed`. `start` is the clock time of hour zero."""

    speed: Annotated[Number, Field(ge=1e-6, le=1e9)]
    detour: Annotated[Number, Field(gt=0, le=1000)] = 1.0
    sourcing: Annotated[Literal["split", "single"], BeforeValidator(_choice)] = "split"
    start: Annotated[datetime, BeforeValidator(_iso_time)] | None = None


class Site(Entity):
    """A named place, at `lat` and `lon` in degrees or at `x` and `y` on a plane."""

    name: Name
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None

    @property
    def position(self) -> tuple[float, float]:
        """(lon, lat) or (x, y): east first, as maps draw it."""
        east, north = (self.x, self.y) if self.lat is None else (self.lon, self.lat)
        assert east is not None and north is not None
        return east, north


class Hospital(Site):
    """A site that needs a team and `demand` units of supplies at the same time.

    `due` is when service should be finished. It is a wish, not a deadline: each hour past it
    costs `weight`. If `dc` is set, only that DC may supply it. `locked` keeps it with its team.
    """

    demand: Units
    service_time: Hours
    due: Annotated[Number, Field(ge=-MAX_HOURS, le=MAX_HOURS)]
    weight: Annotated[Number, Field(ge=0, le=1e6)] = 1.0
    dc: Name | None = None
    locked: bool = False


class DC(Site):
    """A distribution centre, where batches arrive and shipments leave."""


class Team(Site):
    """A medical team that can leave its base at `release`. A `locked` route never changes."""

    release: Hours = 0.0
    route: tuple[Name, ...] = ()
    locked: bool = False


class Batch(Entity):
    """`quantity` units that can leave `dc` from `arrival` on."""

    name: Name
    dc: Name
    arrival: Hours
    quantity: Units


class _CheckedTrip(type):
    def __call__(cls, origin: str, destination: str, hours: float) -> Any:
        try:
            return super().__call__(origin, destination, hours)
        except ValidationError:
            return parse_row(cls, {"from": origin, "to": destination, "hours": hours})


# Slots, because a road matrix has a row for each pair of sites.
@dataclass(
    frozen=True,
    slots=True,
    config=ConfigDict(populate_by_name=True, coerce_numbers_to_str=True, extra="forbid"),
)
class TravelTime(metaclass=_CheckedTrip):
    """Hours between two sites. It holds both ways unless the way back is listed too."""

    origin: Annotated[Name, Field(validation_alias="from")]
    destination: Annotated[Name, Field(validation_alias="to")]
    hours: Hours

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed."""
        return dataclasses.replace(self, **changes)


TABLES: dict[str, type] = {"hospitals": Hospital, "dcs": DC, "batches": Batch, "teams": Team}
TABLES["travel_times"] = TravelTime
_TABLE_OF = {kind: table for table, kind in TABLES.items()}
_TRIP = TypeAdapter(TravelTime).validate_python


def parse_row(kind: type, row: Row) -> Any:
    """One row of filled cells as an entity, or `InputError`."""
    return check_row("travel_times", (), row, _TRIP) if kind is TravelTime else kind(**row)
