"""Bytes from disks and archives, within limits, and back to disk without loss."""

import io
import os
import secrets
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from solver.errors import Fault, InputError

MAX_FILE_BYTES = 150_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_MEMBERS = 2_000
# Real tables pack about twenty to one. Small archives are harmless at any ratio.
MAX_RATIO = 200
SMALL_BYTES = 5_000_000

StrPath = str | os.PathLike[str]
Warn = Callable[[str], None]


def ignore(warning: str) -> None:
    """The `Warn` of a caller that wants no warnings."""


def refusal(problem: str, mend: str = "", table: str | None = None) -> InputError:
    return InputError([Fault(problem, mend, table)])


def read_bytes(path: StrPath) -> bytes:
    with explained("read", path), Path(path).open("rb") as file:
        check_size(os.fstat(file.fileno()).st_size)
        # A pipe has no size, so the limit is applied to the reading too.
        data = file.read(MAX_FILE_BYTES + 1)
    check_size(len(data))
    return data


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        limit = f"{MAX_FILE_BYTES / 1e6:,.0f} MB"
        raise refusal(f"The file is larger than the limit of {limit}.", "Keep only what you need.")


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """A zip, workbook or KMZ file whose unpacked size is known to be within the limits."""

    def __init__(self, data: bytes) -> None:
        with _unpacking():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        size = sum(member.file_size for member in members)
        limit = min(MAX_UNPACKED_BYTES, max(SMALL_BYTES, MAX_RATIO * len(data)))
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


def is_litter(name: str) -> bool:
    """Whether this is one of the hidden files that macOS and Office leave beside real ones."""
    path = PurePosixPath(name.replace("\\", "/"))
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$"))


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        problem = "The archive is damaged, cut short or protected by a password."
        raise refusal(problem, "Save or download it again, without a password.") from error


@contextmanager
def explained(verb: str, path: StrPath) -> Iterator[None]:
    """Turn the system's refusal into an `InputError` that names the path."""
    try:
        yield
    except OSError as error:
        mend = "Check the path."
        if isinstance(error, PermissionError):
            mend = "Close it in other programs, and check your rights to it."
        raise refusal(f'Cannot {verb} "{path}": {error.strerror or error}.', mend) from error


def check_writable(path: StrPath) -> None:
    """Raise now what `write_files` would raise after a long solve."""
    with explained("write", path):
        target = _target(path)
        if not _is_stream(target):
            _draft(target, b"").unlink()


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write every file in full beside its target before any target is replaced."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            with explained("write", path):
                target = _target(path)
                if _is_stream(target):
                    target.write_bytes(data)
                else:
                    drafts[target] = _draft(target, data)
        for target, draft in drafts.items():
            with explained("write", target):
                draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _target(path: StrPath) -> Path:
    path = Path(path)
    if path.is_dir():
        raise refusal(f'Cannot write "{path}": it is a folder.', "Give a file's name.")
    if path.is_file():
        # Fails for a read-only file, and on Windows for one that is open in a spreadsheet.
        path.open("r+b").close()
    return path if _is_stream(path) else Path(os.path.realpath(path))


def _draft(target: Path, data: bytes) -> Path:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".relief-{secrets.token_hex(6)}.tmp")
    try:
        draft.write_bytes(data)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    with suppress(OSError):
        shutil.copymode(target, draft)
    return draft
