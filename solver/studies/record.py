"""A study's CSV file. It grows a row at a time, and is all that is needed to resume."""

import csv
import hashlib
import io
import math
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from solver.files.cells import csv_text, from_csv, quoted
from solver.files.storage import explained, read_bytes, write_files
from solver.model.errors import InputError, refusal
from solver.studies.study import Study
from solver.studies.summary import Row

_NEW_NAME = "It is left as it is. Give --out another name."


def csv_bytes(study: Study, rows: list[Row]) -> bytes:
    return _lines([[*_columns(study), "settings"]]) + _encoded(study, rows)


class Record:
    """The rows in a file, by case. Opening it refuses any file but this study's own."""

    def __init__(self, study: Study, path: Path) -> None:
        self.study, self.path = study, path
        self._case_columns = list(study.case_columns())
        data = read_bytes(path) if path.is_file() else b""
        # A crash may have torn the last line.
        whole = data[: data.rfind(b"\n") + 1]
        self._rows = {self._key(row): row for row in self._parse(whole)} if data else {}
        write_files({path: whole or csv_bytes(study, [])})

    def missing(self) -> Iterator[Row]:
        return (case for case in self.study.cases() if self._key(case) not in self._rows)

    def rows(self) -> list[Row]:
        """Those of the study's cases. The file may hold more runs than are asked for now."""
        return [row for case in self.study.cases() if (row := self._rows.get(self._key(case)))]

    def add(self, row: Row) -> None:
        with explained("write", self.path), self.path.open("ab") as file:
            file.write(_encoded(self.study, [row]))
        self._rows[self._key(row)] = row

    def _key(self, case: Row) -> tuple[Any, ...]:
        return tuple(case[name] for name in self._case_columns)

    def _parse(self, data: bytes) -> Iterator[Row]:
        columns, signature = _columns(self.study), self.study.signature
        try:
            header, *lines = filter(None, csv.reader(io.StringIO(data.decode("utf-8-sig"))))
        except (ValueError, csv.Error) as error:
            raise self._foreign() from error
        for cells in lines if header[-1] == "settings" else ():
            if len(cells) == len(header) and cells[-1] != signature:
                problem = f'"{self.path}" was made with other settings: {quoted(cells[-1])}.'
                raise refusal(f'{problem} These are "{signature}".', _NEW_NAME)
        if header != [*columns, "settings"]:
            raise self._foreign()
        for line, cells in enumerate(lines, 2):
            try:
                pairs = zip(columns.items(), cells[:-1], strict=True)
                yield {name: _value(cell, kind) for (name, kind), cell in pairs}
            except ValueError as error:
                mend = "Delete that row, and it will be worked out again."
                raise refusal(f'Row {line} of "{self.path}" is damaged.', mend) from error

    def _foreign(self) -> InputError:
        return refusal(f'"{self.path}" exists, and is not a file of this study.', _NEW_NAME)


@contextmanager
def open_record(study: Study, path: Path) -> Iterator[Record]:
    """One command at a time may write a file."""
    digest = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:24]
    lock = FileLock(Path(tempfile.gettempdir(), f"relief-study-{digest}.lock"))
    try:
        held = lock.acquire(timeout=0)
    except Timeout as error:
        raise refusal(f'Another study is writing "{path}".', _NEW_NAME) from error
    with held:
        try:
            yield Record(study, path)
        finally:
            # While it is still ours. Windows refuses, but there the release removes it.
            with suppress(OSError):
                Path(lock.lock_file).unlink()


def has_rows_of(study: Study, path: Path) -> bool:
    ending = study.signature.encode()
    lines = read_bytes(path).splitlines() if path.is_file() else []
    return any(line.rstrip(b'"').endswith(ending) for line in lines)


def _columns(study: Study) -> dict[str, type]:
    return study.case_columns() | study.figures()


def _encoded(study: Study, rows: list[Row]) -> bytes:
    names, signature = _columns(study), study.signature
    return _lines([*(row[name] for name in names), signature] for row in rows)


def _lines(rows: Iterable[list[Any]]) -> bytes:
    return csv_text(rows, "\n").encode()


def _value(cell: str, kind: type) -> Any:
    if kind is str:
        return str(from_csv(cell))
    if kind is bool:
        return bool(("false", "true").index(cell.lower()))
    if not math.isfinite(value := kind(cell)):
        raise ValueError(cell)
    return value
