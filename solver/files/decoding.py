"""The one place where bytes become text."""

import codecs
import re
from contextlib import suppress

from solver.files.headings import fold, meaning
from solver.model.errors import Warn, refusal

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
    "euc_jis_2004": "Japanese (EUC)",
    "gb18030": "Simplified Chinese",
    "big5hkscs": "Traditional Chinese (Big5)",
    "cp949": "Korean",
    "cp1251": "Cyrillic (Windows)",
    "koi8_r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp874": "Thai (Windows)",
}
# A few of these, and nothing else, are too little for a detector and most often Western.
_WESTERN = frozenset("áàâãäåçéêëíîïñóôõöúüßÁÉÍÓÚÄÖÜÑ°ºª’“”–¬¦§\xa0".encode("cp1252"))
_SAMPLE_BYTES = 200_000
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old Office file, such as an .xls workbook",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "packed with gzip",
    b"SQLite format": "a database or GeoPackage",
    b"\x00\x00\x27\x0a": "one part of a shapefile",
}


def decode(data: bytes, warn: Warn, encoding: str | None = None) -> str:
    """The text of a file. An encoding that had to be guessed is reported to `warn`."""
    mend = "Save it as .xlsx, or as CSV in UTF-8."
    for signature, kind in _BINARY.items():
        if data.startswith(signature):
            raise refusal(f"The file is {kind}, which cannot be read here.", mend)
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
    return data.decode(legacy_encoding(data, warn))


def legacy_encoding(data: bytes, warn: Warn) -> str:
    """The likeliest code page of text that is not UTF-8. The guess is reported to `warn`."""
    encoding = _likeliest(data)
    warn(
        f"The file is not UTF-8, and was read as {ENCODINGS[encoding]}, {encoding}. "
        "If names look wrong, choose another encoding or save it as UTF-8."
    )
    return encoding


def _likeliest(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    begin = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[begin : begin + _SAMPLE_BYTES]
    if begin + _SAMPLE_BYTES < len(data):
        sample = sample.rpartition(b"\n")[0] or sample
    known = {}
    for encoding in ENCODINGS:
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            known[encoding] = _foreign_headings(sample[:2000].decode(encoding, "ignore"))
    likely = [encoding for encoding, count in known.items() if count == max(known.values())]
    accents = {byte for byte in set(data) if byte > 127}
    if len(likely) == 1 or (len(accents) <= 4 and accents <= _WESTERN):
        return likely[0]

    import chardet

    found = chardet.detect(
        sample,
        compat_names=False,
        include_encodings=likely,
        no_match_encoding=likely[0],
        empty_input_encoding=likely[0],
    )
    name = codecs.lookup(found["encoding"] or likely[0]).name
    return next(
        (encoding for encoding in likely if codecs.lookup(encoding).name == name), likely[0]
    )


def _foreign_headings(text: str) -> int:
    """A heading such as 緯度 or Широта appears only under the right encoding."""
    cells = [cell for cell in re.split(r'[,;\t|"\r\n]', text)[:100] if not cell.isascii()]
    # Garbled text can spell "x" or "to" by chance.
    return sum(len(fold(cell).encode()) > 3 and meaning(cell)[0] is not None for cell in cells)
