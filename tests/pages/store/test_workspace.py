from pages.components.store import shelf as shelf_module
from pages.components.store.database import Database
from pages.components.store.shelf import Shelf
from pages.components.workspace import Workspace
from solver import TravelTime
from tests.pages.cases import AWKWARD_NAMES, small, with_due


def opened(shelf, scenario=None):
    workspace = Workspace(shelf)
    workspace.open_new(scenario or small())
    return workspace


def after_restart(shelf):
    return Workspace(Shelf.find(Database(shelf.db.folder), shelf.token))


def due(workspace):
    return workspace.scenario.hospitals[-1].due


def test_a_restart_keeps_scenario_history_drafts_and_settings(shelf):
    scenario = small(AWKWARD_NAMES, start="2026-03-11T15:00").replace(
        travel_times=[TravelTime(AWKWARD_NAMES[0], AWKWARD_NAMES[1], 0.1 + 0.2)]
    )
    workspace = opened(shelf, scenario)
    workspace.edit(with_due(scenario, 9))
    workspace.save_draft("hospitals", [{"name": "Half typed"}])
    workspace.save_setting("tiles", "none")

    again = after_restart(shelf)
    assert again.scenario == with_due(scenario, 9)
    assert again.draft("hospitals") == [{"name": "Half typed"}]
    assert again.setting("tiles") == "none"
    again.undo()
    assert again.scenario == scenario


def test_undo_and_redo_and_an_edit_that_ends_the_redo_line(shelf):
    workspace = opened(shelf)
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


def test_an_edit_that_changes_nothing_is_no_step(shelf):
    workspace = opened(shelf)
    workspace.edit(small())
    assert not workspace.can_undo


def test_history_is_bounded_and_versions_share_their_travel_times(shelf, monkeypatch):
    monkeypatch.setattr(shelf_module, "UNDO_STEPS", 3)
    workspace = opened(shelf, small().replace(travel_times=[TravelTime("Near", "Far", 2)]))
    for value in range(10, 20):
        workspace.edit(with_due(workspace.scenario, value))
    while workspace.can_undo:
        workspace.undo()
    assert due(workspace) == 16
    assert shelf.db.value("SELECT count(*) FROM versions") == 4
    assert shelf.db.value("SELECT count(*) FROM travel_times") == 1


def test_two_tabs_keep_both_edits(shelf):
    first = opened(shelf)
    second = Workspace(shelf)
    first.edit(with_due(first.scenario, 6))
    second.edit(with_due(second.scenario, 7))
    first.refresh()
    assert (due(first), due(second)) == (6, 7)
    assert first.scenario_id != second.scenario_id
    assert "saved as a copy" in second.notices[0]


def test_a_tab_does_not_undo_an_edit_that_it_has_not_seen(shelf):
    first = opened(shelf)
    first.edit(with_due(small(), 6))
    second = Workspace(shelf)
    first.edit(with_due(small(), 7))
    second.undo()
    assert due(second) == 7
    assert second.notices


def test_work_on_a_scenario_that_another_tab_deleted_is_kept(shelf):
    first = opened(shelf)
    editing, typing = Workspace(shelf), Workspace(shelf)
    first.delete(first.scenario_id)
    assert first.scenario is None
    editing.edit(with_due(small(), 6))
    assert due(after_restart(shelf)) == 6
    typing.save_draft("teams", ["half"])
    assert after_restart(shelf).draft("teams") == ["half"]


def test_drafts_belong_to_their_scenario(shelf):
    workspace = opened(shelf)
    first = workspace.scenario_id
    workspace.save_draft("teams", {"a": 1})
    workspace.open_new(small())
    assert workspace.draft("teams") is None
    workspace.open(first)
    assert workspace.draft("teams") == {"a": 1}
    workspace.save_draft("teams", None)
    assert workspace.draft("teams") is None


def test_name_copy_and_delete(shelf):
    workspace = opened(shelf)
    first = workspace.scenario_id
    workspace.open_new(small())
    assert workspace.scenario.name == "Two clinics (2)"
    workspace.rename(first, " Drill ")
    workspace.copy(first)
    workspace.delete(workspace.scenario_id)
    assert {saved.name for saved in shelf.scenarios()} == {"Drill", "Drill (copy)"}
    assert workspace.scenario.name == "Drill (copy)"


def test_a_workspace_cannot_reach_another(db, shelf):
    mine = opened(shelf)
    mine.save_setting("seed", 1)
    other = Workspace(Shelf.create(db), mine.scenario_id)
    other.open(mine.scenario_id)
    other.rename(mine.scenario_id, "Taken")
    other.copy(mine.scenario_id)
    other.delete(mine.scenario_id)
    assert (other.scenario, other.shelf.scenarios(), other.setting("seed")) == (None, [], None)
    assert after_restart(shelf).scenario == small()
    assert Shelf.find(db, "made-up") is None
