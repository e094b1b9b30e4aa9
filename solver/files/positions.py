"""Positions as lists give them: decimal degrees, degrees-minutes-seconds, pairs, WKT and grids."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import fmean

from solver.files.cells import CellError, quoted, usable
from solver.files.map_links import VIEW_CENTRE, is_link, link_position
from solver.files.numbers import normal, read_decimal
from solver.files.projections import mgrs_position, utm_system

# Each letter's axis and sign. O is west in Romance languages and east in Germanic ones.
_HEMISPHERES = {"N": ("lat", 1), "S": ("lat", -1), "E": ("lon", 1), "W": ("lon", -1)}
_SIDE = "[NSEWO]"
SIDE_WORDS = {
    "N": "north norte nord noord utara kuzey 北緯 北纬 북위",
    "S": "south sur sud sul süd zuid selatan güney 南緯 南纬 남위",
    "E": "east este leste est ost oost timur doğu 東経 东经 동경",
    "W": "west oeste ouest ovest poniente barat batı 西経 西经 서경",
}
_WORDS = {word.upper(): side for side, words in SIDE_WORDS.items() for word in words.split()}
_WORDS |= {"LU": "N", "LS": "S", "BT": "E", "BB": "W", "С.Ш.": "N", "Ю.Ш.": "S", "В.Д.": "E"}
_WORDS |= {"З.Д.": "W", "DEG": "°", "MIN": "'", "SEC": '"'}
_WORD = re.compile("|".join(map(re.escape, sorted(_WORDS, key=len, reverse=True))))
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"({_SIDE})? ?([+-])? ?({_PART})"
    rf"(?:(?: ?[°D:度-] ?| )({_PART})(?:(?: ?['M:分-] ?| )({_PART}))?)?"
    rf" ?(?:[°度'分\"秒]|'')? ?({_SIDE})?"
)
# People type whatever looks like a degree sign, and a wrong encoding turns it into anything.
_MARK = r" ?(?:[^\w\s.,;/|+()-]|O){1,3} ?"
_ODD_ANGLE = re.compile(
    rf"({_SIDE})? ?([+-])? ?({_PART})(?:{_MARK}({_PART})(?:(?:{_MARK}| )({_PART}))?)?"
    rf"(?:(?!O){_MARK})? ?({_SIDE})?"
)
_LATE_FRACTION = re.compile(r"""(\d)(°|''?|")([.,]\d+)(?= ?[NSEWO]?$)""")
_SYMBOLS = str.maketrans(
    dict.fromkeys("ºª˚⁰ᵒ◦∘", "°") | dict.fromkeys("′’‘´ʹʼ", "'") | dict.fromkeys("″”“¨ʺ˝", '"')
)
_NUMBER = r"[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?"
_WKT = re.compile(r"(?:SRID=(\d+); ?)?(?:MULTI)?(POINT|POLYGON) ?(?:ZM?|M)? ?\(", re.I)
_VERTEX = re.compile(rf"[(,] ?({_NUMBER}) ({_NUMBER})")
_DEGREES = r"[+-]?\d{1,3}\.\d+"
_EMBEDDED = re.compile(rf"\( ?({_DEGREES})°? ?, ?({_DEGREES})°? ?\)$")
_UTM = re.compile(
    r"(?:UTM )?(?:ZONE )?(\d\d?) ?([C-X])[,;]? (?:E ?)?(\d{6}(?:\.\d+)?) ?M? ?E?[,;]? "
    r"(?:N ?)?(\d{4,7}(?:\.\d+)?) ?M? ?N?"
)
AREA = "An area or a group of points was placed at its middle"
_COARSE = "The grid reference is only to the nearest km"
_LONGEST = 80

Corners = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Pair:
    """Two coordinates from one cell. `certain` is false when nothing says which is which.

    In a projected `system`, `lat` is the northing. `remark` says why it may be off.
    """

    lat: float
    lon: float
    certain: bool = True
    remark: str = ""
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
        rings = [[(float(x), float(y)) for x, y in _VERTEX.findall(r)] for r in text.split(")")]
        if corners := [corner for ring in rings for corner in ring]:
            pair = group_position(corners) if shape[2].upper() == "POINT" else area_position(rings)
            return replace(pair, system=f"EPSG:{shape[1]}") if shape[1] else pair
    elif text.startswith("{") and (
        point := re.search(rf"coordinates\W+?\[ ?({_NUMBER}), ?({_NUMBER})", text)
    ):
        return Pair(float(point[2]), float(point[1]))
    elif len(text) <= _LONGEST and (short := _short_pair(_plain(text).strip("()[] "))):
        return short
    elif found := _EMBEDDED.search(text):
        return Pair(float(found[1]), float(found[2]), certain=False)
    elif is_link(text):
        if link := link_position(text):
            return Pair(link[0], link[1], remark=VIEW_CENTRE if link[2] else "")
        mend = "Open it, and copy the full address or the coordinates."
        raise CellError(f"The link {quoted(cell)} holds no position.", mend)
    raise CellError(f"{quoted(cell)} is not a position.", "Write it like 38.43, 141.30.")


def group_position(points: Corners) -> Pair:
    """A point, or the mean of several."""
    if len(points) == 1:
        return Pair(points[0][1], points[0][0])
    easts, norths = zip(*_unwrapped(points), strict=True)
    return _wrapped(fmean(easts), fmean(norths), points)


def area_position(rings: Sequence[Corners]) -> Pair:
    """The middle of the largest outline, or a point inside it if it curves round its middle."""
    import shapely

    outlines = [(shapely.Polygon(_unwrapped(ring)), ring) for ring in rings if len({*ring}) > 2]
    if not outlines:
        return group_position([corner for ring in rings for corner in ring])
    largest, corners = max(outlines, key=lambda outline: outline[0].area)
    middle = largest.centroid
    if largest.is_valid and not largest.contains(middle):
        middle = largest.representative_point()
    return _wrapped(middle.x, middle.y, corners)


def _unwrapped(points: Corners) -> Corners:
    """Without the jump at the 180th meridian."""
    easts = [east for east, _ in points]
    if max(easts) - min(easts) > 180 and max(map(abs, easts)) <= 180:
        return [(east % 360, north) for east, north in points]
    return points


def _wrapped(east: float, north: float, points: Corners) -> Pair:
    turn = 360 * (east > 180 >= max(x for x, _ in points))
    return Pair(round(north, 9), round(east - turn, 9), remark=AREA)


def _short_pair(text: str) -> Pair | None:
    if grid := mgrs_position(text):
        return Pair(grid[0], grid[1], remark=_COARSE if grid[2] else "")
    if (utm := _UTM.fullmatch(text)) and (system := utm_system(int(utm[1]), utm[2], float(utm[4]))):
        return Pair(float(utm[4]), float(utm[3]), system=system)
    return _two_angles(_WORD.sub(lambda word: _WORDS[word[0]], text))


def _plain(text: str) -> str:
    if not text.isascii():
        # UTF-8 that was once read as Western European, as in 19Â°30'.
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode()
        text = normal(text.translate(_SYMBOLS)).translate(_SYMBOLS)
    return " ".join(text.upper().split())


def _angle(text: str) -> tuple[float, str | None] | None:
    """Degrees, and the axis if a hemisphere gives it."""
    if (number := read_decimal(text)) is not None:
        return (number, None) if abs(number) < 1e300 else None
    text = _LATE_FRACTION.sub(r"\1\3\2", _WORD.sub(lambda word: _WORDS[word[0]], text))
    if not (parts := _ANGLE.fullmatch(text)):
        parts = _ODD_ANGLE.fullmatch(text)
        # Without a hemisphere or a mark of minutes, an odd sign may mean something else.
        if not parts or not (parts[1] or parts[5] or parts[6] or "'" in text or "°" in text):
            return None
    if parts[1] and parts[6]:
        return None
    given = [float(part.replace(",", ".")) for part in parts.groups()[2:5] if part]
    side = (parts[1] or parts[6] or "")[:1]
    # In 38D25M48S the S stands for seconds.
    if re.search(r"\d ?M", text) and text.endswith("S") and len(given) == 3 and not parts[1]:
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
            if not axis and not re.search(r"[.°']|,.*,|\d{5}\D+\d{5}", text):
                return None
            return Pair(lon, lat) if axis == "lon" else Pair(lat, lon, certain=axis is not None)
    return None
