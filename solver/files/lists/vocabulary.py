"""How well a heading names a site's name or position."""

import re

from solver.files.headings import MEANINGS, fold, meaning, words


def _folded(listed: str) -> frozenset[str]:
    return frozenset(map(fold, listed.split()))


_FACILITY = _folded(
    "facility facilities fac hospital hosp site shelter clinic establishment institution occupant"
    " provider organisation organization hf poi centre center loc establecimiento estabelecimento"
    " centro unidade unidad fantasia établissement etab hôpital structure krankenhaus einrichtung"
    " klinik ospedale struttura ziekenhuis szpital hastane rs faskes учреждения организации"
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


def axis_of(heading: str) -> tuple[str, float] | None:
    """`lat`, `lon`, `x` or `y`, and how sure that is."""
    key, parts = meaning(heading)[0], words(heading)
    if key in ("lat", "lon"):
        return key, 3.0
    if key in ("x", "y"):
        return key, 1.0
    lat, lon = _mentions(parts, _LATS), _mentions(parts, _LONS)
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
    return None


def names_position(heading: str) -> bool:
    parts = words(heading)
    both = _mentions(parts, _LATS) and _mentions(parts, _LONS)
    return both or "position" in (meaning(heading)[0], *map(MEANINGS.get, parts))


def stated_order(heading: str) -> str | None:
    """The axis that comes first in a heading such as "lon, lat"."""
    whole = fold(heading)
    if re.search(r"(lon|lng).*lat|^(coord\w*)?xy$", whole):
        return "lon"
    return "lat" if re.search(r"lat.*(lon|lng)", whole) else None


def name_score(heading: str) -> float:
    """From 0, for a heading that says nothing of a site's name, to about 1."""
    parts = words(heading)
    named = _mentions(parts, _NAMES) or any(
        p.endswith(("name", "naam", "namn", "名")) for p in parts
    )
    named = named or bool({"".join(parts[:2]), "".join(parts[-2:])} & _NAMES)
    facility = _mentions(parts, _FACILITY)
    if meaning(heading)[0] == "name":
        return 1.0
    if _mentions(parts, _OTHERS) or any(p.removesuffix("name") in _OTHERS for p in parts):
        return 0.2 if named else 0.0
    if named:
        return (1.1 if facility else 0.75) - 0.01 * len(parts)
    if {*parts} & _TITLES or facility:
        return 0.7 if len(parts) == 1 else 0.45
    return 0.0


def _mentions(parts: tuple[str, ...], known: set[str] | frozenset[str]) -> bool:
    # Some scripts put no spaces between words, and some headings leave them out.
    return any(part in known for part in parts) or any(
        word in part
        for part in parts
        for word in known
        if len(word) >= 8 or (len(word) > 1 and word[0] >= "\u2e80")
    )
