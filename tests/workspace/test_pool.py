"""A real worker process, shared by these tests."""

import dataclasses

import psutil
import pytest

from solver import solve, validate
from solver.files.plans import result_from_dict, result_to_dict
from solver.model.samples import SAMPLES
from solver.workspace.database import DISK_FULL, Database, SaveError
from solver.workspace.jobs import JobGroup
from solver.workspace.pool import Pool
from solver.workspace.queue import Queue
from solver.workspace.store import Store
from solver.workspace.tasks import Monitor
from solver.workspace.tasks import solve as solve_task
from tests.pages.cases import LONG_SEARCH, SLOW_OPTIONS, is_alive, slow, small, wait_for


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return Database(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def pool(db):
    workers = Pool(db, 1)
    yield workers
    workers.close()


@pytest.fixture
def submit(db, pool):
    def submit(scenario, options):
        store = Store.create(db)
        job_group = JobGroup(store, "plan", store.add(scenario))
        job_group.submit("solve", options)
        pool.wake()
        return job_group

    return submit


def ended(job_group):
    return wait_for(lambda: next((job for job in job_group.jobs() if not job.active), None))


def test_one_worker_serves_plans_and_failures_in_turn(submit, pool):
    worker = pool.workers[0].process.pid
    short = submit(small(supply=4), {"method": "greedy"})
    unknown = submit(small(), {"colour": "blue"})
    good = submit(small(), {"method": "greedy"})
    assert ended(short).failure.kind == "ShortageError"
    assert "6 units short" in ended(short).failure.message
    assert ended(unknown).failure.kind == "Crash"
    assert good.output(ended(good))["objective"] == 6
    assert pool.workers[0].process.pid == worker


def test_a_killed_worker_is_reported_and_replaced_and_its_plan_is_kept(submit, pool):
    job_group = submit(slow(), SLOW_OPTIONS)
    wait_for(lambda: job_group.jobs()[0].outputs)
    assert job_group.jobs()[0].progress["objective"] > 0
    children = psutil.Process(pool.workers[0].process.pid).children()
    assert children
    pool.workers[0].close()
    wait_for(lambda: not any(map(is_alive, children)))
    behind = submit(small(), {"method": "greedy"})
    job = ended(job_group)
    assert (job.state, job.failure.kind) == ("failed", "WorkerDied")
    validate(slow(), result_from_dict(job_group.output(job), slow()).plan)
    assert ended(behind).state == "done"


def test_a_long_solve_pauses_for_another_workspace_and_goes_on(submit):
    long = submit(slow(), LONG_SEARCH)
    wait_for(lambda: long.jobs()[0].outputs)
    assert ended(submit(small(), {"method": "greedy"})).state == "done"
    wait_for(lambda: long.jobs()[0].state == "running")
    long.stop()
    assert ended(long).spent > 0
    validate(slow(), result_from_dict(long.output(ended(long)), slow()).plan)


def test_a_result_waits_for_room_on_the_disk(db, pool, submit, monkeypatch):
    def no_room(*_):
        raise SaveError.saying(*DISK_FULL)

    with monkeypatch.context() as full:
        full.setattr(Queue, "save_output", no_room)
        job_group = submit(small(), {"method": "greedy"})
        wait_for(lambda: pool.unsaved)
    assert job_group.output(ended(job_group))["objective"] == 6


def test_a_solve_that_starts_again_keeps_the_better_plan():
    scenario = SAMPLES["example-dp"].load()
    greedy, better = solve(scenario, "greedy"), solve(scenario, "dp")
    assert better.objective < greedy.objective
    earlier = result_to_dict(dataclasses.replace(better, status="feasible", lower_bound=None))
    output = solve_task.run(scenario, {"method": "greedy"}, Monitor(earlier))
    assert output["objective"] == pytest.approx(better.objective)
