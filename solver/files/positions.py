"""Positions as lists give them: decimal degrees, degrees-minutes-seconds, pairs and WKT."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from solver.files.cells import CellError, quoted, usable
from solver.files.numbers import normal, read_decimal

# Each letter's axis and sign. O is west in Romance languages and east in Germanic ones.
_HEMISPHERES = {"N": ("lat", 1), "S": ("lat", -1), "E": ("lon", 1), "W": ("lon", -1)}
_SIDE = r"(?:NORTH|SOUTH|EAST|WEST|[NSEWO])"
_WORDS = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W", "北纬": "N", "东经": "E", "DEG": "°"}
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"({_SIDE})? ?([+-])? ?({_PART})"
    rf"(?:(?: ?[°D:度-] ?| )({_PART})(?:(?: ?['M:分-] ?| )({_PART}))?)?"
    rf" ?(?:[°度'分\"秒]|'')? ?({_SIDE})?"
)
_SYMBOLS = str.maketrans("º˚′’‘´″”“", "°°''''\"\"\"")
_NUMBER = r"[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?"
_WKT = re.compile(r"(?:SRID=(\d+); ?)?(?:MULTI)?(POINT|POLYGON) ?(?:ZM?|M)? ?\(", re.I)
_VERTEX = re.compile(rf"[(,] ?({_NUMBER}) ({_NUMBER})")
_DEGREES = r"[+-]?\d{1,3}\.\d+"
_EMBEDDED = re.compile(
    rf"\( ?({_DEGREES})°? ?, ?({_DEGREES})°? ?\)$"
    rf"|(?:@|[?&](?:q|ll|query)=|geo:)({_DEGREES}),({_DEGREES})"
)
_LONGEST = 80


@dataclass(frozen=True)
class Pair:
    """Two coordinates from one cell. `certain` is false when nothing says which is which."""

    lat: float
    lon: float
    certain: bool = True
    outline: bool = False
    system: str | None = None

    def __str__(self) -> str:
        return f"{self.lat}, {self.lon}"


def read_degrees(cell: object, axis: str) -> float:
    """A `lat` or `lon` in degrees, or `CellError`. The caller checks its range."""
    angle: tuple[float, str | None] | None = None
    if isinstance(usable(cell), str) and len(str(cell)) <= _LONGEST:
        angle = _angle(_plain(str(cell)))
    elif isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
        angle = float(cell), None
    if angle is None:
        mend = "Write it like 38.43 or 38°25'48\"N."
        raise CellError(f"{quoted(cell)} is not a number of degrees.", mend)
    if angle[1] not in (None, axis):
        other = "longitude" if axis == "lat" else "latitude"
        raise CellError(f"{quoted(cell)} is a {other}.", "Are lat and lon swapped?")
    return angle[0]


def read_pair(cell: object) -> Pair:
    """The position in one cell, or `CellError`. A bare pair is taken as latitude first."""
    if isinstance(cell, Pair):
        return cell
    text = " ".join(cell.split()) if isinstance(usable(cell), str) and isinstance(cell, str) else ""
    if shape := _WKT.match(text):
        ring = text.partition(")")[0]
        if points := [(float(x), float(y)) for x, y in _VERTEX.findall(ring)]:
            lon, lat = middle(points)
            return Pair(lat, lon, outline=len(points) > 1, system=shape[1] and f"EPSG:{shape[1]}")
    elif text.startswith("{") and (
        point := re.search(rf"coordinates\W+?\[ ?({_NUMBER}), ?({_NUMBER})", text)
    ):
        return Pair(float(point[2]), float(point[1]))
    elif len(text) <= _LONGEST and (pair := _two_angles(_plain(text).strip("()[] "))):
        return pair
    elif found := _EMBEDDED.search(text):
        return Pair(float(found[1] or found[3]), float(found[2] or found[4]), certain=False)
    raise CellError(f"{quoted(cell)} is not a position.", "Write it like 38.43, 141.30.")


def middle(points: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The mean of an outline's corners, east first. It may cross the 180th meridian."""
    if len(points) == 1:
        return points[0]
    corners = points[:-1] if points[0] == points[-1] else points
    easts = [east for east, _ in corners]
    east = fmean(easts)
    if 180 < max(easts) - min(easts) <= 360 and max(map(abs, easts)) <= 180:
        east = (fmean(value % 360 for value in easts) + 180) % 360 - 180
    return east, fmean(north for _, north in corners)


def _plain(text: str) -> str:
    if not text.isascii():
        text = normal(text.translate(_SYMBOLS))
    return " ".join(text.upper().split())


def _angle(text: str) -> tuple[float, str | None] | None:
    """Degrees, and the axis if a hemisphere gives it."""
    if (number := read_decimal(text)) is not None:
        return (number, None) if abs(number) < 1e300 else None
    for word, sign in _WORDS.items():
        text = text.replace(word, sign)
    if not (parts := _ANGLE.fullmatch(text)) or (parts[1] and parts[6]):
        return None
    given = [float(part.replace(",", ".")) for part in parts.groups()[2:5] if part]
    side = (parts[1] or parts[6] or "")[:1]
    # In 38D25M48S the S stands for seconds.
    if "M" in text and text.endswith("S") and len(given) == 3 and not parts[1]:
        return None
    if any(part >= 60 for part in given[1:]) or not all(p.is_integer() for p in given[:-1]):
        return None
    if side == "O" and parts[2] != "-":
        raise CellError(f'In "{text}", O could mean east or west.', "Write E or W.")
    axis, direction = _HEMISPHERES.get(side.replace("O", "W"), (None, 0))
    if parts[2] == "-" and direction > 0:
        raise CellError(f'The sign and the letter of "{text}" disagree.', "Keep one of them.")
    degrees = sum(part / 60**place for place, part in enumerate(given))
    return degrees * (-1 if parts[2] == "-" else direction or 1), axis


def _two_angles(text: str) -> Pair | None:
    # Field survey apps add the height and the accuracy.
    if survey := re.fullmatch(rf"({_DEGREES}) ({_DEGREES}) {_NUMBER} {_NUMBER}", text):
        return Pair(float(survey[1]), float(survey[2]))
    if kml := re.fullmatch(rf"({_DEGREES}),({_DEGREES}),{_NUMBER}", text):
        return Pair(float(kml[2]), float(kml[1]), certain=False)
    for cut in (r" ?[;/|] ?", r", ", r"(?<=[NSEW])[ ,]?(?=\d)| (?=[NSEW])", r" ", r","):
        pairs = []
        for gap in re.finditer(cut, text):
            first, second = _angle(text[: gap.start()]), _angle(text[gap.end() :])
            if first and second and (first[1] is None) == (second[1] is None):
                pairs.append((first, second))
        if len(pairs) == 1:
            (lat, axis), (lon, other) = pairs[0]
            if axis and axis == other:
                return None
            # 38,43 is one number with a decimal comma.
            if not axis and not re.search(r"[.°]|,.*,", text):
                return None
            return Pair(lon, lat) if axis == "lon" else Pair(lat, lon, certain=axis is not None)
    return None
