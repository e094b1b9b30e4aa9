from pages.components.colours import LIGHT
from pages.components.jobs.tasks import Monitor
from pages.components.jobs.tasks import study as task
from pages.components.store.database import Database
from pages.components.store.jobs import Lane
from pages.components.store.queue import Queue
from pages.components.store.shelf import Shelf
from pages.components.studies import parts
from pages.components.studies.chart import study_chart
from solver.studies import make_study
from solver.studies.runner import run_cases
from solver.studies.summary import Chart, Estimate

SETTINGS = {"name": "mobile-dc", "runs": 1, "rules": "text"}


def test_a_solve_goes_in_between_the_parts_which_add_up_to_the_study(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "PART_SECONDS", 0)
    db, study = Database(tmp_path), make_study(**SETTINGS)
    lane, queue, order = parts.StudyLane(Shelf.create(db), "study"), Queue(db), []
    for options in parts.parts(study, SETTINGS):
        lane.submit("study", options)
    Lane(Shelf.create(db), "plan").submit("solve", {})
    while claim := queue.claim():
        order.append(claim.task)
        if claim.task == "solve":
            assert lane.jobs()[-2].progress["fraction"] == 0.25
        output = task.run(None, claim.options, Monitor()) if claim.task == "study" else None
        queue.finish(claim.id, output)
    queue.close()
    assert order == ["study", "solve", "study", "study", "study"]
    assert lane.rows(lane.jobs()) == list(run_cases(study, study.cases(), jobs=1))


def test_a_stopped_part_keeps_only_whole_cases():
    class StopAfterOne(Monitor):
        def report(self, stage, **figures):
            self.stop.set()

    options = {"study": SETTINGS, "first": 0, "last": 4}
    assert len(task.run(None, options, StopAfterOne())) == 1
    stopped = Monitor()
    stopped.stop.set()
    assert task.run(None, options | {"study": {"name": "methods"}}, stopped) == []


def test_a_chart_keeps_names_as_text_and_intervals_above_zero():
    series = {"<b>DC</b>": {0: Estimate(2, 5), 10: None}}
    (trace,) = study_chart(Chart("", "", "", "h", series), LIGHT).data
    assert trace.name == "&lt;b&gt;DC&lt;/b&gt;"
    assert (trace.error_y.array, trace.error_y.arrayminus) == ((5,), (2,))
