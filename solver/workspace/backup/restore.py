"""Add the contents of a workspace file to a workspace, wholly or not at all.

The file is first unpacked into a database of its own, where it is brought up to date and checked.
Every row then gets a new id, so nothing in it can refer to other people's work.
"""

import filecmp
import json
import math
import secrets
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from solver.files.storage import explained, replace_file
from solver.model.errors import Warn
from solver.workspace.backup import KEPT_TASKS, OWNER, SECRETS
from solver.workspace.backup.checks import check_roads, check_workspace, is_safe_setting, require
from solver.workspace.backup.reading import DamageError, WorkspaceFile
from solver.workspace.contents import ROADS_FOLDER, TABLES, road_files
from solver.workspace.database import Database, SaveError
from solver.workspace.roads import network_path
from solver.workspace.store import Store

# The table that each column points into. Where that has numbers for ids, within one scenario.
_POINTS_TO = {
    "scenario": "scenarios",
    "exercise": "exercises",
    "version": "versions",
    "travel_times": "travel_times",
    "told": "operation_log",
    "roads_of": "operation_log",
}
_TYPES = {"TEXT": (str,), "INTEGER": (int,), "REAL": (int, float)}
_DATES = ("created", "updated", "played", "queued", "started")


@dataclass(frozen=True)
class Restored:
    """The new ids, of the scenarios with the last changed first."""

    scenarios: list[str]
    exercises: list[str]


def restore(store: Store, data: bytes, warn: Warn) -> Restored:
    """Raises `InputError`, and then nothing has changed."""
    db, file = store.db, WorkspaceFile(data)
    with (
        explained("write in", db.folder),
        TemporaryDirectory(dir=db.folder, prefix="restore-", ignore_cleanup_errors=True) as folder,
        closing(Database(Path(folder), file.schema)) as unpacked,
    ):
        with _as_damage():
            _unpack(file, unpacked)
            networks = _unpack_roads(file, unpacked)
            unpacked.migrate()
            check_workspace(Store(unpacked, OWNER))
        with ExitStack() as undo, db.transaction():
            with _as_damage():
                ids = _NewIds(unpacked, db)
                for table in TABLES:
                    _copy(table, unpacked, store, ids)
            for network in networks:
                if added := _keep_roads(network, db, warn):
                    undo.callback(added.unlink)
            store.check_quota()
            undo.pop_all()
        scenarios = [ids.named[saved.id] for saved in Store(unpacked, OWNER).scenarios()]
    return Restored(scenarios, [new for new in ids.named.values() if new not in scenarios])


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (DamageError, SaveError, OSError):
        raise
    except Exception as error:
        raise DamageError.saying() from error


def _unpack(file: WorkspaceFile, db: Database) -> None:
    now = time.time()
    with db.transaction():
        db.insert("workspaces", token=OWNER, created=now)
        for table in TABLES:
            if not (columns := db.columns(table)):
                continue
            for row in file.rows(table):
                require(row.keys() == columns.keys())
                for column, value in row.items():
                    require(value is None or type(value) in _TYPES[columns[column]])
                    require(not isinstance(value, float) or math.isfinite(value))
                    if column in _DATES and value is not None:
                        row[column] = min(max(value, 0), now)
                db.insert(table, **row)
        # No job of a file is ever run. One that was under way keeps its best so far.
        db.run("DELETE FROM jobs WHERE task NOT IN (?, ?, ?)", *KEPT_TASKS)
        db.run("UPDATE jobs SET state = 'stopped' WHERE state NOT IN ('done', 'failed')")


def _unpack_roads(file: WorkspaceFile, db: Database) -> list[Path]:
    paths = []
    for digest, network in file.networks():
        path = network_path(db, digest)
        assert path is not None
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(network)
        check_roads(path)
        paths.append(path)
    # Only those that are in use, since only those count towards the quota.
    return sorted(set(paths) & set(road_files(db, OWNER)))


def _keep_roads(network: Path, db: Database, warn: Warn) -> Path | None:
    """Where it was put. One that is here already is never replaced, as others may be using it."""
    target = db.folder / ROADS_FOLDER / network.name
    target.parent.mkdir(exist_ok=True)
    if not target.exists():
        replace_file(network, target)
        return target
    if not filecmp.cmp(network, target, shallow=False):
        warn(
            "This server has its own copy of one of your road networks, which differs from yours. "
            "Your travel times are unchanged. Before you block a road, import the extract again."
        )
    return None


class _NewIds:
    def __init__(self, source: Database, target: Database) -> None:
        self.named: dict[str, str] = {}
        self.numbered: dict[tuple[str, str | None, int], int] = {}
        for table in TABLES:
            kind = source.columns(table).get("id")
            if kind == "TEXT":
                for (old,) in source.run(f"SELECT id FROM {table}"):
                    require(old and old not in self.named)
                    self.named[old] = secrets.token_hex(8)
            elif kind == "INTEGER":
                last = target.value(
                    f"""SELECT max(ifnull(max(id), 0),
                    ifnull((SELECT seq FROM sqlite_sequence WHERE name = ?), 0)) FROM {table}""",
                    table,
                )
                scenario = "scenario" if "scenario" in source.columns(table) else "NULL"
                rows = source.run(f"SELECT {scenario}, id FROM {table} ORDER BY id")
                for new, (owner, old) in enumerate(rows, last + 1):
                    self.numbered[table, owner, old] = new

    def new(self, table: str, scenario: str | None, old: Any) -> Any:
        return self.named[old] if isinstance(old, str) else self.numbered[table, scenario, old]

    def in_draft(self, scenario: str, text: str) -> str:
        """A draft may be another scenario's id, or name the job of the plan that it edits."""
        value = json.loads(text)
        if isinstance(value, str):
            value = self.named.get(value, value)
        elif isinstance(value, dict) and isinstance(value.get("job"), int):
            value["job"] = self.numbered.get(("jobs", scenario, value["job"]))
        return json.dumps(value)


def _copy(table: str, source: Database, store: Store, ids: _NewIds) -> None:
    for row in map(dict, source.run(f"SELECT * FROM {table} ORDER BY rowid")):
        scenario = row["id"] if table == "scenarios" else row.get("scenario")
        for column, value in row.items():
            if column == "workspace":
                row[column] = store.token
            elif (table, column) in SECRETS:
                row[column] = secrets.token_hex(16)
            elif value is not None and (column == "id" or column in _POINTS_TO):
                row[column] = ids.new(_POINTS_TO.get(column, table), scenario, value)
        if table == "drafts":
            row["value"] = ids.in_draft(str(scenario), row["value"])
        if table != "settings" or _is_wanted(store, row["key"], row["value"]):
            store.db.insert(table, **row)


def _is_wanted(store: Store, key: str, value: str) -> bool:
    return is_safe_setting(key, value) and store.setting(key) is None
