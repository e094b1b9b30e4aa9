"""The host's view: every workspace with its last use, and removing those that lie idle."""

from contextlib import suppress
from dataclasses import dataclass

from solver.workspace.contents import room_used
from solver.workspace.database import Database, SaveError
from solver.workspace.roads import remove_unused
from solver.workspace.store import Store

# `seen` alone would miss what was done before it was kept, and tables that play on their own.
_LAST_USE = """max(created, seen,
    (SELECT ifnull(max(updated), 0) FROM scenarios WHERE workspace = token),
    (SELECT ifnull(max(queued), 0) FROM jobs WHERE workspace = token),
    (SELECT ifnull(max(ifnull(played, created)), 0) FROM exercises WHERE workspace = token))"""


@dataclass(frozen=True)
class Summary:
    token: str
    last_use: float
    size: int
    names: list[str]


def unused_since(db: Database, moment: float) -> list[Summary]:
    """The longest idle first. `names` are those of its scenarios and exercises."""
    sql = f"SELECT token, {_LAST_USE} AS used FROM workspaces WHERE used <= ? ORDER BY used"
    return [
        Summary(token, used, room_used(db, token), _names(Store(db, token)))
        for token, used in db.run(sql, moment)
    ]


def remove(db: Database, listed: list[Summary]) -> int:
    """Spares any that has been used since it was listed. Returns how many were removed."""
    sql = f"DELETE FROM workspaces WHERE token = ? AND {_LAST_USE} <= ? RETURNING token"
    removed = sum(len(db.run(sql, each.token, each.last_use)) for each in listed)
    remove_unused(db)
    # This gives the space back to the disk, but needs some itself. Without it, it is used again.
    with suppress(SaveError):
        db.run("VACUUM")
        db.run("PRAGMA wal_checkpoint(TRUNCATE)")
    return removed


def _names(store: Store) -> list[str]:
    exercises = store.db.run("SELECT name FROM exercises WHERE workspace = ?", store.token)
    return [*(saved.name for saved in store.scenarios()), *(name for (name,) in exercises)]
