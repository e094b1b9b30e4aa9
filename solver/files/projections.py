"""Coordinate systems other than WGS 84 degrees, and MGRS."""

import math
import re
import warnings
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from solver.model.errors import refusal

# WGS 84, and the national systems that lie within a few metres of it.
_WGS84 = re.compile(
    r'^GEOGCS\["(GCS_)?WGS.(19)?84"|CRS:?8[34]$|^WGS ?84$|'
    r"\b(4326|4979|4269|4258|4283|7844|4167|4171|4612|6668|4617|4674|4490)$"
)
_CODE = re.compile(r"(?:EPSG|SRID)[\W_]{0,2}(\d{4,6})(?!\d)", re.I)
_ZONE = re.compile(
    r"UTM[\W_]*(?:zon[ea]|huso|fuso)?[\W_]*(\d\d?)[ _]?(north|south|norte|sur|sul|[C-X])(?![a-z])",
    re.I,
)
_DATUM = re.compile(r"NAD ?\d|ED ?50|PSAD|SAD ?69|Arc ?19|Adindan|Minna|Indian|A[GM][DG]", re.I)
_MGRS = re.compile(r"(\d\d?[C-HJ-NP-X][A-HJ-NP-Z][A-HJ-NP-V])((?:\d\d){2,5})")
# Countries stretch one zone over their whole land, so a system is used well beyond its area.
_MARGIN_EAST, _MARGIN_NORTH = 8, 3


@dataclass(frozen=True)
class System:
    """`north_first` systems call their northing X, which lists may or may not follow."""

    name: str
    projected: bool
    north_first: bool
    area: tuple[float, float, float, float] | None
    transformer: Any

    def degrees(self, east: float, north: float) -> tuple[float, float] | None:
        """Longitude and latitude in WGS 84."""
        lon, lat = self.transformer.transform(east, north)
        return (round(lon, 7), round(lat, 7)) if math.isfinite(lon) and abs(lat) <= 90 else None

    def covers(self, position: tuple[float, float] | None) -> bool:
        if position is None or self.area is None:
            return position is not None
        west, south, east, north = self.area
        width = east - west + 360 * (east < west) + 2 * _MARGIN_EAST
        across = (position[0] - west + _MARGIN_EAST) % 360 <= width
        return across and south - _MARGIN_NORTH <= position[1] <= north + _MARGIN_NORTH


def is_wgs84(text: str) -> bool:
    return bool(_WGS84.search(text))


@lru_cache(maxsize=256)
def system_named(text: str) -> System | None:
    """From a code, a name, a UTM zone or the text of a .prj file. None is WGS 84 in degrees."""
    text = text.strip()
    if is_wgs84(text):
        return None
    from pyproj import CRS, Transformer, network
    from pyproj.exceptions import ProjError

    network.set_network_enabled(False)
    for spelling in _spellings(text):
        try:
            crs = CRS(spelling)
            transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except ProjError:
            continue
        if not (crs.is_projected or crs.is_geographic):
            continue
        if not crs.is_projected and "WGS 84" in crs.name:
            return None
        area = crs.area_of_use.bounds if crs.area_of_use else None
        north_first = crs.is_projected and crs.axis_info[0].direction == "north"
        return System(crs.name, crs.is_projected, north_first, area, transformer)
    raise refusal(
        f'The coordinate system "{text[:60]}" is not known.',
        'Choose one by its code, such as EPSG:27700, or as a zone, such as "UTM 45N".',
    )


def _spellings(text: str) -> list[str]:
    """What to ask PROJ for. It is given no names, as it answers any word with the nearest."""
    if text.isdigit():
        return [f"EPSG:{text}", f"ESRI:{text}"]
    if code := re.search(r"\((EPSG:\d+)\)$", text):
        return [code[1]]
    if re.search(r"[:\[=]", text):
        return [text, text.replace("EPSG:", "ESRI:")]
    if "/" not in text and (stated := stated_system(text)):
        return [stated]
    names = {code: name.casefold() for code, name in known_systems().items()}
    wanted = text.casefold()
    codes = [code for code, name in names.items() if wanted in (name, name.rpartition(" / ")[2])]
    return codes if len(codes) == 1 else []


def stated_system(text: str) -> str | None:
    """The system that a heading or title names, as in "X (EPSG:27700)" or "UTM zone 45N"."""
    if code := _CODE.search(text):
        return f"EPSG:{code[1]}"
    # The same zone on an older datum lies hundreds of metres away.
    if (zone := _ZONE.search(text)) and not _DATUM.search(text):
        return utm_system(int(zone[1]), zone[2])
    return None


def utm_system(zone: int, letter: str, northing: float | None = None) -> str | None:
    """`letter` is a hemisphere or a band of latitude. S is south, unless the northing fits band S.

    Those northings would otherwise lie beyond 50° south, where few people live.
    """
    letter = letter[0].upper()
    in_band_s = northing is not None and 3_540_000 < northing < 4_440_000
    south = letter < "N" or (letter == "S" and not in_band_s)
    return f"EPSG:{(32700 if south else 32600) + zone}" if 1 <= zone <= 60 else None


@cache
def known_systems() -> dict[str, str]:
    """The name of each projected system, by its code."""
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    found = query_crs_info("EPSG", PJType.PROJECTED_CRS)
    return {f"EPSG:{crs.code}": crs.name for crs in found}


def mgrs_position(text: str) -> tuple[float, float, bool] | None:
    """Latitude and longitude of an MGRS or USNG reference, and whether it is only to the km."""
    if not (found := _MGRS.fullmatch(text.replace(" ", ""))):
        return None
    import mgrs  # type: ignore[import-untyped]

    square, digits = found.groups()
    half = len(digits) // 2
    # A reference names a square by its corner, and the middle is the better guess.
    fill = "5" * (half < 5)
    try:
        with warnings.catch_warnings():
            # The library only warns of a square that is not in its band of latitude.
            warnings.simplefilter("error", RuntimeWarning)
            lat, lon = mgrs.MGRS().toLatLon(f"{square}{digits[:half]}{fill}{digits[half:]}{fill}")
    except (mgrs.core.MGRSError, RuntimeWarning):
        return None
    return round(lat, 6), round(lon, 6), half < 3
