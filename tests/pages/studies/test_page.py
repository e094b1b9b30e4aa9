from pages.components.studies.parts import StudyLane
from solver.studies import STUDIES
from tests.pages.cases import small
from tests.pages.steps import checked, said


def test_choosing_a_study_shows_its_finding_and_one_chart(visit, monkeypatch):
    monkeypatch.setattr(STUDIES["mobile-dc"], "classroom_runs", 1)
    app = visit(small(), "studies")
    assert StudyLane(app.session_state.workspace.store, "study-methods").jobs() == []
    app.session_state["study"] = "mobile-dc"
    assert "Moving one DC each night saves" in said(checked(app.run()))
    assert len(app.get("plotly_chart")) == 1
    assert [fold.proto.expanded for fold in app.expander] == [False] * 3


def test_a_job_that_names_no_networks_opens_with_the_dissertation_s(visit, pool):
    app = visit(small(), "compare")
    settings = {"name": "methods", "full": False, "runs": 1, "seed": 0}
    group = StudyLane(app.session_state.workspace.store, "study-methods")
    group.submit("study", {"study": settings, "first": 0, "last": 1, "size": 24})
    pool.wake()
    app.switch_page("pages/studies.py")
    captions = " ".join(caption.value for caption in checked(app.run()).caption)
    assert app.session_state["networks-methods-False"] == "dissertation"
    assert "due within 100 h" in captions and "other settings" not in captions
    assert "--networks dissertation" in app.code[0].value
