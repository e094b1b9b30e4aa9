"""Zip files, workbooks and KMZ files, unpacked within limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath

from solver.files.storage import MAX_FILE_BYTES, check_size
from solver.model.errors import InputError, refusal

MAX_UNPACKED_BYTES = 400_000_000
MAX_MEMBERS = 2_000
# Real tables pack about twenty to one. Small archives are harmless at any ratio.
MAX_RATIO = 200
SMALL_BYTES = 5_000_000


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def paths_in(data: bytes) -> list[PurePosixPath]:
    """Of a zip's files, or none if it is no zip. Nothing is unpacked."""
    with suppress(InputError), _unpacking():
        return [*map(member_path, zipfile.ZipFile(io.BytesIO(data)).namelist())]
    return []


def member_path(name: str) -> PurePosixPath:
    """Some Windows programs put backslashes in a zip's names."""
    return PurePosixPath(name.replace("\\", "/"))


class Archive:
    """A zip, workbook or KMZ file whose unpacked size is known to be within the limits."""

    def __init__(self, data: bytes, limit: int | None = None) -> None:
        with _unpacking():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        size = sum(member.file_size for member in members)
        limit = limit or min(MAX_UNPACKED_BYTES, max(SMALL_BYTES, MAX_RATIO * len(data)))
        if size > limit or len(members) > MAX_MEMBERS:
            raise refusal(
                f"The archive unpacks to too much: {size / 1e6:,.0f} MB in {len(members):,} "
                f"file(s). The limit for it is {limit / 1e6:,.0f} MB in {MAX_MEMBERS:,} files.",
                "Keep only what you need.",
            )
        # Python unpacks the other methods in one piece, whatever size the archive declares.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise refusal("The archive is packed by an unusual method.", "Make an ordinary zip.")
        self.names = [m.filename for m in members if not m.is_dir() and not is_litter(m.filename)]

    @property
    def is_workbook(self) -> bool:
        return "[Content_Types].xml" in self.names

    def read(self, name: str) -> bytes:
        with _unpacking(), self._zip.open(name) as member:
            return member.read(self._zip.getinfo(name).file_size + 1)

    def lines(self, name: str) -> Iterator[bytes]:
        with _unpacking(), self._zip.open(name) as member:
            while line := member.readline(MAX_FILE_BYTES + 1):
                check_size(len(line))
                yield line


def is_litter(name: str) -> bool:
    """Whether this is one of the hidden files that macOS and Office leave beside real ones."""
    path = member_path(name)
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$"))


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        problem = "The archive is damaged, cut short or protected by a password."
        raise refusal(problem, "Save or download it again, without a password.") from error
