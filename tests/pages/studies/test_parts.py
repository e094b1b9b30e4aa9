from pages.components.colours import LIGHT
from pages.components.studies import parts
from pages.components.studies.chart import study_chart
from solver.studies import make_study
from solver.studies.runner import run_cases
from solver.studies.summary import Chart, Estimate
from solver.workspace.database import Database
from solver.workspace.jobs import JobGroup
from solver.workspace.queue import Queue
from solver.workspace.store import Store
from solver.workspace.tasks import Monitor
from solver.workspace.tasks import study as task

SETTINGS = {"name": "mobile-dc", "runs": 1, "rules": "text"}


def test_a_solve_goes_in_between_the_parts_which_add_up_to_the_study(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "PART_SECONDS", 0)
    db, study = Database(tmp_path), make_study(**SETTINGS)
    job_group, queue, order = parts.StudyLane(Store.create(db), "study"), Queue(db), []
    for options in parts.parts(study, SETTINGS):
        job_group.submit("study", options)
    JobGroup(Store.create(db), "plan").submit("solve", {})
    while claim := queue.claim():
        order.append(claim.task)
        if claim.task == "solve":
            assert job_group.jobs()[-2].progress["fraction"] == 0.25
        output = task.run(None, claim.options, Monitor()) if claim.task == "study" else None
        queue.finish(claim.id, output)
    queue.close()
    assert order == ["study", "solve", "study", "study", "study"]
    assert job_group.rows(job_group.jobs()) == list(run_cases(study, study.cases(), jobs=1))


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
