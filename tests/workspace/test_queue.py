import time

import pytest

from solver.workspace import store as store_module
from solver.workspace.jobs import KEPT_PER_LANE, Failure, JobGroup
from solver.workspace.queue import MAX_ATTEMPTS, TURN, Queue
from solver.workspace.store import Store
from tests.pages.cases import small, with_due


@pytest.fixture
def queue(db):
    return Queue(db)


def user(db, *tasks):
    store = Store.create(db)
    job_group = JobGroup(store, "plan", store.add(small()))
    for task in tasks:
        job_group.submit(task, {})
    return job_group


def test_workspaces_take_turns_and_know_their_place(db, queue):
    groups = [user(db, "a1", "a2", "a3"), user(db, "b1"), user(db, "c1")]
    assert [job_group.position(job_group.jobs()[-1]) for job_group in groups] == [1, 2, 3]
    order = []
    while claim := queue.claim():
        order.append(claim.task)
        queue.finish(claim.id, {})
    assert order == ["a1", "b1", "c1", "a2", "a3"]


def test_a_group_takes_one_worker_at_most(db, queue):
    user(db, "a1", "a2")
    assert queue.claim().task == "a1"
    assert queue.claim() is None


def test_stop_keeps_the_best_so_far_and_empties_the_group(db, queue):
    job_group, bystander = user(db, "a1", "a2"), user(db, "b1")
    claim = queue.claim()
    queue.save_output(claim.id, {"best": 3})
    assert not queue.should_stop(claim.id)
    job_group.stop()
    assert queue.should_stop(claim.id)
    queue.finish(claim.id)
    assert [(job.state, job_group.output(job)) for job in job_group.jobs()] == [
        ("stopped", None),
        ("stopped", {"best": 3}),
    ]
    assert bystander.jobs()[0].state == "queued"


def test_a_job_is_queued_again_only_once_its_server_has_ended(db, queue):
    user(db, "a1")
    queue.save_output(queue.claim().id, {"best": 3})
    second = Queue(db)
    second.recover()
    assert second.claim() is None
    queue.close()
    second.recover()
    assert second.claim().output == {"best": 3}


def test_a_job_that_keeps_outliving_its_server_is_given_up(db):
    job_group = user(db, "a1")
    for _ in range(MAX_ATTEMPTS):
        queue = Queue(db)
        queue.recover()
        assert queue.claim()
        queue.close()
    Queue(db).recover()
    assert job_group.jobs()[0].failure.kind == "WorkerDied"


def test_deleting_a_scenario_stops_its_job(db, queue):
    job_group = user(db, "a1")
    claim = queue.claim()
    job_group.store.delete(job_group.saved.id)
    assert queue.should_stop(claim.id)
    job_group.submit("a2", {})
    assert job_group.jobs() == []


def test_a_plan_keeps_its_scenario_past_the_undo_history(db, monkeypatch):
    monkeypatch.setattr(store_module, "UNDO_STEPS", 1)
    job_group = user(db, "a1")
    saved = job_group.saved
    for due in range(6, 10):
        saved = job_group.store.edit(saved, with_due(small(), due))
    reopened = JobGroup(Store(type(db)(db.folder), job_group.store.token), "plan", saved)
    assert reopened.scenario(reopened.jobs()[0]) == small()


def test_failures_push_out_no_plan(db, queue):
    job_group = user(db, "good")
    queue.finish(queue.claim().id, {"best": 3})
    for _ in range(KEPT_PER_LANE + 5):
        job_group.submit("bad", {})
        queue.finish(queue.claim().id, failure=Failure("Crash", "Oops"))
    assert job_group.jobs()[-1].task == "good"
    assert len(job_group.jobs()) == KEPT_PER_LANE + 2


def test_a_job_cannot_be_read_or_adopted_from_another_workspace(db, queue):
    mine, other = user(db, "a1"), user(db)
    queue.finish(queue.claim().id, {"best": 3})
    (job,) = mine.jobs()
    other.adopt(job)
    assert (other.jobs(), other.output(job)) == ([], None)
    beside = JobGroup(mine.store, "other", mine.saved)
    beside.adopt(job)
    assert beside.output(beside.jobs()[0]) == {"best": 3}


HOUR = {"time_limit": 3600}


@pytest.fixture
def later(monkeypatch):
    """Move the clock on."""
    clock = [time.time()]
    monkeypatch.setattr(time, "time", lambda: clock[0])
    return lambda seconds: clock.append(clock.pop() + seconds)


def solving(queue, plans, name="plan", options=HOUR):
    job_group = JobGroup(plans.store, name, plans.saved)
    job_group.submit("solve", options)
    return job_group, queue.claim().id


def test_a_second_solve_gives_way_and_goes_on_with_the_time_left(db, queue, later):
    plans, _ = solving(queue, user(db))
    later(1)
    compared, second = solving(queue, plans, "compare")
    compared.submit("solve", {"method": "next in the comparison"})
    later(100)
    assert queue.giving_way() is None
    user(db, "other")
    later(2)
    assert queue.giving_way() == second
    queue.pause(second, {"status": "feasible"})
    other = queue.claim()
    assert (other.task, queue.giving_way()) == ("other", None)
    queue.finish(other.id, {})
    resumed = queue.claim()
    assert (resumed.id, resumed.output) == (second, {"status": "feasible"})
    assert resumed.options["time_limit"] == pytest.approx(3600 - 102)
    assert compared.jobs()[-1].attempts == 1


def test_long_solves_take_turns_and_a_short_one_is_left_to_end(db, queue, later):
    _, short = solving(queue, user(db), options={"time_limit": 30})
    first, second = user(db), user(db)
    first.submit("solve", HOUR)
    later(10)
    assert queue.giving_way() is None
    queue.finish(short, {})
    running = queue.claim().id
    second.submit("solve", HOUR)
    later(5)
    assert queue.giving_way() == running
    queue.pause(running, None)
    running = queue.claim().id
    later(TURN)
    assert queue.giving_way() is None
    later(5)
    assert queue.giving_way() == running == second.jobs()[0].id


def test_a_solve_that_is_proven_or_stopped_as_it_gives_way_is_over(db, queue):
    proven, first = solving(queue, user(db))
    stopped, second = solving(queue, user(db))
    stopped.stop()
    queue.pause(first, {"status": "optimal"})
    queue.pause(second, {"status": "feasible"})
    assert [each.jobs()[0].state for each in (proven, stopped)] == ["done", "stopped"]
