"""Open the database, bring its schema up to date, and run transactions on it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from solver.model.errors import ReliefError
from solver.workspace.schema import MIGRATIONS

FILE_NAME = "relief.sqlite3"


class StoreError(ReliefError):
    """The saved work cannot be opened."""


class Database:
    """One connection, which the server's threads take turns on."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = threading.RLock()
        path = folder / FILE_NAME
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = sqlite3.connect(
                path, timeout=30, isolation_level=None, check_same_thread=False
            )
            self._connection.row_factory = sqlite3.Row
            self._migrate()
        except (OSError, sqlite3.Error) as error:
            raise StoreError(
                f"The saved work in {path} cannot be opened: {error}. "
                "Set RELIEF_DATA_DIR to another folder to start afresh."
            ) from error

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Do all of the block or none of it. An inner block joins the outer one."""
        with self._lock:
            if self._connection.in_transaction:
                yield
                return
            self._connection.execute("BEGIN IMMEDIATE")
            with self._connection:
                yield

    def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        with self._lock:
            return self._connection.execute(sql, values).fetchall()

    def value(self, sql: str, *values: object) -> Any:
        """The first cell of the first row, or None."""
        rows = self.run(sql, *values)
        return rows[0][0] if rows else None

    def insert(self, table: str, **row: object) -> int:
        """Add a row, and return its row id."""
        sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        with self._lock:
            return self._connection.execute(sql, tuple(row.values())).lastrowid or 0

    def _migrate(self) -> None:
        with self.transaction():
            version = self.value("PRAGMA user_version")
            if version > len(MIGRATIONS):
                raise StoreError(
                    f"The saved work in {self.folder} is from a newer Relief Planner, and has "
                    "been left as it is. Update Relief Planner, or set RELIEF_DATA_DIR to "
                    "another folder."
                )
            for number, statements in enumerate(MIGRATIONS[version:], version + 1):
                for statement in statements:
                    self.run(statement)
                self.run(f"PRAGMA user_version = {number}")
        for pragma in ("journal_mode = WAL", "synchronous = NORMAL", "foreign_keys = ON"):
            self.run(f"PRAGMA {pragma}")


_open: dict[Path, Database] = {}
_opening = threading.Lock()


def database() -> Database:
    """This process's connection to the database in the user's data folder."""
    chosen = os.environ.get("RELIEF_DATA_DIR")
    folder = Path(chosen).expanduser() if chosen else user_data_path("relief-planner", False)
    with _opening:
        if folder not in _open:
            _open[folder] = Database(folder.resolve())
        return _open[folder]
