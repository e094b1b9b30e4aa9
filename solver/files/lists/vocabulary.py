"""How well a heading names a site's name, position or town."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from solver.files.headings import MEANINGS, fold, meaning, words
from solver.files.positions import SIDE_WORDS


def _folded(listed: str) -> frozenset[str]:
    return frozenset(map(fold, listed.split()))


_FACILITY = _folded(
    "facility facilities fac hospital hosp site shelter clinic establishment institution occupant"
    " provider organisation organization hf poi centre center loc establecimiento estabelecimento"
    " centro unidade unidad fantasia établissement etab hôpital structure krankenhaus einrichtung"
    " klinik ospedale struttura ziekenhuis szpital hastane rs faskes учреждения организации"
    " escuela albergue refugio inmueble clínica école abri clinique escola abrigo school hospitals"
    " okul tesis kurum alan alanı sekolah puskesmas schule notunterkunft scuola"
    " больница объекта المستشفى المنشأة"
    " 施設 病院 医療機関 避難所 場所 医院 机构 機構 병원 기관 시설"
)
_TITLES = _folded("title titre titulo titel label nam nm fna rs タイトル 名")
_OTHERS = _folded(
    "city town county state country district province region municipality borough ward village"
    " street road address addr adm admin contact person manager director owner operator alt old"
    " short former first last user file layer type category authority area zone system network"
    " parent agency source code id number phone status map folder commune ville voie dept"
    " juridique municipio provincia ciudad calle barrio bairro departamento estado tipo gemeinde"
    " il ilçe mahalle köy sokak cadde adres kabupaten kecamatan kelurahan desa provinsi alamat"
    " localidad colonia entidad distrito comuna domicilio dirección responsable endereço cidade"
    " région département adresse quartier comune regione indirizzo township locality settlement"
    " landkreis bezirk stadt gemeente plaats gmina powiat район город адрес область"
    " kreis ort straße kana カナ ふりがな フリガナ"
    " 都道府県 市町村 市区町村 団体 住所 英語 種別 コード 番号"
)
_ASIDE = _folded("min max old error err accuracy precision centroid city county term dir ref hem")
_GEO = _folded(
    "geo gps wgs point pt coord coords coordinate coordinates coordenada coordenadas koordinate"
    " coordonnee pos position location geometry center centre dd deg degrees 座標 坐标 좌표"
)
_NAMES, _LATS, _LONS = (
    {w for w, key in MEANINGS.items() if key == k} for k in ("name", "lat", "lon")
)


_SIDES = {fold(word): side for side, listed in SIDE_WORDS.items() for word in listed.split()}
_SIDES |= {letter.lower(): letter for letter in "NSEWO"}
PIECES = (
    {"deg", "degree", "degrees", "d", "g", "grados", "graus", "grad", "度", "°"},
    {"min", "minute", "minutes", "m", "minutos", "minuten", "分", "'"},
    {"sec", "second", "seconds", "s", "seg", "segundos", "sekunden", "秒", '"'},
)
_QUALIFIERS = {
    *_SIDES,
    *PIECES[0],
    *PIECES[1],
    *PIECES[2],
    *_folded("dd dms decimal in of the wgs 84 greenwich equator hemisphere gms"),
}
_SPELT = {"latitude": "lat", "latitud": "lat", "longitude": "lon", "longitud": "lon"}
_NOT_SLIPS = _folded("altitude altitud attitude aptitude actitud latitudinal longitudinal")
_OPPOSITES = ({"N", "S"}, {"E", "W"})
_PLACES = {word for word, key in MEANINGS.items() if key == "position"} | _folded("utm m")
_BESIDE_TOPIC = _FACILITY | _folded("full street postal physical nearest main 1 2 3 province")
_GRIDS = _folded("mgrs usng utm")
_TOPICS = {
    "town": _folded(
        "town city village locality municipality settlement ville commune localité ciudad localidad"
        " municipio pueblo población comuna cidade localidade città comune località stadt ort"
        " gemeinde plaats woonplaats miasto miejscowość şehir kota desa город місто 市区町村 市町村"
        " 城市 towns cities"
    ),
    "address": _folded(
        "address addr adresse dirección domicilio endereço indirizzo anschrift adres alamat адрес"
        " place location lugar"
    ),
    "state": _folded("state st"),
    "country": _folded("country nation país pays paese ülke negara страна iso"),
    "area": _folded("district township county province region ward code id no type"),
}
# A quick test, for rows of which there may be very many.
_POSITION_HINT = re.compile(
    "|".join(w for w, key in MEANINGS.items() if key in ("lat", "position") and len(w) > 1)
    + r"|northing|mgrs|usng|utm|url|link|(?<![a-z])y(?![a-z])"
)


@lru_cache(maxsize=4096)
def axis_of(heading: str) -> tuple[str, float] | None:
    """`lat`, `lon`, `x` or `y`, and how sure that is."""
    key, parts = meaning(heading)[0], words(heading)
    if key in ("lat", "lon"):
        return key, 3.0
    if key in ("x", "y"):
        return key, 1.0
    lat, lon = _mentions(parts, _LATS), _mentions(parts, _LONS)
    if not lat and not lon and (slip := _misspelt_axis(parts)):
        return slip, 0.5 if _ASIDE & {*parts} else 1.8
    if lat != lon:
        return "lat" if lat else "lon", 0.5 if _ASIDE & {*parts} else 2.0
    whole = fold(heading)
    glued = re.fullmatch(
        r"(?:geo|gps|point|coord|dd|dec)?(lat|lon|lng|long|x|y)(?:dd|deg|coord)?", whole
    )
    if glued and not lat:
        return MEANINGS[glued[1]], 1.0
    for axis, known in (("x", ("x", "easting", "east")), ("y", ("y", "northing", "north"))):
        if {*known} & {*parts} and not lat and not {"x", "y"} <= {*parts}:
            return axis, 0.9 if _GEO & {*parts} or len(parts) == 1 else 0.4
    sides = {_SIDES[part] for part in parts if part in _SIDES}
    if len(sides) == 1 and not lat and all(p in _SIDES or p in _GEO or p in _PLACES for p in parts):
        return "y" if sides <= {"N", "S"} else "x", 0.6
    return None


def _misspelt_axis(parts: tuple[str, ...]) -> str | None:
    for part in parts:
        if part in ("lati", "latt", "longi", "lont"):
            return "lat" if part.startswith("la") else "lon"
        if 5 < len(part) < 12 and part not in _NOT_SLIPS and not part.startswith("al"):
            for close in get_close_matches(part, _SPELT, 1, 0.78):
                return _SPELT[close]
    return None


def names_both_axes(headings: Iterable[str], sureness: float = 0.9) -> bool:
    axes = {axis[0] for heading in headings if (axis := axis_of(heading)) and axis[1] >= sureness}
    return {"lat", "lon"} <= axes or {"x", "y"} <= axes


def may_head_positions(texts: list[str]) -> bool:
    """False for most rows that are no headings, and much quicker than reading each cell."""
    text = "\n".join(texts).casefold()
    if not text.isascii():
        bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", bare).replace(" ", "")
    return bool(_POSITION_HINT.search(text))


def is_qualifier(cell: object) -> bool:
    """Whether it only adds a hemisphere or a unit to a heading, as "(W)" and "degrees" do."""
    if not isinstance(cell, str):
        return False
    return {*words(cell)} <= _QUALIFIERS if words(cell) else cell.strip("() ") in _QUALIFIERS


def side_in(text: str, axis: str) -> str | None:
    """The letter of this axis's hemisphere, if the cell is no more than "West", "W" or "NW"."""
    folded = fold(text)
    sides = folded.upper() if re.fullmatch("[ns][ewo]", folded) else _SIDES.get(folded, "")
    return next((side for side in sides if side in ("NS" if axis == "lat" else "EWO")), None)


@lru_cache(maxsize=256)
def stated_sides(heading: str) -> frozenset[str]:
    """The hemispheres that a heading gives its numbers, as "West longitude" and "Lat (S)" do."""
    parts = words(re.sub(r"(?i)(?<=[a-z])['’]s\b", "", heading))
    if re.search(r"(?i)neg|minus|[(=] ?[-−]|[-−] ?[)=]", heading):
        return frozenset()
    # In the middle of a heading, a lone "o" is the Spanish for "or".
    sides = {_SIDES[p] for p in parts if p in _SIDES and (p != "o" or p in (parts[0], parts[-1]))}
    sides = {(meaning_of_o(heading) or "W") if side == "O" else side for side in sides}
    return frozenset().union(*(axis & sides for axis in _OPPOSITES if not axis <= sides))


def meaning_of_o(heading: str) -> str | None:
    """O is west in Romance languages and east in Germanic ones."""
    parts = {*words(heading)}
    if parts & {"longitud", "longitudine"}:
        return "W"
    return "E" if any(part.startswith(("lange", "laenge", "lengte")) for part in parts) else None


@lru_cache(maxsize=4096)
def topic_of(heading: str) -> str | None:
    """`name`, `town`, `address`, `state`, `country` or `area`, if that is what the heading says."""
    parts = [p for p in words(heading) if p not in _NAMES and p not in ("of", "de", "del", "or")]
    for topic, known in _TOPICS.items():
        if len(parts) <= 3 and (found := [part for part in parts if part in known]):
            others = {*parts} - {*found} - _BESIDE_TOPIC - ({"code"} if topic != "town" else set())
            if not others or (topic == "town" and others <= _TOPICS["address"] | _TOPICS["state"]):
                return topic
    return "name" if name_score(heading) >= 0.7 else None


@lru_cache(maxsize=4096)
def names_position(heading: str) -> bool:
    parts = words(heading)
    both = _mentions(parts, _LATS) and _mentions(parts, _LONS)
    return (
        both
        or bool(_GRIDS & {*parts})
        or "position" in (meaning(heading)[0], *map(MEANINGS.get, parts))
    )


def names_link(heading: str) -> bool:
    return bool({*words(heading)} & {"url", "link", "enlace", "lien", "maps"})


@lru_cache(maxsize=256)
def stated_order(heading: str) -> str | None:
    """The axis that comes first in a heading such as "lon, lat"."""
    whole = fold(heading)
    if re.search(r"(lon|lng).*lat|^(coord\w*)?xy$", whole):
        return "lon"
    return "lat" if re.search(r"lat.*(lon|lng)", whole) else None


@lru_cache(maxsize=4096)
def name_score(heading: str) -> float:
    """From 0, for a heading that says nothing of a site's name, to about 1."""
    parts = words(heading)
    named = _mentions(parts, _NAMES) or any(
        p.endswith(("name", "naam", "namn", "名")) for p in parts
    )
    named = named or bool({"".join(parts[:2]), "".join(parts[-2:])} & _NAMES)
    named = named or any(sorted(part) == sorted("name") and part[0] == "n" for part in parts)
    facility = _mentions(parts, _FACILITY) or any(
        len(part) > 6 and get_close_matches(part, ("facility", "hospital"), 1, 0.85)
        for part in parts
    )
    if meaning(heading)[0] == "name":
        return 1.0
    if names_something_else(heading):
        return 0.2 if named else 0.0
    if named:
        return (1.1 if facility else 0.75) - 0.01 * len(parts)
    if {*parts} & _TITLES or facility:
        return 0.7 if len(parts) == 1 else 0.45
    return 0.0


def names_something_else(heading: str) -> bool:
    """Whether it speaks of a district, a person, a code or the like."""
    parts = words(heading)
    return _mentions(parts, _OTHERS) or any(p.removesuffix("name") in _OTHERS for p in parts)


def _mentions(parts: tuple[str, ...], known: set[str] | frozenset[str]) -> bool:
    # Some scripts put no spaces between words, and some headings leave them out.
    return any(part in known for part in parts) or any(
        word in part
        for part in parts
        for word in known
        if len(word) >= 8 or (len(word) > 1 and word[0] >= "\u2e80")
    )
