"""A workspace goes to another server whole, and a file that is not sound changes nothing."""

import io
import json
import zipfile

import numpy as np
import pytest

from solver import Inject, InputError, solve
from solver.board.moves import Move
from solver.exercise.play import Decision, Exercise, Step
from solver.files.plans import result_from_dict, result_to_dict
from solver.files.recognise import recognise
from solver.files.situations import snapshot
from solver.workspace import roads
from solver.workspace.backup import MANIFEST, is_workspace_file
from solver.workspace.backup.download import workspace_file
from solver.workspace.backup.restore import restore
from solver.workspace.contents import TABLES
from solver.workspace.database import Database
from solver.workspace.exercises import OPENING, Seat, StoredExercise
from solver.workspace.jobs import JobGroup
from solver.workspace.operations import Entry, Operation
from solver.workspace.plan_edits import PlanEdits
from solver.workspace.queue import Queue
from solver.workspace.schema import MIGRATIONS
from solver.workspace.shares import Share, share
from solver.workspace.store import Store
from tests.exercise.cases import line
from tests.pages.cases import small, with_due
from tests.roads.extracts import valley_sites
from tests.workspace.test_roads import imported


def edits(store, saved):
    plans, scenario = JobGroup(store, "plan", saved), store.load(saved)
    job = plans.jobs()[0]
    return PlanEdits(store, saved, scenario, job, result_from_dict(plans.output(job), scenario))


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    store = Store.create(Database(tmp_path_factory.mktemp("mine")))
    Store.create(store.db).add(small().replace(name="A neighbour's"))
    store.add(imported(store.db, valley_sites()).replace(name="Valley"))
    start, delay = line(), Inject(2.5, "batch_delayed", "Second", 5)
    followed = store.add(start.scenario.replace(name="Followed"))
    Operation.start(store, followed, start.scenario.fingerprint, start, Entry(0, "Start", ""))
    Operation.find(store, followed).report(Inject(0, message="All is well."))
    saved = store.edit(store.add(small()), with_due(small(), 6))
    plan = result_to_dict(solve(store.load(saved), "greedy"))
    JobGroup(store, "plan", saved).record("solve", {"method": "greedy"}, plan)
    edits(store, saved).move(Move("Far", "Team A"))
    JobGroup(store, "compare", saved).submit("solve", {"method": "exact"})
    store.save_draft(saved, "compared_with", followed.id)
    share(store, saved)
    store.save_setting("time_limit", 45)
    store.save_setting("tiles", "https://tiles.invalid/{z}/{x}/{y}.png")
    stored = StoredExercise.create(store, Exercise("Drill", start.scenario, (delay,)), tables=2)
    stored.save_answer(OPENING, snapshot(start))
    stored.take_step(Step(2.5, (delay,)), after=0)
    seat = Seat.find(store.db, stored.tables()[1].token)
    seat.decide(Decision(1, {"T": ["C", "B"]}), seat.track()[-1])
    return store


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def changed(store, table, change):
    files = members(workspace_file(store))
    rows = [json.loads(text) for text in files[f"{table}.jsonl"].splitlines()]
    text = "".join(json.dumps(change(row)) + "\n" for row in rows)
    return packed(files | {f"{table}.jsonl": text})


def everything(db):
    return list(db._connection.iterdump()), [path.name for path in db.folder.glob("r*/**/*")]


def test_every_table_is_in_the_file_or_left_out_on_purpose(db):
    tables = {name for (name,) in db.run("SELECT name FROM sqlite_master WHERE type = 'table'")}
    left_out = {"workspaces", "shares", "join_codes", "installation", "sqlite_sequence"}
    assert tables - left_out == set(TABLES)


def test_it_all_arrives_beside_the_work_that_is_there(mine, store):
    there = store.edit(store.add(small().replace(name="There")), small().replace(name="Here"))
    JobGroup(store, "plan", there).record("solve", {}, None)
    data = workspace_file(mine)
    assert is_workspace_file(data)
    restored = restore(store, data, pytest.fail)
    saved, followed, valley = map(store.get, restored.scenarios)

    assert [*map(store.load, (saved, followed, valley))] == [*map(mine.load, mine.scenarios())]
    assert len(store.scenarios()) == 4
    assert store.load(there).name == "Here"
    assert edits(store, saved).preview() == edits(mine, mine.scenarios()[0]).preview() != None  # noqa: E711
    assert store.draft(saved, "compared_with") == followed.id
    assert store.load(store.step(saved, saved.undo_to)) == small()
    operation = Operation.find(store, followed)
    assert [entry.text for entry in operation.log] == ["Start", "All is well."]
    assert operation.situation.plan == operation.as_told.plan == line().plan
    assert roads.router_of(store.db, store.load(valley)).network.kilometres > 0
    ((played, _, _),), ((original, _, _),) = map(StoredExercise.all, (store, mine))
    assert played.game() == original.game()
    assert Seat.find(store.db, played.tables()[1].token).track()[-1].event.table == 1
    assert (store.setting("time_limit"), store.setting("tiles")) == (45, None)
    assert Queue(store.db).claim() is None
    assert Share.of(store, saved) is None


def test_it_holds_no_key_and_nobody_else_s_work(mine):
    text = b"".join(members(workspace_file(mine)).values())
    ((stored, _, _),) = StoredExercise.all(mine)
    keys = [mine.token, stored.display()[0], Share.of(mine, mine.scenarios()[0]).key, "neighbour"]
    assert not [key for key in (*keys, *(t.token for t in stored.tables())) if key.encode() in text]


def test_a_file_of_an_older_schema_is_brought_up_to_date(store, tmp_path):
    old = Database(tmp_path / "old", schema=len(MIGRATIONS))
    rows = Store.create(old)
    rows.add(small())
    files = members(workspace_file(rows)) | {MANIFEST: json.dumps({"schema": 1})}
    (scenario_id,) = restore(store, packed(files), pytest.fail).scenarios
    assert store.load(store.get(scenario_id)) == small()


@pytest.mark.parametrize(
    ("table", "cells"),
    [
        ("scenarios", {"version": 1}),
        ("scenarios", {"updated": "yesterday"}),
        ("scenarios", {"workspace": "someone else"}),
        ("scenarios", {"id) VALUES (1); --": 1}),
        ("versions", {"body": "{}"}),
        ("versions", {"hospitals": -1}),
        ("history", {"version": 2**63 - 1}),
        ("jobs", {"output": '{"visits": 3}'}),
        ("jobs", {"scenario": None}),
        ("drafts", {"value": "[" * 5000}),
        ("operations", {"told": 99}),
        ("exercises", {"room": '{"colour": 1}'}),
        ("exercise_events", {"body": "7"}),
    ],
)
def test_a_changed_file_is_refused_whole(mine, store, table, cells):
    store.add(small())
    before = everything(store.db)
    with pytest.raises(InputError, match="damaged"):
        restore(store, changed(mine, table, lambda row: row | cells), pytest.fail)
    assert everything(store.db) == before


def test_a_file_s_jobs_never_run_and_its_settings_are_checked(mine, store):
    importing = {"task": "roads", "state": "queued", "options": '{"upload": "relief.sqlite3"}'}
    restore(store, changed(mine, "jobs", lambda row: row | importing), pytest.fail)
    assert store.db.value("SELECT count(*) FROM jobs") == 0
    other = Store.create(store.db)
    restore(other, changed(mine, "settings", lambda row: row | {"value": "0"}), pytest.fail)
    assert other.setting("time_limit") is None


def test_roads_are_checked_and_never_replace_the_server_s(mine, store):
    files = members(workspace_file(mine))
    (name,) = (name for name in files if name.startswith("roads/"))
    arrays = dict(np.load(io.BytesIO(files[name])))

    # As the release before the digests wrote it.
    older = files | {MANIFEST: json.dumps({"schema": 5})}

    def with_ticks(ticks, others=older):
        np.savez(data := io.BytesIO(), **arrays | {"ticks": np.full_like(arrays["ticks"], ticks)})
        return packed(others | {name: data.getvalue()})

    with pytest.raises(InputError, match="not the one that was put in it"):
        restore(store, with_ticks(7, files), pytest.fail)
    for bad in (with_ticks(-5), packed(older | {"roads/../outside.npz": files[name]})):
        with pytest.raises(InputError, match="damaged"):
            restore(store, bad, pytest.fail)
    restore(store, packed(files), pytest.fail)
    restore(Store.create(store.db), with_ticks(7), (warnings := []).append)
    assert (store.db.folder / name).read_bytes() == files[name]
    assert "import the extract again" in warnings[0]


def test_a_cut_newer_or_oversized_file_says_so(mine, store, monkeypatch):
    data, before = workspace_file(mine), everything(store.db)
    monkeypatch.setenv("RELIEF_QUOTA_MB", "1")
    long = {"value": json.dumps("x" * 600_000)}
    for bad, reason in (
        (data[:-50], "cut short"),
        (packed({MANIFEST: '{"schema": 999}'}), "newer"),
        (packed(members(data) | {"drafts.jsonl": " " * 3_000_000}), "too much"),
        (changed(mine, "drafts", lambda row: row | long), "quota of 1 MB"),
    ):
        with pytest.raises(InputError, match=reason):
            restore(store, bad, pytest.fail)
    assert everything(store.db) == before


@pytest.mark.parametrize("folder", ["relief-workspace (1)/", "Downloads\\mine\\"])
def test_a_file_that_was_unpacked_and_packed_again_is_restored(mine, store, folder):
    files = {
        folder + name.replace("/", folder[-1]): content
        for name, content in members(workspace_file(mine)).items()
    }
    litter = [f"__MACOSX/{folder}._{MANIFEST}", f"{folder}.DS_Store", f"{folder}roads/Thumbs.db"]
    data = packed(dict.fromkeys([folder, *litter], b"") | files)
    assert is_workspace_file(data)
    restored = [store.load(store.get(each)) for each in restore(store, data, pytest.fail).scenarios]
    assert restored == [*map(mine.load, mine.scenarios())]
    assert roads.router_of(store.db, restored[-1])


def test_a_part_that_is_missing_shortened_or_alone_is_named(mine, store):
    files, before = members(workspace_file(mine)), everything(store.db)
    for name in files:
        with pytest.raises(InputError, match=f"lacks {name}"):
            restore(store, packed({k: v for k, v in files.items() if k != name}), pytest.fail)
    first_step = files["exercise_events.jsonl"].splitlines()[0]
    with pytest.raises(InputError, match=r"exercise_events\.jsonl has lost"):
        restore(store, packed(files | {"exercise_events.jsonl": first_step}), pytest.fail)
    with pytest.raises(InputError, match="several workspaces"):
        restore(store, packed(files | {f"old/{MANIFEST}": files[MANIFEST]}), pytest.fail)
    with pytest.raises(InputError, match="Compress its whole folder"):
        recognise(files[MANIFEST], MANIFEST)
    assert everything(store.db) == before
