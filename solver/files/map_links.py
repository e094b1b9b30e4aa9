"""The position in a link to an online map."""

import re
from urllib.parse import unquote

VIEW_CENTRE = "The map link has no pin, so the centre of its view was taken, which may be off"
_N = r"[+-]?\d{1,3}(?:\.\d+)?"
_LAT_LON = rf"(?P<lat>{_N})[, +]+(?P<lon>{_N})(?![\d.\w])"
_LON_LAT = rf"(?P<lon>{_N}),(?P<lat>{_N})"
# The first pattern that matches decides. A link to one place may name earlier ones before it.
_PINS = [
    rf".*!3d(?P<lat>{_N})!4d(?P<lon>{_N})",
    rf".*!2m2!1d(?P<lon>{_N})!2d(?P<lat>{_N})",
    rf"(?=.*[?&]mlat=(?P<lat>{_N}))(?=.*[?&]mlon=(?P<lon>{_N}))",
    rf".*yandex\..*[?&](?:pt|poi\[point\]|whatshere\[point\])={_LON_LAT}",
    rf".*[?&]sp=point\.(?P<lat>{_N})_(?P<lon>{_N})",
    rf".*[?&](?:q|query|daddr|destination|coordinate|marker|to)=(?:loc:|ll\.)?[ +]?{_LAT_LON}",
    rf".*/(?:place|search|dir/[^/]*)/{_LAT_LON}",
    rf"(?=.*[?&]lat(?:itude)?=(?P<lat>{_N}))(?=.*[?&](?:lon|lng|longitude)=(?P<lon>{_N}))",
    rf".*(?:apple|waze)\.com.*[?&]ll={_LAT_LON}",
    rf".*geo:{_LAT_LON}",
]
_VIEWS = [
    rf".*yandex\..*[?&]ll={_LON_LAT}",
    rf".*(?:@|[?&](?:s?ll|center)=){_LAT_LON}",
    rf".*#(?:map=)?[\d.]+/(?P<lat>{_N})/(?P<lon>{_N})",
    rf".*[?&]cp=(?P<lat>{_N})~(?P<lon>{_N})",
    rf".*!2d(?P<lon>{_N})!3d(?P<lat>{_N})",
]
_PATTERNS = [(re.compile(pattern), pattern in _VIEWS) for pattern in (*_PINS, *_VIEWS)]
_LINK = re.compile(r"https?:|www\.|geo:|maps\.|/maps|goo\.gl|!3d|@-?\d")
_LONGEST = 2_000


def is_link(text: str) -> bool:
    return bool(_LINK.search(text))


def link_position(text: str) -> tuple[float, float, bool] | None:
    """Latitude, longitude, and whether they are only the centre of the view."""
    text = unquote(text[:_LONGEST]).replace("&amp;", "&")
    for pattern, is_view in _PATTERNS:
        if (found := pattern.match(text)) and "." in found["lat"] + found["lon"]:
            return float(found["lat"]), float(found["lon"]), is_view
    return None
