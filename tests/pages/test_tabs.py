"""Tabs that change place are built again, and can miss being told which to open."""

from solver.workspace.jobs import JobGroup
from solver.workspace.roads import IMPORT
from tests.pages.cases import small
from tests.pages.steps import checked, press, said


def place(block):
    """The path to the first tab."""
    for index, child in getattr(block, "children", {}).items():
        if child.type == "tab":
            return [index]
        if below := place(child):
            return [index, *below]
    return []


def test_an_operation_keeps_its_tabs_in_place_when_someone_must_be_told(visit):
    app = press(press(visit(small()), "Solve"), "Follow the operation")
    before = place(app.main)
    press(app, "Report what happened")
    fields = {field.label: field for field in (*app.selectbox, *app.text_input)}
    fields["Batch"].set_value("Second")
    fields["Hours later"].set_value("2")
    assert "still to be told" in said(press(app, "Report as of hour 0"))
    assert place(app.main) == before != []


def test_the_network_keeps_its_tabs_in_place_while_roads_are_imported(visit):
    app = visit(small(), "network")
    before, workspace = place(app.main), app.session_state.workspace
    JobGroup(workspace.store, IMPORT, workspace.saved).submit(IMPORT, {"name": "coast.osm.pbf"})
    assert "Stop" in [button.label for button in checked(app.run()).button]
    assert place(app.main) == before != []
