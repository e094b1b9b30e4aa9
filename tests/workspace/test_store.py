from pages.components.workspace import Workspace
from solver import TravelTime
from solver.workspace import store as store_module
from solver.workspace.database import Database
from solver.workspace.store import Store
from tests.pages.cases import AWKWARD_NAMES, small, with_due


def opened(store, scenario=None):
    workspace = Workspace(store)
    workspace.open_new(scenario or small())
    return workspace


def after_restart(store):
    return Workspace(Store.find(Database(store.db.folder), store.token))


def due(workspace):
    return workspace.scenario.hospitals[-1].due


def test_a_restart_keeps_scenario_history_drafts_and_settings(store):
    scenario = small(AWKWARD_NAMES, start="2026-03-11T15:00").replace(
        travel_times=[TravelTime(AWKWARD_NAMES[0], AWKWARD_NAMES[1], 0.1 + 0.2)]
    )
    workspace = opened(store, scenario)
    workspace.edit(with_due(scenario, 9))
    workspace.save_draft("hospitals", [{"name": "Half typed"}])
    workspace.save_setting("tiles", "none")

    again = after_restart(store)
    assert again.scenario == with_due(scenario, 9)
    assert again.draft("hospitals") == [{"name": "Half typed"}]
    assert again.setting("tiles") == "none"
    again.undo()
    assert again.scenario == scenario


def test_undo_and_redo_and_an_edit_that_ends_the_redo_line(store):
    workspace = opened(store)
    assert not workspace.can_undo
    revisions = [workspace.saved.revision]
    for step, expected in [
        (lambda: workspace.edit(with_due(small(), 6)), 6),
        (lambda: workspace.edit(with_due(small(), 7)), 7),
        (workspace.undo, 6),
        (workspace.undo, 5),
        (workspace.redo, 6),
        (lambda: workspace.edit(with_due(small(), 8)), 8),
        (workspace.undo, 6),
        (workspace.redo, 8),
    ]:
        step()
        assert due(workspace) == expected
        assert workspace.saved.revision > revisions[-1]
        revisions.append(workspace.saved.revision)
    assert not workspace.can_redo


def test_an_edit_that_changes_nothing_is_no_step(store):
    workspace = opened(store)
    workspace.edit(small())
    assert not workspace.can_undo


def test_history_is_bounded_and_versions_share_their_travel_times(store, monkeypatch):
    monkeypatch.setattr(store_module, "UNDO_STEPS", 3)
    workspace = opened(store, small().replace(travel_times=[TravelTime("Near", "Far", 2)]))
    for value in range(10, 20):
        workspace.edit(with_due(workspace.scenario, value))
    while workspace.can_undo:
        workspace.undo()
    assert due(workspace) == 16
    assert store.db.value("SELECT count(*) FROM versions") == 4
    assert store.db.value("SELECT count(*) FROM travel_times") == 1


def test_two_tabs_keep_both_edits(store):
    first = opened(store)
    second = Workspace(store)
    first.edit(with_due(first.scenario, 6))
    second.edit(with_due(second.scenario, 7))
    first.refresh()
    assert (due(first), due(second)) == (6, 7)
    assert first.scenario_id != second.scenario_id
    assert "saved as a copy" in second.notices[0]


def test_a_tab_does_not_undo_an_edit_that_it_has_not_seen(store):
    first = opened(store)
    first.edit(with_due(small(), 6))
    second = Workspace(store)
    first.edit(with_due(small(), 7))
    second.undo()
    assert due(second) == 7
    assert second.notices


def test_work_on_a_scenario_that_another_tab_deleted_is_kept(store):
    first = opened(store)
    editing, typing = Workspace(store), Workspace(store)
    first.delete(first.scenario_id)
    assert first.scenario is None
    editing.edit(with_due(small(), 6))
    assert due(after_restart(store)) == 6
    typing.save_draft("teams", ["half"])
    assert after_restart(store).draft("teams") == ["half"]


def test_drafts_belong_to_their_scenario(store):
    workspace = opened(store)
    first = workspace.scenario_id
    workspace.save_draft("teams", {"a": 1})
    workspace.open_new(small())
    assert workspace.draft("teams") is None
    workspace.open(first)
    assert workspace.draft("teams") == {"a": 1}
    workspace.save_draft("teams", None)
    assert workspace.draft("teams") is None


def test_name_copy_and_delete(store):
    workspace = opened(store)
    first = workspace.scenario_id
    workspace.open_new(small())
    assert workspace.scenario.name == "Two clinics (2)"
    workspace.rename(first, " Drill ")
    workspace.copy(first)
    workspace.delete(workspace.scenario_id)
    assert {saved.name for saved in store.scenarios()} == {"Drill", "Drill (copy)"}
    assert workspace.scenario.name == "Drill (copy)"


def test_a_workspace_cannot_reach_another(db, store):
    mine = opened(store)
    mine.save_setting("seed", 1)
    other = Workspace(Store.create(db), mine.scenario_id)
    other.open(mine.scenario_id)
    other.rename(mine.scenario_id, "Taken")
    other.copy(mine.scenario_id)
    other.delete(mine.scenario_id)
    assert (other.scenario, other.store.scenarios(), other.setting("seed")) == (None, [], None)
    assert after_restart(store).scenario == small()
    assert Store.find(db, "made-up") is None
