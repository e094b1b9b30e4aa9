"""The rows of a scenario's tables. Each checks its own fields."""

import dataclasses
import math
import re
from collections.abc import Callable
from datetime import datetime
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    TypeAdapter,
    ValidationError,
    WrapValidator,
)
from pydantic.dataclasses import dataclass
from pydantic_core import PydanticCustomError

from solver.model.clocks import UnknownZoneError, in_zone, split_zone, time_of_day, zone_name
from solver.model.errors import refusal
from solver.model.references import Row
from solver.model.row_checks import POSITION_KEYS as POSITION_KEYS
from solver.model.row_checks import check_row, filled

MAX_HOURS = 1e6
MAX_UNITS = 1e9
MAX_CORNERS = 500
# How files write the hours of a trip that is never made.
CLOSED = "closed"
_TIME_OF_DAY = re.compile(r"(\d\d?)(?:[:h]?([0-5]\d)(?::00)?)?h? ?(?:([ap])\.?m\.?)?")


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
    if isinstance(value, datetime):
        return value
    try:
        stamp, zone = split_zone(str(value))
        # Left to pydantic, a bare number would be read as seconds since 1970.
        return in_zone(datetime.fromisoformat(stamp), zone)
    except UnknownZoneError as error:
        problem, mend = error.args
        raise PydanticCustomError("worded", "", {"problem": problem, "mend": mend}) from None
    except OverflowError:
        raise ValueError("off the calendar") from None


def _hour_of_day(value: object) -> float:
    """From "07:30", "0730", "7:30 am" or 7.5, to the minute."""
    if parts := _TIME_OF_DAY.fullmatch(str(value).strip().lower()):
        hour = int(parts[1])
        if parts[3] and hour <= 12:
            hour = hour % 12 + 12 * (parts[3] == "p")
        value = hour + int(parts[2] or 0) / 60
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 24:
        raise PydanticCustomError("time_of_day", "")
    return round(value * 60) % 1440 / 60


def _or_never(value: object, check: Callable[[object], float]) -> float:
    return math.inf if value == math.inf else check(value)


def _or_closed(value: object, check: Callable[[object], float]) -> float:
    return math.inf if value == math.inf or _choice(value) == CLOSED else check(value)


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_flag)]
Hours = Annotated[Number, Field(ge=0, le=MAX_HOURS)]
Units = Annotated[Number, Field(ge=0, le=MAX_UNITS)]
Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9)]
Name = Annotated[str, Field(max_length=500), AfterValidator(_not_blank)]
TimeOfDay = Annotated[float, BeforeValidator(_hour_of_day), PlainSerializer(time_of_day)]


class Entity(BaseModel):
    """An immutable row. Making a bad one raises `InputError`."""

    model_config = ConfigDict(frozen=True, extra="allow", coerce_numbers_to_str=True)

    def __init__(self, /, **fields: Any) -> None:
        table, cells = _TABLE_OF.get(type(self), "settings"), filled(fields)
        if table == "hospitals" and "due" in fields:
            # It was left empty on purpose, so no other column is a misspelling of it.
            cells.setdefault("due", math.inf)
        check_row(table, _columns(type(self)), cells, lambda row: BaseModel.__init__(self, **row))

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


@cache
def _columns(kind: type[Entity]) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in kind.model_fields.items())


class Settings(Entity):
    """Travel hours are distance × `detour` ÷ `speed`. `start` is the clock time of hour zero.

    If `start` has a `ZoneInfo`, clock times and shifts follow that zone's clock changes.
    """

    speed: Annotated[Number, Field(ge=1e-6, le=1e9)]
    detour: Annotated[Number, Field(gt=0, le=1000)] = 1.0
    sourcing: Annotated[Literal["split", "single"], BeforeValidator(_choice)] = "split"
    start: Annotated[datetime, BeforeValidator(_iso_time)] | None = None

    def __eq__(self, other: object) -> bool:
        # One moment in two zones is an equal datetime, and yet gives other clock times.
        return isinstance(other, Settings) and super().__eq__(other) and self._clock == other._clock

    @property
    def _clock(self) -> object:
        return self.start and (self.start.utcoffset(), zone_name(self.start))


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
    """A site that needs a team, `demand` units of the general supply and its orders, all at once.

    `due` is when service should be finished. It is a wish, not a deadline: each hour past it
    costs `weight`. Left out, it is infinite, and the hospital is never late.
    If `dc` is set, only that DC may supply it. `locked` keeps it with its team.
    """

    demand: Units = 0.0
    service_time: Hours
    due: Annotated[Number, Field(ge=-MAX_HOURS, le=MAX_HOURS), WrapValidator(_or_never)] = math.inf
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
    """`quantity` units of the general supply, and any contents. It can leave `dc` at `arrival`."""

    name: Name
    dc: Name
    arrival: Hours
    quantity: Units = 0.0


class Shift(Entity):
    """A `team` travels and works only from `opens` to `closes`, every day.

    Both are hours of the day, such as 7.5, or text such as "07:30". Files call them `from` and
    `to`. Equal times mean round the clock. With no `team`, it holds for each team without a shift.
    """

    team: Name | None = None
    opens: Annotated[TimeOfDay, Field(alias="from")]
    closes: Annotated[TimeOfDay, Field(alias="to")]

    def __init__(self, /, **fields: Any) -> None:
        for name, column in (("opens", "from"), ("closes", "to")):
            if name in fields and column not in fields:
                fields[column] = fields.pop(name)
        super().__init__(**fields)

    @property
    def hours(self) -> float:
        """Its length on the clock."""
        return round((self.closes - self.opens) * 60) % 1440 / 60 or 24.0


class Skill(Entity):
    """A `skill` that the team named `site` has, or that the hospital named `site` needs."""

    site: Name
    skill: Name


class Order(Entity):
    """`quantity` units of `item` that must be at `hospital` before work starts."""

    hospital: Name
    item: Name
    quantity: Units


class Content(Entity):
    """`quantity` units of `item` that come in `batch`."""

    batch: Name
    item: Name
    quantity: Units


class Closure(Entity):
    """Before `until`, no service starts at the hospital named `site`, or nothing leaves that DC."""

    site: Name
    until: Hours


class Roads(Entity):
    """The road network that the travel times came from. It has no other effect on plans.

    `extract` is its file's name, and `digest` names its prepared copy. Trips take `slowdown`
    times as long as on undamaged roads.
    """

    extract: Name
    digest: Annotated[str, Field(pattern="^([0-9a-f]{16})?$")] = ""
    slowdown: Annotated[Number, Field(ge=1, le=10)] = 1.0


def _corners(area: str) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [corner.split() for corner in area.split(";") if corner.strip()]
        corners = tuple((float(lon), float(lat)) for lat, lon in pairs)
    except ValueError:
        corners = ()
    on_earth = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in corners)
    if not (on_earth and 3 <= len(corners) <= MAX_CORNERS):
        mend = f'Give 3 to {MAX_CORNERS} corners, as "lat lon; lat lon; lat lon".'
        raise PydanticCustomError("worded", "", {"problem": "This is not an area.", "mend": mend})
    return corners


class Block(Entity):
    """A road that is blocked at `lat` and `lon`, or an `area` whose roads all are.

    Plans see only the travel times that were worked out with it.
    """

    name: Name
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    area: Annotated[str, AfterValidator(lambda area: _corners(area) and area)] | None = None

    @property
    def corners(self) -> tuple[tuple[float, float], ...]:
        """Each as (lon, lat). A point has one."""
        if self.area:
            return _corners(self.area)
        assert self.lon is not None and self.lat is not None
        return ((self.lon, self.lat),)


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
    """Hours between two sites. It holds both ways unless the way back is listed too.

    A closed trip is never made. Its `hours` are infinite, and may be given as "closed".
    """

    origin: Annotated[Name, Field(validation_alias="from")]
    destination: Annotated[Name, Field(validation_alias="to")]
    hours: Annotated[Hours, WrapValidator(_or_closed)]

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed."""
        return dataclasses.replace(self, **changes)


# Where the travel times came from, so that they can be worked out again.
ROAD_TABLES: dict[str, type] = {"roads": Roads, "blocks": Block}
FORMAT_2_TABLES: dict[str, type] = {
    "shifts": Shift,
    "skills": Skill,
    "orders": Order,
    "contents": Content,
    "closures": Closure,
    **ROAD_TABLES,
}
TABLES: dict[str, type] = {
    "hospitals": Hospital,
    "dcs": DC,
    "batches": Batch,
    "teams": Team,
    "travel_times": TravelTime,
    **FORMAT_2_TABLES,
}
_TABLE_OF = {kind: table for table, kind in TABLES.items()}
_TRIP = TypeAdapter(TravelTime).validate_python


def parse_row(kind: type, row: Row) -> Any:
    """One row as an entity, or `InputError`."""
    if kind is TravelTime:
        return check_row("travel_times", (), filled(row), _TRIP)
    return kind(**{str(key): cell for key, cell in row.items()})
