"""A real worker process, shared by these tests."""

import dataclasses

import pytest

from pages.components.jobs.pool import Pool
from pages.components.jobs.tasks import Monitor
from pages.components.jobs.tasks import solve as solve_task
from pages.components.store.database import Database
from pages.components.store.jobs import Lane
from pages.components.store.shelf import Shelf
from solver import solve, validate
from solver.files.plans import result_from_dict, result_to_dict
from solver.samples import SAMPLES
from tests.pages.cases import SLOW_OPTIONS, slow, small, wait_for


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
        shelf = Shelf.create(db)
        lane = Lane(shelf, "plan", shelf.add(scenario))
        lane.submit("solve", options)
        pool.wake()
        return lane

    return submit


def ended(lane):
    return wait_for(lambda: next((job for job in lane.jobs() if not job.active), None))


def test_one_worker_serves_plans_and_failures_in_turn(submit, pool):
    worker = pool.workers[0].pid
    short = submit(small(supply=4), {"method": "greedy"})
    unknown = submit(small(), {"colour": "blue"})
    good = submit(small(), {"method": "greedy"})
    assert ended(short).failure.kind == "ShortageError"
    assert "6 units short" in ended(short).failure.message
    assert ended(unknown).failure.kind == "Crash"
    assert good.output(ended(good))["objective"] == 6
    assert pool.workers[0].pid == worker


def test_a_killed_worker_is_reported_and_replaced_and_its_plan_is_kept(submit, pool):
    lane, behind = submit(slow(), SLOW_OPTIONS), submit(small(), {"method": "greedy"})
    wait_for(lambda: lane.jobs()[0].outputs)
    assert lane.jobs()[0].progress["objective"] > 0
    assert behind.position(behind.jobs()[0]) == 1
    pool.workers[0].kill()
    job = ended(lane)
    assert (job.state, job.failure.kind) == ("failed", "WorkerDied")
    validate(slow(), result_from_dict(lane.output(job), slow()).plan)
    assert ended(behind).state == "done"


def test_a_solve_that_starts_again_keeps_the_better_plan():
    scenario = SAMPLES["example-dp"].load()
    greedy, better = solve(scenario, "greedy"), solve(scenario, "dp")
    assert better.objective < greedy.objective
    earlier = result_to_dict(dataclasses.replace(better, status="feasible", lower_bound=None))
    output = solve_task.run(scenario, {"method": "greedy"}, Monitor(earlier))
    assert output["objective"] == pytest.approx(better.objective)
