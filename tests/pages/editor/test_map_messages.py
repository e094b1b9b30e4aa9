from pages.components.editor.map_messages import apply_edits
from pages.components.workspace import Workspace
from solver.workspace.database import Database
from solver.workspace.store import Store
from tests.editing_cases import coast


def test_edits_that_are_sent_again_are_applied_once_even_after_a_restart(tmp_path):
    store = Store.create(Database(tmp_path))
    Workspace(store).open_new(coast())
    actions = [
        {"action": "delete", "table": "hospitals", "name": "Dune"},
        {"action": "change", "table": "hospitals", "name": "Bay", "fields": {"demand": -1}},
        {"action": "skip", "hospitals": ["Bay"]},
        {"action": "undo"},
    ]
    sent = [edit | {"sender": "tab", "number": n} for n, edit in enumerate(actions, 1)]

    refusal = apply_edits(Workspace(store), sent[:3])
    assert refusal["text"].startswith('Hospitals, "Bay", Demand (units): "-1" is too small.')
    for _ in range(2):
        assert apply_edits(Workspace(store), sent) is None
    assert Workspace(store).scenario == coast().replace(hospitals=coast().hospitals[:3])
