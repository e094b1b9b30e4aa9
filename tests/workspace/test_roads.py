"""Prepared roads on disk, and scenarios that have lost theirs."""

import os

import pytest

from solver import InputError, solve
from solver.model import edits
from solver.roads.progress import StoppedError
from solver.workspace import roads
from solver.workspace.tasks import Monitor
from solver.workspace.tasks import roads as task
from tests.roads.extracts import VALLEY, extract, minutes, network, place, valley_sites


def imported(db, scenario, monitor=None, meanwhile=lambda scenario: scenario):
    upload, digest = roads.keep_upload(db, extract(*VALLEY))
    paths = {"upload": str(upload), "network": str(roads.network_path(db, digest))}
    options = {"name": "valley.osm.pbf", "digest": digest, **paths}
    output = task.run(scenario, options, monitor or Monitor())
    return roads.with_imported_roads(db, meanwhile(scenario), options, output)


def files(db):
    return list((db.folder / roads.ROADS_FOLDER).iterdir())


def move_mill(scenario, point=(1, 0)):
    return edits.change(scenario, "hospitals", "Mill", place("Mill", point))


def test_a_site_that_moves_during_the_import_gets_its_new_times(db):
    scenario = imported(db, valley_sites(), meanwhile=move_mill)
    assert minutes(scenario, "Depot", "Mill") == pytest.approx(60 / 65, rel=0.01)
    assert [path.suffix for path in files(db)] == [".npz"]


def test_an_import_that_fails_or_is_stopped_leaves_nothing(db):
    stopped = Monitor()
    stopped.stop.set()
    with pytest.raises(StoppedError):
        imported(db, valley_sites(), stopped)
    with pytest.raises(InputError, match="another region"):
        imported(db, network((900, 0), Far=(901, 0)))
    assert files(db) == []


def test_a_site_that_leaves_the_roads_is_named(db):
    before, told = imported(db, valley_sites()), []
    roads.with_times_in_step(db, before, move_mill(before, (3, 90)), told.append)
    assert told == ["No road reaches Mill, so those trips are closed."]


def test_without_its_roads_a_scenario_solves_and_a_moved_site_loses_its_old_times(db):
    before, told = imported(db, valley_sites()), []
    expected = solve(before, "greedy").plan
    files(db)[0].unlink()
    assert solve(before, "greedy").plan == expected
    after = roads.with_times_in_step(db, before, move_mill(before), told.append)
    assert minutes(after, "Depot", "Mill") == pytest.approx(60 / 40, rel=0.01)
    assert minutes(after, "Depot", "Farm") == minutes(before, "Depot", "Farm")
    assert "Mill" in told[0] and "import valley.osm.pbf again" in told[0]


def test_a_network_is_kept_while_a_step_of_undo_needs_it(db, store):
    saved = store.edit(store.add(imported(db, valley_sites())), valley_sites())
    os.utime(files(db)[0], (0, 0))
    roads.remove_unused(db)
    assert len(files(db)) == 1
    store.delete(saved.id)
    roads.remove_unused(db)
    assert files(db) == []
