"""Open the database, bring its schema up to date, and run transactions on it."""

import math
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from platformdirs import user_data_path

from solver.model.errors import Fault, InputError, ReliefError
from solver.workspace.schema import MIGRATIONS

FILE_NAME = "relief.sqlite3"
DISK_FULL = (
    "The server's disk is full, or cannot be written to, so that was not saved.",
    "Your earlier work is safe, and can be downloaded. Free some space on the disk, and try again.",
)
_RETRY_SECONDS = 5


class StoreError(ReliefError):
    """The saved work cannot be opened."""


class SaveError(InputError):
    """There is no room for a change, so it was not made. Pages show it as any other refusal."""

    @classmethod
    def saying(cls, problem: str, mend: str) -> Self:
        return cls([Fault(problem, mend)])


class Database:
    """One connection, which the server's threads take turns on.

    `rollbacks` counts the transactions that were undone. Their row ids will be used again.
    """

    def __init__(self, folder: Path, schema: int | None = None) -> None:
        self.folder, self.rollbacks = folder, 0
        self._lock, self._in_transaction = threading.RLock(), False
        path = folder / FILE_NAME
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with _noting_full_disk():
                self._connect()
            self.migrate(schema)
        except SaveError as error:
            raise StoreError(
                f"The disk that holds {path} is full, or cannot be written to. The saved work is "
                "safe. Free some space on it, and load this page again."
            ) from error
        except (OSError, sqlite3.Error) as error:
            raise StoreError(
                f"The saved work in {path} cannot be opened: {error}. "
                "Set RELIEF_DATA_DIR to another folder to start afresh."
            ) from error

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Do all of the block or none of it. An inner block joins the outer one."""
        with self._turn():
            if self._in_transaction:
                yield
                return
            self._connection.execute("BEGIN IMMEDIATE")
            self._in_transaction = True
            try:
                with self._connection:
                    yield
            except BaseException:
                self.rollbacks += 1
                raise
            finally:
                self._in_transaction = False

    def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        with self._turn():
            return self._connection.execute(sql, values).fetchall()

    def value(self, sql: str, *values: object) -> Any:
        """The first cell of the first row, or None."""
        rows = self.run(sql, *values)
        return rows[0][0] if rows else None

    def insert(self, table: str, **row: object) -> int:
        """Add a row, and return its row id."""
        sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        with self._turn():
            return self._connection.execute(sql, tuple(row.values())).lastrowid or 0

    def columns(self, table: str) -> dict[str, str]:
        """The type of each."""
        return {row["name"]: row["type"] for row in self.run(f"PRAGMA table_info({table})")}

    def migrate(self, schema: int | None = None) -> None:
        """Bring the tables up to that version, or else the newest."""
        self.run("PRAGMA foreign_keys = OFF")
        with self.transaction():
            version = self.value("PRAGMA user_version")
            if version > len(MIGRATIONS):
                raise StoreError(
                    f"The saved work in {self.folder} is from a newer Relief Planner, and has "
                    "been left as it is. Update Relief Planner, or set RELIEF_DATA_DIR to "
                    "another folder."
                )
            for number, statements in enumerate(MIGRATIONS[version:schema], version + 1):
                for statement in statements:
                    self.run(statement)
                self.run(f"PRAGMA user_version = {number}")
        for pragma in ("journal_mode = WAL", "foreign_keys = ON"):
            self.run(f"PRAGMA {pragma}")

    def _connect(self) -> None:
        """To share the file with other processes takes room on the disk, even to read it.

        With none, this process keeps the file to itself, and tries again now and then.
        """
        try:
            with _noting_full_disk():
                self._connection, self._retry_at = _connection(self.folder, "NORMAL"), math.inf
        except SaveError:
            self._connection = _connection(self.folder, "EXCLUSIVE")
            self._retry_at = time.monotonic() + _RETRY_SECONDS

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self._lock, _noting_full_disk():
            if time.monotonic() > self._retry_at and not self._in_transaction:
                self.close()
                self._connect()
            yield


def _connection(folder: Path, locking: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        folder / FILE_NAME, timeout=30, isolation_level=None, check_same_thread=False
    )
    connection.row_factory = sqlite3.Row
    try:
        for pragma in (f"locking_mode = {locking}", "synchronous = NORMAL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")
        connection.execute("PRAGMA user_version").fetchall()
    except sqlite3.Error:
        connection.close()
        raise
    return connection


@contextmanager
def _noting_full_disk() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        # A full disk is an error of input and output on some file systems.
        if error.sqlite_errorcode % 256 in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            raise SaveError.saying(*DISK_FULL) from error
        raise


_open: dict[Path, Database] = {}
_opening = threading.Lock()


def data_folder() -> Path:
    chosen = os.environ.get("RELIEF_DATA_DIR")
    return Path(chosen).expanduser() if chosen else user_data_path("relief-planner", False)


def database() -> Database:
    """This process's connection to the database in the user's data folder."""
    folder = data_folder()
    with _opening:
        if folder not in _open:
            _open[folder] = Database(folder.resolve())
        return _open[folder]
