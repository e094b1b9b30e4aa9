import json
from pathlib import Path

import pytest

import solver
from solver import Result, read_plan, read_scenario, write_plan, write_scenario
from solver.cli import main
from tests.exercise.cases import line
from tests.reference.check_plan import check

HEAD = "time,type,target,value,dc,arrival,quantity\n"
EARLY = "0.5,team_delayed,T,1\n1.5,batch_added,Spare,,Far,12,30\n2,demand_changed,B,4\n"
LATE = "4.5,order_cancelled,B\n5,batch_delayed,Second,9\n6,demand_changed,C,15\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    start = line()
    write_scenario(start.scenario, "given.json")
    write_plan(Result(start.plan, "exact", "feasible", None, 0), "given-plan.json")


def replan(source, rows, target, status=0):
    Path("news.csv").write_text(HEAD + rows)
    outputs = ["--out", f"{target}-plan.json", "--scenario-out", f"{target}.json"]
    with pytest.raises(SystemExit) as stop:
        main(["replan", f"{source}.json", f"{source}-plan.json", "news.csv", *outputs])
    assert stop.value.code == status


def load(name):
    return json.loads(Path(f"{name}.json").read_bytes())


def test_two_runs_give_what_one_does(capsys):
    replan("given", EARLY + LATE, "whole")
    assert "Written off: 4 units that had already left for B." in capsys.readouterr().out
    replan("given", EARLY, "half")
    replan("half", LATE, "rest")
    assert load("rest") == load("whole")
    for part in ("visits", "shipments", "replanning", "objective"):
        assert load("rest-plan")[part] == load("whole-plan")[part]
    assert read_plan("rest-plan.json", read_scenario("rest.json")).objective == 16


def test_the_judge_accepts_the_plan():
    replan("given", EARLY + LATE, "whole")
    assert check(load("whole"), load("whole-plan")) == (16, [])


def test_a_shortage_is_no_error():
    replan("given", "4,batch_lost,Second\n", "short")
    assert load("short-plan")["unserved"] == ["C"]


def test_bad_input_writes_nothing(tmp_path, capsys):
    replan("given", "4,batch_lost,Third\n", "bad", status=2)
    assert 'row 2 ("Third"), target' in capsys.readouterr().err
    assert not list(tmp_path.glob("bad*"))


@pytest.mark.parametrize(
    "outputs", [["--out", "given-plan.json"], ["--out", "new.json", "--scenario-out", "new.csv"]]
)
def test_outputs_that_would_lose_work_are_refused(outputs):
    before = load("given-plan")
    Path("news.csv").write_text(HEAD + EARLY)
    with pytest.raises(SystemExit) as stop:
        main(["replan", "given.json", "given-plan.json", "news.csv", *outputs])
    assert (stop.value.code, load("given-plan")) == (2, before)
    assert not Path("new.json").exists()


def test_a_program_and_the_command_go_on_from_each_other():
    (step,) = solver.replan(line(), [solver.Inject(1, "order_cancelled", "A")])
    solver.write_situation(step.situation, "mine.json", "mine-plan.json")
    assert solver.read_situation("mine.json", "mine-plan.json") == step.situation
    replan("mine", "4,batch_lost,Second\n", "theirs")
    assert solver.read_situation("theirs.json", "theirs-plan.json").now == 4
