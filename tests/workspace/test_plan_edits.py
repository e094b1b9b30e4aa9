import pytest

from solver import ReliefError, Team, solve
from solver.board.locks import locked
from solver.board.moves import Move
from solver.files.plans import result_from_dict, result_to_dict
from solver.workspace import plan_edits
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.plan_edits import PlanEdits
from solver.workspace.store import ConflictError, Store
from solver.workspace.tasks import Monitor
from solver.workspace.tasks import solve as solve_task
from tests.pages.cases import small, with_due

FAR_FIRST, FAR_TO_B = Move("Far", "Team A"), Move("Far", "Team B")


class Desk:
    """Everything is read afresh from the database, as after a refresh."""

    def __init__(self, folder, scenario, **options):
        self.store = Store.create(Database(folder))
        self.id = self.store.add(scenario).id
        result = solve(scenario, "exact", **options)
        self.plans.record("solve", {"method": "exact", **options}, result_to_dict(result))

    saved = property(lambda self: self.store.get(self.id))
    scenario = property(lambda self: self.store.load(self.saved))
    plans = property(lambda self: JobGroup(self.store, "plan", self.saved))
    job = property(lambda self: self.plans.jobs()[0])
    result = property(lambda self: result_from_dict(self.plans.output(self.job), self.scenario))
    edits = property(lambda s: PlanEdits(s.store, s.saved, s.scenario, s.job, s.result))

    def keep(self, *moves):
        for move in moves:
            self.edits.move(move)
        self.edits.keep()

    @property
    def state(self):
        assert self.job.fingerprint == self.scenario.fingerprint
        return self.scenario, self.result


@pytest.fixture
def desk(tmp_path):
    scenario = small()
    return Desk(tmp_path, scenario.replace(teams=[*scenario.teams, Team(name="Team B", x=3, y=0)]))


def test_a_preview_changes_nothing_until_it_is_kept(desk):
    before = desk.state
    desk.edits.move(FAR_FIRST)
    assert (desk.edits.preview()[0], desk.state) == ((FAR_FIRST,), before)
    desk.edits.keep()
    assert desk.edits.preview() is None
    assert desk.scenario.teams[0].route == desk.state[1].plan.routes["Team A"] == ("Far", "Near")


def test_moves_add_up_in_a_preview_and_a_move_back_ends_it(desk):
    desk.edits.move(FAR_TO_B)
    desk.edits.move(Move("Near", "Team B", "Far"))
    assert desk.edits.preview()[1].plan.routes == {"Team B": ("Far", "Near")}
    desk.edits.step("undo")
    assert desk.edits.preview()[0] == (FAR_TO_B,)
    desk.edits.move(Move("Far", "Team A", "Near"))
    assert desk.edits.preview() is None


def test_undo_and_redo_bring_back_the_very_plan_with_its_routes_and_locks(desk):
    states = [desk.state]
    for change in (
        lambda: desk.keep(FAR_FIRST),
        lambda: desk.edits.lock("Near", True),
        lambda: desk.keep(FAR_TO_B),
    ):
        change()
        states.append(desk.state)
    assert locked(desk.scenario) == {"Near"}
    assert desk.edits.next_step("undo") == "Move Far to Team B, as its first stop"
    for direction, expected in [("undo", n) for n in (2, 1, 0, 0)] + [("redo", n) for n in (1, 2)]:
        desk.edits.step(direction)
        assert desk.state == states[expected]
    desk.edits.lock("Team B", True)
    assert desk.edits.next_step("redo") == ""


def test_undo_goes_back_as_many_steps_as_are_kept(desk, monkeypatch):
    monkeypatch.setattr(plan_edits, "MOST_STEPS", 3)
    states = []
    for move in (FAR_FIRST, FAR_TO_B, Move("Near", "Team B"), Move("Far", "Team A")):
        desk.keep(move)
        states.append(desk.state)
    for expected in (2, 1, 0, 0):
        desk.edits.step("undo")
        assert desk.state == states[expected]


def test_undo_of_a_move_on_chosen_routes_gives_the_scenario_its_own_back(tmp_path):
    desk = Desk(tmp_path, small(), optimize_routes=True)
    before = desk.state
    desk.keep(Move("Near", "Team A"))
    assert (desk.result.objective, desk.result.routes_chosen) == (6, False)
    desk.edits.step("undo")
    assert desk.state == before


def test_undo_never_takes_back_an_edit_of_the_network(desk):
    desk.keep(FAR_FIRST)
    edited = with_due(desk.scenario, 9)
    desk.store.edit(desk.saved, edited)
    desk.plans.record("solve", {"method": "greedy"}, result_to_dict(solve(edited, "greedy")))
    desk.edits.step("undo")
    assert desk.scenario == edited


def test_a_change_from_a_tab_that_is_behind_is_refused_whole(desk):
    behind = desk.edits
    desk.keep(FAR_FIRST)
    kept = desk.state
    with pytest.raises(ConflictError):
        behind.lock("Far", True)
    assert (desk.state, desk.edits.next_step("undo")) == (kept, str(FAR_FIRST))


def test_improving_the_rest_keeps_the_locks_and_can_be_undone(desk):
    desk.edits.move(FAR_FIRST)
    with pytest.raises(ReliefError, match="Keep or discard"):
        desk.edits.improve({})
    desk.edits.step("undo")
    desk.edits.lock("Far", True)
    before = desk.state
    desk.edits.improve({"method": "auto", "time_limit": 120})
    options = desk.job.options
    desk.plans.record("solve", options, solve_task.run(desk.scenario, options, Monitor()))
    assert "Far" in desk.result.plan.routes["Team A"]
    assert desk.result.objective == 4
    desk.edits.step("undo")
    assert desk.state == before
