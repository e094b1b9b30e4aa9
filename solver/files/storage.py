"""Bytes from disk, within limits, and back to disk without loss."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from solver.model.errors import refusal

MAX_FILE_BYTES = 150_000_000

StrPath = str | os.PathLike[str]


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


@contextmanager
def explained(verb: str, path: StrPath) -> Iterator[None]:
    """Turn the system's refusal into an `InputError` that names the path."""
    try:
        yield
    except OSError as error:
        mend = "Check the path."
        if isinstance(error, PermissionError):
            mend = "Close it in other programs, and check your rights to it."
        elif error.errno in (errno.ENOSPC, errno.EDQUOT):
            mend = "Free some space on that disk."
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
                replace_file(draft, target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def replace_file(draft: Path, target: Path) -> None:
    """Windows refuses while either is open, as a new file is for a moment in a virus scanner."""
    for pause in (0.02, 0.1, 0.3, 1.0):
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(target)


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
