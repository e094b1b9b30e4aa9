"""Cut an extract into small files that osmium can read one by one.

Osmium runs through a file in one call. In pieces, it can show progress and be stopped.
"""

import os
import re
from collections.abc import Iterator
from typing import BinaryIO

from solver.model.errors import InputError, refusal

MAX_EXTRACT_BYTES = 500_000_000
SUFFIXES = ("pbf", "osm")
_PIECE_BYTES = 300_000
_LONGEST_HEADER = 65_536
_XML = re.compile(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<osm[\s>]", re.DOTALL)


def is_extract(first_bytes: bytes) -> bool:
    """Whether a file that begins like this is OpenStreetMap data, as .osm.pbf or as .osm."""
    return b"\x0a\x09OSMHeader" in first_bytes[4:20] or bool(_XML.match(first_bytes[:2_000]))


def check_extract(first_bytes: bytes, size: int) -> None:
    if size > MAX_EXTRACT_BYTES:
        problem = f"The extract is larger than the limit of {MAX_EXTRACT_BYTES / 1e6:,.0f} MB."
        raise refusal(problem, "Download a smaller region that still holds all your sites.")
    if not is_extract(first_bytes):
        mend = "Give an .osm.pbf file as it was downloaded, not zipped."
        raise refusal("The file is not an OpenStreetMap extract.", mend)


def damaged() -> InputError:
    return refusal("The extract is damaged or incomplete.", "Download it again.")


def pieces(file: BinaryIO) -> Iterator[tuple[bytes, str, float]]:
    """Each piece, osmium's name for its format, and the share of the file that comes before it."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    first_bytes = file.read(2_000)
    check_extract(first_bytes, size)
    file.seek(0)
    if _XML.match(first_bytes):
        yield file.read(), "osm", 0.0
        return
    header = _block(file)
    while (start := file.tell()) < size:
        blocks = [header]
        while file.tell() < min(size, start + _PIECE_BYTES):
            blocks.append(_block(file))
        yield b"".join(blocks), "pbf", start / size


def _block(file: BinaryIO) -> bytes:
    """A block is the length of its header, the header, and a body whose length that gives."""
    prefix = _exactly(file, 4)
    if (length := int.from_bytes(prefix, "big")) > _LONGEST_HEADER:
        raise damaged()
    header = _exactly(file, length)
    return prefix + header + _exactly(file, _body_length(header))


def _body_length(header: bytes) -> int:
    """Field 3 of the header, a protocol buffer whose other fields are strings."""
    stream = iter(header)

    def number() -> int:
        value = 0
        for shift, byte in zip(range(0, 28, 7), stream, strict=False):
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        raise damaged()

    while number() != 3 << 3:
        for _ in zip(range(number()), stream, strict=False):
            pass
    return number()


def _exactly(file: BinaryIO, length: int) -> bytes:
    if len(data := file.read(length)) < length:
        raise damaged()
    return data
