"""One workspace's saved scenarios, with their undo history, drafts and settings."""

import json
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from solver.model.scenario import Scenario
from solver.workspace.contents import check_quota, check_total, total_used
from solver.workspace.database import Database, SaveError
from solver.workspace.versions import (
    add_version,
    drop_unused_versions,
    load_version,
    remember_version,
)

UNDO_STEPS = 100
_SEEN_EVERY = 3600


@dataclass(frozen=True)
class Saved:
    """A saved scenario as it stood when read. `revision` counts edits, undos and redos."""

    id: str
    version: int
    revision: int
    updated: float
    name: str
    hospitals: int
    dcs: int
    teams: int
    undo_to: int | None
    redo_to: int | None


class ConflictError(Exception):
    """The scenario was changed or deleted since it was read."""


_SELECT = """SELECT s.id, s.version, s.revision, s.updated, v.name, v.hospitals, v.dcs, v.teams,
    (SELECT max(version) FROM history WHERE scenario = s.id AND version < s.version),
    (SELECT min(version) FROM history WHERE scenario = s.id AND version > s.version)
    FROM scenarios s JOIN versions v ON v.id = s.version WHERE s.workspace = ?"""


@dataclass(frozen=True)
class Store:
    """A `Saved` comes only from its own store, which is what keeps workspaces apart."""

    db: Database
    token: str

    @classmethod
    def create(cls, db: Database) -> Self:
        check_total(total_used(db))
        token = secrets.token_hex(16)
        db.insert("workspaces", token=token, created=time.time())
        return cls(db, token)

    @classmethod
    def find(cls, db: Database, token: str | None) -> Self | None:
        """Only tokens that we issued are taken, so nobody can pick a guessable one."""
        known = db.value("SELECT token FROM workspaces WHERE token = ?", token)
        return cls(db, known) if known else None

    def visit(self) -> bool:
        """Note that it is in use. False if the host has removed it."""
        seen = self.db.value("SELECT seen FROM workspaces WHERE token = ?", self.token)
        if seen is not None and seen < (now := time.time()) - _SEEN_EVERY:
            with suppress(SaveError):
                self.db.run("UPDATE workspaces SET seen = ? WHERE token = ?", now, self.token)
        return seen is not None

    def check_quota(self) -> None:
        check_quota(self.db, self.token)

    def make_room(self) -> None:
        """Delete the steps to undo, and all but the newest plan of each scenario."""
        with self.db.transaction():
            for saved in self.scenarios():
                self.db.run(
                    "DELETE FROM history WHERE scenario = ? AND version != ?",
                    *(saved.id, saved.version),
                )
                self.db.run(
                    """DELETE FROM drafts WHERE scenario = ?
                    AND (key = 'plan-history' OR key LIKE 'plan-step-%')""",
                    saved.id,
                )
                # After an undo, the plan on show is the newest that fits the scenario.
                self.db.run(
                    """DELETE FROM jobs WHERE scenario = ?1 AND lane = 'plan'
                    AND state NOT IN ('queued', 'running') AND id != (SELECT id FROM jobs
                    WHERE scenario = ?1 AND lane = 'plan' AND outputs
                    ORDER BY fingerprint = ?2 DESC, id DESC LIMIT 1)""",
                    *(saved.id, self.load(saved).fingerprint),
                )
                drop_unused_versions(self.db, saved.id)

    def scenarios(self) -> list[Saved]:
        """Last changed first."""
        rows = self.db.run(f"{_SELECT} ORDER BY s.updated DESC, s.rowid DESC", self.token)
        return [Saved(*row) for row in rows]

    def get(self, scenario_id: str | None) -> Saved | None:
        rows = self.db.run(f"{_SELECT} AND s.id = ?", self.token, scenario_id)
        return Saved(*rows[0]) if rows else None

    def load(self, saved: Saved) -> Scenario:
        return load_version(self.db, saved.version)

    def add(self, scenario: Scenario) -> Saved:
        scenario_id = secrets.token_hex(6)
        with self.db.transaction():
            self.db.insert("scenarios", id=scenario_id, workspace=self.token, updated=time.time())
            saved = self._append(scenario_id, scenario, None)
            self.check_quota()
        remember_version(self.db, saved.version, scenario)
        return saved

    def edit(self, saved: Saved, scenario: Scenario) -> Saved:
        """Store a new version after `saved`, or raise `ConflictError`."""
        with self.db.transaction():
            self._check(saved)
            self.db.run(
                """DELETE FROM history WHERE scenario = ? AND version NOT IN (SELECT version
                FROM history WHERE scenario = ? AND version <= ? ORDER BY version DESC LIMIT ?)""",
                *(saved.id, saved.id, saved.version, UNDO_STEPS),
            )
            saved = self._append(saved.id, scenario, saved.version)
            drop_unused_versions(self.db, saved.id)
            self.check_quota()
        remember_version(self.db, saved.version, scenario)
        return saved

    def step(self, saved: Saved, version: int) -> Saved:
        """Go to `saved.undo_to` or `saved.redo_to`, or raise `ConflictError`."""
        with self.db.transaction():
            self._check(saved)
            return self._point(saved.id, version)

    def delete(self, scenario_id: str) -> None:
        self.db.run("DELETE FROM scenarios WHERE id = ? AND workspace = ?", scenario_id, self.token)

    def last_open(self) -> Saved | None:
        return self.get(
            self.db.value("SELECT last_open FROM workspaces WHERE token = ?", self.token)
        )

    def mark_open(self, saved: Saved) -> None:
        with suppress(SaveError):  # Saved work must open on a full disk too.
            self.db.run(
                "UPDATE workspaces SET last_open = (SELECT id FROM scenarios WHERE id = ?) "
                "WHERE token = ?",
                *(saved.id, self.token),
            )

    def draft(self, saved: Saved, key: str) -> Any:
        return self._read("drafts", "scenario", saved.id, key)

    def save_draft(self, saved: Saved, key: str, value: Any) -> None:
        """Raises `ConflictError` if the scenario has been deleted."""
        with self.db.transaction():
            if self.get(saved.id) is None:
                raise ConflictError
            self._write("drafts", "scenario", saved.id, key, value)

    def setting(self, key: str) -> Any:
        return self._read("settings", "workspace", self.token, key)

    def save_setting(self, key: str, value: Any) -> None:
        self._write("settings", "workspace", self.token, key, value)

    def _check(self, saved: Saved) -> None:
        current = self.get(saved.id)
        if current is None or current.revision != saved.revision:
            raise ConflictError

    def _append(self, scenario_id: str, scenario: Scenario, after: int | None) -> Saved:
        version = add_version(self.db, scenario_id, scenario, after)
        self.db.insert("history", scenario=scenario_id, version=version)
        return self._point(scenario_id, version)

    def _point(self, scenario_id: str, version: int) -> Saved:
        self.db.run(
            "UPDATE scenarios SET version = ?, revision = revision + 1, updated = ? WHERE id = ?",
            *(version, time.time(), scenario_id),
        )
        saved = self.get(scenario_id)
        assert saved is not None
        return saved

    def _read(self, table: str, column: str, owner: str, key: str) -> Any:
        text = self.db.value(
            f"SELECT value FROM {table} WHERE {column} = ? AND key = ?", owner, key
        )
        return None if text is None else json.loads(text)

    def _write(self, table: str, column: str, owner: str, key: str, value: Any) -> None:
        if value is None:
            self.db.run(f"DELETE FROM {table} WHERE {column} = ? AND key = ?", owner, key)
        elif value != self._read(table, column, owner, key):
            self.db.run(f"REPLACE INTO {table} VALUES (?, ?, ?)", owner, key, json.dumps(value))
