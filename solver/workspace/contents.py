"""What belongs to a workspace, how much room it takes, and how much it may take."""

import os
from contextlib import suppress
from pathlib import Path

from solver.model.errors import refusal
from solver.workspace.database import Database, SaveError

DEFAULT_QUOTA_MB, DEFAULT_TOTAL_MB = 1000, 20_000
ROADS_FOLDER = "roads"

_OWN = "workspace = ?1"
_OF_SCENARIOS = f"scenario IN (SELECT id FROM scenarios WHERE {_OWN})"
_OF_EXERCISES = f"exercise IN (SELECT id FROM exercises WHERE {_OWN})"
# Each table after those that it needs, with the condition that picks a workspace's rows.
TABLES = {
    "settings": _OWN,
    "scenarios": _OWN,
    "travel_times": _OF_SCENARIOS,
    "versions": _OF_SCENARIOS,
    "history": _OF_SCENARIOS,
    "jobs": _OWN,
    "drafts": _OF_SCENARIOS,
    "operations": _OF_SCENARIOS,
    "operation_log": _OF_SCENARIOS,
    "exercises": _OWN,
    "exercise_tables": _OF_EXERCISES,
    "exercise_events": _OF_EXERCISES,
    "exercise_answers": _OF_EXERCISES,
}


def quota() -> int:
    """In bytes, for each workspace."""
    return _limit("RELIEF_QUOTA_MB", DEFAULT_QUOTA_MB)


def total_quota() -> int:
    """In bytes, for all workspaces together."""
    return _limit("RELIEF_TOTAL_MB", max(DEFAULT_TOTAL_MB, quota() // 1_000_000))


def _limit(variable: str, usual: int) -> int:
    wanted = os.environ.get(variable) or str(usual)
    if not (wanted.isdecimal() and int(wanted)):
        problem = f'{variable} is "{wanted}".'
        raise refusal(problem, "Set it to a whole number of megabytes, such as 500.")
    return int(wanted) * 1_000_000


def megabytes(size: int) -> str:
    return f"{size and max(size / 1e6, 0.1):,.1f}".removesuffix(".0") + " MB"


def room_used(db: Database, token: str) -> int:
    """In bytes. A road network counts for each workspace that uses it."""
    total = _size(road_files(db, token))
    for table, owned in TABLES.items():
        texts = [name for name, kind in db.columns(table).items() if kind == "TEXT"]
        lengths = " + ".join(f"total(length(CAST({name} AS BLOB)))" for name in texts)
        total += int(db.value(f"SELECT {lengths} FROM {table} WHERE {owned}", token))
    return total


def total_used(db: Database) -> int:
    """In bytes, by all workspaces, with the extracts that wait to be read."""
    pages = db.value("PRAGMA page_count") - db.value("PRAGMA freelist_count")
    return pages * db.value("PRAGMA page_size") + _size([*(db.folder / ROADS_FOLDER).glob("*")])


def check_total(size: int) -> None:
    if size > total_quota():
        raise SaveError.saying(
            f"This server has reached its limit of {megabytes(total_quota())} for all workspaces "
            "together, so nothing more can be added.",
            "Earlier work is safe. Its host can remove idle workspaces with relief workspaces, "
            "or raise RELIEF_TOTAL_MB.",
        )


def check_quota(db: Database, token: str) -> None:
    """Call it last in the transaction that adds something, so that a refusal undoes it."""
    total = total_used(db)
    # Measuring reads the whole workspace, which is needless while everything together fits.
    if total > quota() and room_used(db, token) > quota():
        raise SaveError.saying(
            f"Your workspace has reached its quota of {megabytes(quota())}, so that was not done.",
            "Your earlier work is safe. Delete a scenario or an exercise, or choose Make room "
            "under Workspace in the top bar.",
        )
    check_total(total)


def road_files(db: Database, token: str) -> list[Path]:
    """The prepared road networks that its scenarios and exercises name."""
    sql = f"""SELECT EXISTS (SELECT 1 FROM versions WHERE {_OF_SCENARIOS} AND instr(body, ?2))
        OR EXISTS (SELECT 1 FROM exercises WHERE {_OWN} AND instr(body, ?2))"""
    return [path for path in _networks(db) if db.value(sql, token, f'"digest": "{path.stem}"')]


def _networks(db: Database) -> list[Path]:
    return sorted((db.folder / ROADS_FOLDER).glob("*.npz"))


def _size(paths: list[Path]) -> int:
    total = 0
    for path in paths:
        with suppress(FileNotFoundError):
            total += path.stat().st_size
    return total
