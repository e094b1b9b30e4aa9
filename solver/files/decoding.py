"""The one place where bytes become text."""

import codecs
import re
from collections import Counter
from contextlib import suppress

from solver.files.headings import heading_count
from solver.files.storage import Warn, refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "iso8859_2": "Central European (ISO)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese (Shift-JIS)",
    "euc_jp": "Japanese (EUC)",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean",
    "cp1251": "Cyrillic (Windows)",
    "koi8_r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp874": "Thai (Windows)",
}
_WESTERN = ("áéíóúüñ¿¡", "àâçéèêëîïôùûüœ", "äöüßé", "áàâãçéêíóôõú", "àèéìòù", "æøåäöé", "àçèéíïòóú")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäôľ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
# Statistical detectors mix up the Latin code pages on short texts. Whole alphabets tell them apart.
_ALPHABETS = {
    "cp1252": (*_WESTERN, "áðéíóúýþæö"),
    "cp1250": _CENTRAL,
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "iso8859_2": _CENTRAL,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_SIGNS = "°ºª’‘“”–—«»€·\xa0"
_SAMPLE_BYTES = 200_000
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "packed with gzip",
    b"SQLite format": "a database or GeoPackage",
    b"\x00\x00\x27\x0a": "a shapefile",
}


def decode(data: bytes, warn: Warn, encoding: str | None = None) -> str:
    """The text of a file. An encoding that had to be guessed is reported to `warn`."""
    mend = "Save it as .xlsx, or as CSV in UTF-8."
    for signature, kind in _BINARY.items():
        if data.startswith(signature):
            raise refusal(f"The file is {kind}, which cannot be read.", mend)
    encoding = _marked(data) or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding) if encoding else _guessed(data, warn)
    except LookupError:
        raise refusal(f'There is no encoding "{encoding}".', "Try utf-8 or cp1252.") from None
    except UnicodeError:
        raise refusal(f"The file is not valid {encoding or 'text'}.", mend) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if text.count("\0", 0, 4096) > 8:
        raise refusal("The file is not text or a workbook.", mend)
    return text


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(data), 4096) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(data: bytes, warn: Warn) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    sound = len(data) - len(text)
    if data.startswith(codecs.BOM_UTF8) or sound > 4 * stray.subn("", text)[1]:
        warn("The file is UTF-8 with some Western European text mixed in. Check the names.")
        return stray.sub(lambda c: bytes([ord(c[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    encoding = _legacy_encoding(data)
    warn(
        f"The file is not UTF-8, and was read as {ENCODINGS[encoding]}, {encoding}. "
        "If names look wrong, choose another encoding or save it as UTF-8."
    )
    return data.decode(encoding)


def _legacy_encoding(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    begin = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[begin : begin + _SAMPLE_BYTES]
    if begin + _SAMPLE_BYTES < len(data):
        sample = sample.rpartition(b"\n")[0] or sample
    texts = {}
    for encoding in ENCODINGS:
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            texts[encoding] = sample.decode(encoding, "ignore")

    # A heading such as 緯度 or Широта appears only under the right encoding.
    known = {name: heading_count(re.split(r'[,;\t|"\r\n]', t[:600])) for name, t in texts.items()}
    most = max(known.values())
    texts = {name: text for name, text in texts.items() if known[name] == most}
    fits = {name: _latin_fit(text, _ALPHABETS.get(name, ())) for name, text in texts.items()}
    latin = max(fits, key=fits.__getitem__)
    if fits[latin] > 0.85 or len(texts) == 1:
        return latin

    from charset_normalizer import from_bytes

    # Columns of digits and codes would drown the few words that show the language.
    words = b" ".join(cell for cell in re.split(rb'[,;\t"\r\n]', sample) if not cell.isascii())
    best = from_bytes(words, cp_isolation=list(texts), threshold=0.5).best()
    if best is None or (best.encoding in _ALPHABETS and fits[latin] > 0.5):
        return latin
    return best.encoding if best.encoding in texts else latin


def _latin_fit(text: str, alphabets: tuple[str, ...]) -> float:
    """The share of the non-ASCII characters that one language of the code page explains."""
    # Latin languages have few accents in a row, and no capitals or signs inside a word.
    odd = sum(map(len, re.findall(r"[^\0-\x7f]{4,}|(?<=[a-z])[À-ÞŠŽŒ‘“”](?=[a-z])", text)))
    counts = Counter(re.sub(r"[\0-\x7f]+", "", text))
    explained = (sum(counts[c] for c in {*a, *a.upper(), *_SIGNS}) for a in alphabets)
    return (max(explained, default=0) - odd) / max(1, counts.total())
