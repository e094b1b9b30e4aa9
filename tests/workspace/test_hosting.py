"""The quota, a full disk, shared links and idle workspaces."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from solver.cli import main
from solver.runtime.hosting import SHARED_VARIABLE, allowed_hosts
from solver.workspace import idle, roads
from solver.workspace import store as store_module
from solver.workspace.contents import room_used
from solver.workspace.database import Database, SaveError
from solver.workspace.jobs import JobGroup
from solver.workspace.shares import Share, share, shared_scenario, stop_sharing
from solver.workspace.store import Store
from tests.pages.cases import small, with_due

DAY = 86_400


def test_the_quota_refuses_and_loses_nothing_until_room_is_made(db, store, monkeypatch):
    monkeypatch.setenv("RELIEF_QUOTA_MB", "1")
    saved = store.add(small())
    plans = JobGroup(store, "plan", saved)
    for letter in "ab":
        plans.record("solve", {}, letter * 499_000)
    with pytest.raises(SaveError, match="quota of 1 MB"):
        plans.record("solve", {}, "c" * 499_000)
    with pytest.raises(SaveError, match="quota of 1 MB"):
        for due in range(6, 20):
            saved = store.edit(saved, with_due(small(), due))
    assert store.scenarios() == [saved]
    assert len(plans.jobs()) == 2
    Store.create(db).add(small())

    kept = store.load(saved)
    store.make_room()
    assert [plans.output(job)[0] for job in plans.jobs()] == ["b"]
    assert room_used(db, store.token) < 510_000
    assert store.load(store.get(saved.id)) == kept
    store.add(small())


def test_a_full_disk_is_named_and_the_earlier_work_opens(db, store):
    saved = store.add(small())
    db.run(f"PRAGMA max_page_count = {db.value('PRAGMA page_count')}")
    large = small().replace(description="x" * 9_000)
    with pytest.raises(SaveError, match="disk is full"):
        store.edit(saved, large)
    again = Store(Database(db.folder), store.token)
    assert [again.load(each) for each in again.scenarios()] == [small()]
    db.run("PRAGMA max_page_count = 100000")
    assert store.load(store.edit(saved, large)) == large


def test_all_workspaces_together_have_a_limit(db, store, monkeypatch):
    monkeypatch.setenv("RELIEF_TOTAL_MB", "1")
    other = Store.create(db)
    mine, theirs = store.add(small()), other.add(small())
    JobGroup(other, "plan", theirs).record("solve", {}, "a" * 600_000)
    with pytest.raises(SaveError, match="1 MB for all workspaces"):
        JobGroup(store, "plan", mine).record("solve", {}, "b" * 600_000)
    with pytest.raises(SaveError, match="1 MB for all workspaces"):
        roads.keep_upload(db, bytes(600_000))
    other.save_setting("long", "c" * 600_000)
    with pytest.raises(SaveError, match="1 MB for all workspaces"):
        Store.create(db)
    assert store.load(mine) == small()
    other.delete(theirs.id)
    Store.create(db).add(small())


# No file can grow, which is what a full disk does. That holds for a whole process.
RESTART = """
import resource, sqlite3, sys
from pathlib import Path
import pytest
from solver.workspace import database
from solver.workspace.store import Store

database._RETRY_SECONDS, usual = 0, resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
store = Store.find(database.Database(folder := Path(sys.argv[1])), sys.argv[2])
scenario = store.load(store.scenarios()[0])
with pytest.raises(database.SaveError, match="disk is full"):
    store.add(scenario)
resource.setrlimit(resource.RLIMIT_FSIZE, usual)
store.add(scenario)
another = sqlite3.connect(folder / database.FILE_NAME, timeout=0)
print(scenario.name, *another.execute("SELECT count(*) FROM scenarios").fetchone())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit the size of files")
def test_work_opens_after_a_restart_on_a_full_disk(db, store):
    store.add(small())
    db.close()
    command = [sys.executable, "-B", "-c", RESTART, db.folder, store.token]
    said = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
    assert said == "Two clinics 2\n"


def test_a_link_gives_the_version_that_was_shared_until_it_is_stopped(db, store, monkeypatch):
    monkeypatch.setattr(store_module, "UNDO_STEPS", 1)
    share(store, saved := store.add(small()))
    key = Share.of(store, saved).key
    for due in (6, 7, 8):
        saved = store.edit(saved, with_due(small(), due))
    assert shared_scenario(Database(db.folder), key)[1] == small()
    assert Store.find(db, key) is None
    share(store, saved)
    assert shared_scenario(db, key)[1] == with_due(small(), 8)
    stop_sharing(store, saved)
    assert shared_scenario(db, key) is None


@pytest.fixture
def old(db, monkeypatch):
    with monkeypatch.context() as past:
        then = time.time() - 40 * DAY
        past.setattr(time, "time", lambda: then)
        store = Store.create(db)
        store.add(small().replace(name="Last term"))
    return store


def test_idle_workspaces_are_listed_before_they_are_removed(db, store, old, monkeypatch, capsys):
    monkeypatch.setenv("RELIEF_DATA_DIR", str(db.folder))

    def relief(*options):
        with pytest.raises(SystemExit) as ended:
            main(["workspaces", *options])
        return ended.value.code or 0, capsys.readouterr().out

    assert store.token in relief()[1]
    for options, status in (([], 0), (["--remove"], 2)):
        code, said = relief("--idle", "30", *options)
        assert (code, "Last term" in said, store.token in said) == (status, True, False)
    assert relief("--remove", "--yes")[0] == 2
    assert old.scenarios()
    assert "Removed 1 workspace." in relief("--idle", "30", "--remove", "--yes")[1]
    assert (old.visit(), store.visit()) == (False, True)
    assert db.value("SELECT count(*) FROM versions") == 0


def test_a_workspace_that_is_used_after_the_listing_is_spared(db, old):
    (listed,) = idle.unused_since(db, time.time() - 30 * DAY)
    old.visit()
    assert idle.remove(db, [listed]) == 0


def test_a_local_server_takes_only_its_own_names_and_a_room_any_address(monkeypatch):
    monkeypatch.delenv(SHARED_VARIABLE, raising=False)
    assert set(allowed_hosts("127.0.0.1", [])) == {"localhost", "127.0.0.1", "::1"}
    assert allowed_hosts("0.0.0.0", []) == []
    assert {"relief.example", "192.0.2.7"} < set(allowed_hosts("192.0.2.7", ["relief.example"]))
