"""What a way's OpenStreetMap tags mean for a car: whether it may pass, which way, and how fast."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Floats

# Ranks, from the roads that a map shows first to those that it shows last.
HIGHWAY, MAIN, FERRY, SECONDARY, LOCAL, STREET, TRACK = range(7)
RANK_NAMES = ("Highway", "Main road", "Ferry", "Secondary road", "Road", "Street", "Track")
# For each class: its rank, and km/h in open country where it is straight, paved and unsigned.
_CLASSES = {
    "motorway": (HIGHWAY, 110),
    "motorway_link": (HIGHWAY, 60),
    "trunk": (HIGHWAY, 90),
    "trunk_link": (HIGHWAY, 50),
    "primary": (MAIN, 80),
    "primary_link": (MAIN, 45),
    "secondary": (SECONDARY, 65),
    "secondary_link": (SECONDARY, 40),
    "tertiary": (LOCAL, 55),
    "tertiary_link": (LOCAL, 35),
    "unclassified": (STREET, 40),
    "road": (STREET, 35),
    "residential": (STREET, 35),
    "living_street": (STREET, 15),
    "service": (TRACK, 25),
    "track": (TRACK, 15),
}
# A town has so many kilometres of street in a square kilometre, and these km/h at most, by rank.
TOWN_DENSITY = 10
TOWN_SPEEDS = np.array([80, 50, np.inf, 45, 38, 28, 18])
# Seconds lost, on average, at a junction with a road as large or larger. Side roads give way.
JUNCTION_SECONDS = np.array([0.5, 3, 0, 3, 3, 3, 3])
BOARDING_SECONDS = 600
_FERRY_SPEED = 18
_ROUNDABOUT_SPEED = 30
_DESTINATION_ONLY_SPEED = 15
_FORD_SPEED = 8
# Traffic keeps a little under a signed limit, and a high one does not make a lane a highway.
_SHARE_OF_LIMIT, _MOST_ABOVE_CLASS = 0.95, 1.25
# The sideways pull in m/s² along a bend as it is mapped, which is tighter than it is driven, and
# the km/h of the tightest bend.
_SIDEWAYS_PULL, _HAIRPIN_SPEED = 4.0, 20
# The highest km/h on each surface, grade of track and smoothness.
_CAPS = {
    **dict.fromkeys(("compacted", "fine_gravel", "paving_stones", "grade1"), 50),
    **dict.fromkeys(("unpaved", "gravel", "sett", "cobblestone", "bricks", "bad"), 35),
    **dict.fromkeys(("pebblestone", "unhewn_cobblestone", "dirt", "earth", "ground", "soil"), 25),
    **dict.fromkeys(("laterite", "clay", "wood", "grade2"), 25),
    **dict.fromkeys(("grass", "sand", "rock", "snow", "ice", "very_bad", "grade3"), 18),
    **dict.fromkeys(("mud", "horrible", "grade4"), 10),
    **dict.fromkeys(("very_horrible", "grade5"), 6),
}
_NOT_FOR_US = {"no", "private", "agricultural", "forestry", "military", "psv", "bus"}
_LOCAL_TRAFFIC = {"destination", "delivery", "customers"}
_FIXED_BARRIERS = {"bollard", "block", "jersey_barrier", "debris", "log", "bus_trap", "stile"}
_FIXED_BARRIERS |= {"cycle_barrier", "kissing_gate", "turnstile"}
_LIMITS_BY_ZONE = {"urban": 50, "living_street": 15, "walk": 8}

# From the most particular to the most general: the first that is there decides.
ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
WAY_KEYS = (
    *ACCESS_KEYS,
    *("highway", "route", "area", "oneway", "junction", "maxspeed", "surface", "tracktype"),
    *("smoothness", "ford", "tunnel", "bridge", "duration"),
)


class Way(NamedTuple):
    """`speed` is in km/h. A ferry's timetable gives `seconds` instead, which are otherwise 0.

    A way is `sealed` if it cannot be joined from its side.
    """

    rank: int
    speed: float
    seconds: float
    forward: bool
    backward: bool
    sealed: bool
    bridge: bool


@lru_cache(20_000)
def read_way(values: tuple[str | None, ...]) -> Way | None:
    """The way with these values of `WAY_KEYS`, or None if a car cannot use it."""
    tags = {key: value for key, value in zip(WAY_KEYS, values, strict=True) if value}
    kind, access = tags.get("highway", ""), _access(values[: len(ACCESS_KEYS)])
    if (access and access <= _NOT_FOR_US) or tags.get("smoothness") == "impassable":
        return None
    circle = tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if circle or kind == "motorway" else "no")
    if oneway == "reversible" or tags.get("area") == "yes":
        return None
    ways = oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")
    if tags.get("route") in ("ferry", "shuttle_train"):
        return Way(FERRY, _FERRY_SPEED, _seconds(tags.get("duration", "")), *ways, True, False)
    if kind not in _CLASSES:
        return None
    rank, usual = _CLASSES[kind]
    limit = _limit(tags.get("maxspeed", ""))
    speeds = [min(limit * _SHARE_OF_LIMIT, usual * _MOST_ABOVE_CLASS) if limit else usual]
    speeds += [
        _CAPS[tags[k]] for k in ("surface", "tracktype", "smoothness") if tags.get(k) in _CAPS
    ]
    for applies, speed in (
        (circle, _ROUNDABOUT_SPEED),
        (access & _LOCAL_TRAFFIC, _DESTINATION_ONLY_SPEED),
        (tags.get("ford", "no") != "no", _FORD_SPEED),
    ):
        speeds += [speed] if applies else []
    sealed = kind.startswith("motorway") or tags.get("tunnel") == "yes"
    return Way(rank, min(speeds), 0, *ways, sealed, tags.get("bridge", "no") != "no")


def stops_cars(barrier: str, access_values: tuple[str | None, ...]) -> bool:
    """Whether a barrier on a road, with these values of `ACCESS_KEYS`, cannot be passed."""
    access = _access(access_values)
    return access <= _NOT_FOR_US if access else barrier in _FIXED_BARRIERS


def bend_speed(radius: Floats) -> Floats:
    """The km/h at which bends of so many metres are taken."""
    return np.maximum(_HAIRPIN_SPEED, 3.6 * np.sqrt(_SIDEWAYS_PULL * radius))


def _access(values: tuple[str | None, ...]) -> set[str]:
    return next(({part.strip() for part in value.split(";")} for value in values if value), set())


def _limit(text: str) -> float | None:
    if stated := re.match(r"(\d{1,3}(?:\.\d+)?) ?(mph)?", text):
        speed = float(stated[1]) * (1.609 if stated[2] else 1)
        return speed if speed >= 5 else None
    return _LIMITS_BY_ZONE.get(text.rpartition(":")[2])


def _seconds(duration: str) -> float:
    """From "45" (minutes), "1:30", "1:30:00" or "PT1H30M". Anything else is 0."""
    parts = re.fullmatch(r"(?:(\d{1,3}):)?(\d{1,4})(?::(\d\d))?", duration) or re.fullmatch(
        r"PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,4})S)?", duration
    )
    hours, minutes, seconds = (int(part or 0) for part in parts.groups()) if parts else (0, 0, 0)
    return 3600 * hours + 60 * minutes + seconds
