"""Links that give each visitor a copy of one scenario, as it stood when it was shared."""

import secrets
from dataclasses import dataclass
from typing import Self

from solver.model.scenario import Scenario
from solver.workspace.database import Database
from solver.workspace.store import Saved, Store
from solver.workspace.versions import load_version


@dataclass(frozen=True)
class Share:
    """Its `key` is random, and says nothing of the owner's workspace."""

    key: str
    version: int

    @classmethod
    def of(cls, store: Store, saved: Saved) -> Self | None:
        rows = store.db.run("SELECT key, version FROM shares WHERE scenario = ?", saved.id)
        return cls(*rows[0]) if rows else None


def share(store: Store, saved: Saved) -> None:
    """Make the scenario's link, or have the link that it has give this version from now on."""
    store.db.run(
        """INSERT INTO shares SELECT ?, scenario, id FROM versions WHERE id = ?
        ON CONFLICT (scenario) DO UPDATE SET version = excluded.version""",
        *(secrets.token_hex(16), saved.version),
    )


def stop_sharing(store: Store, saved: Saved) -> None:
    store.db.run("DELETE FROM shares WHERE scenario = ?", saved.id)


def shared_scenario(db: Database, key: str) -> tuple[Share, Scenario] | None:
    """What a visitor gets. A workspace whose link is in use is not idle."""
    with db.transaction():
        sql = """SELECT shares.version, workspace FROM shares
            JOIN scenarios ON id = scenario WHERE key = ?"""
        for version, owner in db.run(sql, key):
            Store(db, owner).visit()
            return Share(key, version), load_version(db, version)
    return None
