"""What people call a column, in the languages and styles that lists come in."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_WORDS = {
    "name": "name, nombre, nom, nome, naam, namn, navn, nimi, nazwa, název, naziv, név, denumire,"
    " nume, ad, adı, isim, nama, tên, jina, bezeichnung, denominación, denominazione,"
    " dénomination, designação, raison sociale, razón social, razão social, название,"
    " наименование, назва, найменування, име, όνομα, ονομασία, επωνυμία, الاسم, اسم, نام, שם,"
    " नाम, ชื่อ, 名称, 名稱, 名前, 施設名, 病院名, 이름, 명칭, 시설명, 기관명, 병원명",
    "lat": "lat, latitude, latitud, latitudine, latitudinea, breite, breitengrad, breedtegraad,"
    " breddegrad, leveysaste, szerokość, šířka, szélesség, enlem, lintang, vĩ độ, широта,"
    " πλάτος, خط العرض, دائرة العرض, عرض جغرافیایی, קו רוחב, अक्षांश, ละติจูด, 緯度, 纬度, 北緯, 위도",
    "lon": "lon, lng, long, longitude, longitud, longitudine, longitudinea, länge, laenge,"
    " längengrad, laengengrad, lengtegraad, lengdegrad, længdegrad, pituusaste, długość, délka,"
    " hosszúság, boylam, bujur, kinh độ, долгота, довгота, μήκος, خط الطول, طول جغرافیایی,"
    " קו אורך, देशांतर, ลองจิจูด, 経度, 经度, 經度, 東経, 경도",
    "x": "x",
    "y": "y",
    "position": "position, location, coordinates, coordinate, coords, coord, geometry, geom, wkt,"
    " point, gps, geopoint, geolocation, georeference, shape, latlon, latlng, latlong, lonlat,"
    " lnglat, longlat, wgs84, coordenadas, coordonnées, koordinaten, ubicación, localização,"
    " координаты, 座標, 坐标, 좌표",
    "demand": "demand, need, needs, units needed, demanda, demande, besoin, bedarf, domanda,"
    " потребность, 需要, 需要量, 需求",
    "service_time": "service time, service, service hours, duration, tiempo de servicio, durée,"
    " durée de service, dauer, tempo de serviço, 作業時間",
    "due": "due, due time, due date, due by, deadline, plazo, prazo, échéance, frist, scadenza,"
    " срок, 期限",
    "weight": "weight, priority, peso, poids, gewicht, вес, 重み",
    "dc": "dc, distribution centre, distribution center, depot, warehouse, only from dc,"
    " assigned dc",
    "team": "team, assigned team, equipo, équipe, equipe, squadra, チーム",
    "stop": "stop, stop number, sequence, parada",
    "locked": "locked",
    "arrival": "arrival, arrival time, arrives, llegada, arrivée, ankunft, chegada, 到着",
    "quantity": "quantity, qty, units, amount, cantidad, quantité, menge, quantidade, 数量",
    "release": "release, release time, ready, ready to leave, available, available from",
    "from": "from, origin, desde, origen, von",
    "to": "to, destination, hasta, destino, nach",
    "hours": "hours, time, travel time, horas, heures, stunden",
    "setting": "setting, settings, key, parameter, option",
    "value": "value, values",
    "speed": "speed, velocidad, vitesse, geschwindigkeit",
    "detour": "detour, detour factor, road factor",
    "sourcing": "sourcing",
    "start": "start, start time",
    "format": "format",
    "description": "description",
}
_HOURS_IN = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "horas", "heures", "std"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minutos", "minuten"), 1 / 60),
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 3600),
    **dict.fromkeys(("d", "day", "days", "dias", "jours", "tage"), 24.0),
}
TIME_COLUMNS = ("service_time", "hours", "due", "arrival", "release")
LONGEST_HEADING = 120


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """A heading's words, without case, accents or punctuation. `FacilityName2` has three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", heading[:LONGEST_HEADING])
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ı", "i"))
    plain = "".join(c for c in letters if not unicodedata.category(c).startswith("M"))
    return tuple(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain)))


def fold(heading: str) -> str:
    return "".join(words(heading))


MEANINGS = {fold(word): key for key, listed in _WORDS.items() for word in listed.split(",")}


def hours_in(unit: str) -> float | None:
    return _HOURS_IN.get(fold(unit))


def meaning(heading: str) -> tuple[str | None, float]:
    """The column that a whole heading names, and the hours in its unit, as in "Service (min)"."""
    if key := MEANINGS.get(fold(heading)):
        return key, 1.0
    if unit := hours_in(heading):
        return ("hours", unit) if len(heading) > 2 else (None, 1.0)
    *first, last = words(heading) or ("",)
    key = MEANINGS.get("".join(first).removesuffix("in")) or MEANINGS.get("".join(first))
    if key in TIME_COLUMNS and last in _HOURS_IN:
        return key, _HOURS_IN[last]
    bare, *remark = re.split(r"[(\[]", heading, maxsplit=1)
    key = MEANINGS.get(fold(bare))
    # An unknown unit would change the value of a time or a speed.
    if key in TIME_COLUMNS or (key == "speed" and fold("".join(remark)) not in ("kmh", "kph")):
        return None, 1.0
    return key, 1.0


def heading_count(cells: Iterable[object]) -> int:
    """How many different known columns a row names. It tells headings from titles and data."""
    found = set()
    for cell in cells:
        if isinstance(cell, str) and 0 < len(cell) <= LONGEST_HEADING:
            parts = (MEANINGS[word] for word in words(cell) if word in MEANINGS)
            found.add(meaning(cell)[0] or next(parts, None))
    return len(found - {None})


def unit_of(heading: str) -> float:
    """The hours in the unit that ends a heading, as in "Time on site (min)", or else 1."""
    last = (words(heading) or ("",))[-1]
    # A lone letter may be a label, as in "Site D", unless brackets or the heading say otherwise.
    if len(last) > 1 or heading.rstrip().endswith((")", "]")):
        return _HOURS_IN.get(last, 1.0)
    return meaning(heading)[1]


def priority_remark(heading: str) -> str | None:
    """Lists often rank the most urgent first, which is the reverse of a weight."""
    if "priority" not in words(heading):
        return None
    return f'"{heading}" was read as a weight: the larger the number, the more it counts.'
