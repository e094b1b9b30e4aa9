import sqlite3
from contextlib import closing

import pytest

from solver.workspace import database as module
from solver.workspace.database import FILE_NAME, Database, StoreError, database
from solver.workspace.schema import MIGRATIONS
from solver.workspace.store import Store
from tests.pages.cases import small


def test_the_data_folder_can_be_chosen(tmp_path, monkeypatch):
    monkeypatch.setenv("RELIEF_DATA_DIR", str(tmp_path / "new" / "folder"))
    assert database() is database()
    assert (tmp_path / "new" / "folder" / FILE_NAME).exists()


def test_a_migration_keeps_saved_work(store, tmp_path, monkeypatch):
    saved = store.add(small())
    monkeypatch.setattr(module, "MIGRATIONS", [*MIGRATIONS, ["CREATE TABLE later (x)"]])
    db = Database(tmp_path)
    assert db.value("PRAGMA user_version") == len(MIGRATIONS) + 1
    assert db.value("SELECT count(*) FROM later") == 0
    assert Store.find(db, store.token).load(saved) == small()


def test_a_failed_migration_changes_nothing(db, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "MIGRATIONS", [*MIGRATIONS, ["CREATE TABLE later (x)", "NONSENSE"]])
    with pytest.raises(StoreError):
        Database(tmp_path)
    assert db.value("PRAGMA user_version") == len(MIGRATIONS)
    assert db.value("SELECT name FROM sqlite_master WHERE name = 'later'") is None


def test_a_newer_database_is_refused_and_left_alone(tmp_path):
    path = tmp_path / FILE_NAME
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("CREATE TABLE future (x); PRAGMA user_version = 999")
    before = path.read_bytes()
    with pytest.raises(StoreError, match="newer Relief Planner"):
        Database(tmp_path)
    assert path.read_bytes() == before


def test_a_damaged_file_is_refused_and_left_alone(tmp_path):
    (tmp_path / FILE_NAME).write_text("not a database " * 100)
    with pytest.raises(StoreError, match="RELIEF_DATA_DIR"):
        Database(tmp_path)
    assert (tmp_path / FILE_NAME).read_text() == "not a database " * 100
