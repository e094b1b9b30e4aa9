"""The quota, a full disk, shared links and idle workspaces."""

import time

import pytest

from solver.cli import main
from solver.runtime.hosting import SHARED_VARIABLE, allowed_hosts
from solver.workspace import idle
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
